package org.cfpq.test.bolt;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cfpq.test.Checks;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.neo4j.driver.Record;
import org.neo4j.driver.Result;
import org.neo4j.driver.Session;
import org.neo4j.driver.exceptions.Neo4jException;

/**
 * Runs every {@code cypher} block of the manual, in order, on a database that is empty at the start of each page. A
 * {@code text} block right after one is its result: a header and rows of literals, or {@code error: } and a part of
 * the message.
 */
@Tag("notation")
class ManualTest extends BoltSuite {
    private static final Pattern EXAMPLE =
            Pattern.compile("(?ms)^ *```cypher\\n(.*?)^ *```$(?:\\s*```text\\n(.*?)^ *```$)?");

    static List<Path> pages() throws IOException {
        List<Path> pages = new ArrayList<>();
        for (String place : List.of("README.md", "docs", "examples")) {
            if (Files.exists(Path.of(place))) {
                try (Stream<Path> files = Files.walk(Path.of(place))) {
                    for (Path file : files.filter(path -> path.toString().endsWith(".md"))
                            .sorted()
                            .toList()) {
                        if (Files.readString(file).contains("```cypher")) {
                            pages.add(file);
                        }
                    }
                }
            }
        }
        return pages;
    }

    @ParameterizedTest
    @MethodSource("pages")
    void examplesGiveThePrintedResults(Path page) throws IOException {
        assumeTrue(ACCESS.equals("kernel") || !page.endsWith("watching.md"), "the public API has no watches");
        check(page);
    }

    static void check(Path page) throws IOException {
        String text = Files.readString(page).replace("\r\n", "\n");
        Matcher example = EXAMPLE.matcher(text);
        int examples = 0;
        while (example.find()) {
            examples++;
            String place =
                    page + ":" + (text.substring(0, example.start()).lines().count() + 1);
            String printed = outcome(example.group(1));
            String expected = example.group(2) == null
                    ? null
                    : example.group(2).stripIndent().strip();
            if (expected == null) {
                assertFalse(printed.startsWith("error: "), place + ": " + printed);
            } else if (expected.startsWith("error: ")) {
                Checks.assertContains(
                        place + ": " + printed, place + ": error: ", expected.substring("error: ".length()));
            } else {
                assertEquals(expected, printed, place);
            }
        }
        assertEquals(text.split("```cypher", -1).length - 1, examples, "A block of " + page + " was not understood");
    }

    /** A block may hold several statements, each ended by {@code ;} at a line's end; the last one's result counts. */
    private static String outcome(String block) {
        List<String> lines = new ArrayList<>();
        try (Session session = db.session()) {
            for (String statement : statements(block)) {
                Result result = session.run(statement);
                lines.clear();
                lines.add(String.join(" | ", result.keys()));
                for (Record row : result.list()) {
                    lines.add(row.values().stream()
                            .map(cell -> literal(cell.asObject()))
                            .collect(Collectors.joining(" | ")));
                }
            }
            return String.join("\n", lines);
        } catch (Neo4jException e) {
            return "error: " + e.getMessage();
        }
    }

    private static List<String> statements(String block) {
        List<String> statements = new ArrayList<>();
        Matcher token = Pattern.compile("(?m)//.*$|'(?:[^'\\\\]++|\\\\.)*+'|\"(?:[^\"\\\\]++|\\\\.)*+\"|(;) *$")
                .matcher(block);
        int from = 0;
        while (token.find()) {
            if (token.group(1) != null) {
                statements.add(block.substring(from, token.start()));
                from = token.end();
            }
        }
        statements.add(block.substring(from));
        statements.removeIf(String::isBlank);
        return statements;
    }

    private static String literal(Object value) {
        if (value instanceof String text) {
            return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + '"';
        }
        if (value instanceof List<?> list) {
            return list.stream().map(ManualTest::literal).collect(Collectors.joining(", ", "[", "]"));
        }
        if (value instanceof Map<?, ?> map) {
            return new TreeMap<>(map)
                    .entrySet().stream()
                            .map(entry -> entry.getKey() + ": " + literal(entry.getValue()))
                            .collect(Collectors.joining(", ", "{", "}"));
        }
        return String.valueOf(value);
    }

    @AfterEach
    void dropWhatThePageDeclared() {
        db.column("SHOW CONSTRAINTS YIELD name").forEach(name -> db.run("DROP CONSTRAINT `" + name + "`"));
        db.column("SHOW INDEXES YIELD name, type WHERE type <> 'LOOKUP' RETURN name")
                .forEach(name -> db.run("DROP INDEX `" + name + "`"));
    }
}
