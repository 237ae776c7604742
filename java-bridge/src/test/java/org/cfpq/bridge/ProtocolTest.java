package org.cfpq.bridge;

import static java.util.Map.entry;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetTime;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Holds this side of the bridge to PROTOCOL.md, as protocol_tests.rs holds the other. No library is loaded. */
class ProtocolTest {
    @Test
    void theCodesAreThoseOfTheDocument() throws IOException, IllegalAccessException {
        Map<Class<?>, String> headings = Map.of(
                Protocol.ReplyKind.class, "Replies",
                Protocol.RecordKind.class, "Records",
                Protocol.TouchKind.class, "Touches",
                Protocol.Order.class, "Orders",
                Protocol.Algorithm.class, "Algorithms",
                Protocol.Mode.class, "Path modes",
                Protocol.Format.class, "Formats",
                Protocol.Event.class, "Tree events",
                Protocol.Tag.class, "Value tags");
        assertEquals(headings.keySet(), Set.of(Protocol.class.getDeclaredClasses()));
        check("Constants", Protocol.class);
        for (Map.Entry<Class<?>, String> each : headings.entrySet()) {
            check(each.getValue(), each.getKey());
        }
    }

    @Test
    void theCallsAreThoseOfTheDocument() throws IOException {
        Map<String, String> declared = new TreeMap<>();
        for (Method method : Native.class.getDeclaredMethods()) {
            if (Modifier.isNative(method.getModifiers())) {
                String types = Arrays.stream(method.getParameterTypes())
                        .map(Class::getSimpleName)
                        .collect(Collectors.joining(" "));
                declared.put(method.getName(), types);
            }
        }
        Map<String, String> documented = new TreeMap<>();
        table("Calls").forEach(row -> documented.put(row.get(0), row.get(1).replaceAll(" \\w+(,|$)", "")));
        assertEquals(documented, declared);
    }

    @Test
    void theDocumentsExamplesAreWrittenAsItsWords() throws IOException {
        Map<String, Object> examples = new HashMap<>(Map.ofEntries(
                entry("BOOLEAN", true),
                entry("INTEGER", -7),
                entry("FLOAT", 1.5),
                entry("STRING", "abcdefghé"),
                entry("LIST", Arrays.asList(7, null)),
                entry("DATE", LocalDate.parse("1970-02-01")),
                entry("LOCAL_TIME", LocalTime.parse("00:01:00")),
                entry("TIME", OffsetTime.parse("02:00:00+01:00")),
                entry("LOCAL_DATE_TIME", LocalDateTime.parse("1970-01-02T00:00:00.5")),
                entry("DATE_TIME", ZonedDateTime.parse("1970-01-02T01:00:00.5+01:00")),
                entry("DURATION", new Values.Duration(1, 2, 3, 500_000_000)),
                entry("POINT", new Values.Point(7203, new double[] {1.5, 0})),
                entry("OPAQUE", new Values.Opaque("a"))));
        examples.put("NULL", null);
        for (List<String> row : table("Value tags")) {
            Words words = new Words();
            Values.put(words, examples.remove(row.get(0)));
            long[] documented = Arrays.stream(row.get(4).split(" ", -1))
                    .mapToLong(Long::decode)
                    .toArray();
            assertArrayEquals(documented, words.toArray(), row.get(0));
        }
        assertEquals(Map.of(), examples);
    }

    private static void check(String heading, Class<?> codes) throws IOException, IllegalAccessException {
        Map<String, Integer> declared = new TreeMap<>();
        for (Field field : codes.getDeclaredFields()) {
            declared.put(field.getName(), field.getInt(null));
        }
        Map<String, Integer> documented = new TreeMap<>();
        table(heading).forEach(row -> documented.put(row.get(0), Integer.valueOf(row.get(1))));
        assertEquals(documented, declared, heading);
    }

    /** The rows of the first table under a heading, without backticks. */
    private static List<List<String>> table(String heading) throws IOException {
        return Files.readAllLines(Path.of("PROTOCOL.md")).stream()
                .dropWhile(line -> !line.matches("#+ " + heading))
                .dropWhile(line -> !line.startsWith("|---"))
                .skip(1)
                .takeWhile(line -> line.startsWith("|"))
                .map(line -> Arrays.stream(line.substring(1).replace("`", "").split("\\|", -1))
                        .map(String::strip)
                        .toList())
                .toList();
    }
}
