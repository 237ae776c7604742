package org.cfpq.neo4j;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cfpq.bridge.CfpqException;
import org.cfpq.bridge.Forest.Format;
import org.cfpq.bridge.Paths;
import org.cfpq.bridge.Question.Algorithm;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;

/**
 * The {@code config} argument, checked.
 *
 * @param start null for the grammar's own
 * @param targets null for every node
 * @param concurrency 0 for the engine's default
 */
@SuppressWarnings("ArrayRecordComponent")
record Config(
        String start,
        long[] targets,
        Map<String, Object> params,
        boolean strict,
        int concurrency,
        Algorithm algorithm,
        boolean cache,
        long pathsPerPair,
        long maxLength,
        boolean tree,
        Format format) {

    private static final Config DEFAULT = read(Map.of(), null);

    /** The keys that a procedure takes. One that it would ignore is refused: the caller expects it to have effect. */
    enum Keys {
        ONE_PAIR(),
        SEARCH("targetNodes"),
        PATHS("targetNodes", "pathsPerPair", "maxLength", "tree"),
        EXPORT("targetNodes", "format"),
        ALL("targetNodes", "pathsPerPair", "maxLength", "tree", "format");

        @SuppressWarnings("ImmutableEnumChecker")
        private final List<String> names;

        Keys(String... own) {
            Stream<String> shared = Stream.of("start", "params", "strict", "concurrency", "algorithm", "cache");
            names = Stream.concat(shared, Stream.of(own)).toList();
        }
    }

    static Config parse(Map<String, Object> map, Keys keys, Transaction transaction) {
        if (map == null || map.isEmpty()) {
            return DEFAULT;
        }
        for (String key : map.keySet()) {
            if (!keys.names.contains(key)) {
                throw unknown(key, keys);
            }
        }
        return read(map, transaction);
    }

    Config withTarget(Node node) {
        long[] ids = NodeIds.of("to", node, null);
        return new Config(
                start, ids, params, strict, concurrency, algorithm, cache, pathsPerPair, maxLength, tree, format);
    }

    /** A null stands for the default, except as the targets: a node that was not found must not mean every node. */
    private static Config read(Map<String, Object> map, Transaction transaction) {
        return new Config(
                value(map, "start", String.class, "a string", null),
                map.containsKey("targetNodes") ? NodeIds.of("targetNodes", map.get("targetNodes"), transaction) : null,
                CypherValues.params(value(map, "params", Map.class, "a map", Map.of())),
                flag(map, "strict", false),
                (int) Math.min(Integer.MAX_VALUE, integer(map, "concurrency", 1, 0)),
                choice(map, "algorithm", Algorithm.AUTO),
                flag(map, "cache", true),
                pathsPerPair(map),
                integer(map, "maxLength", 0, Paths.ALL),
                flag(map, "tree", false),
                choice(map, "format", Format.JSON));
    }

    private static long pathsPerPair(Map<String, Object> map) {
        String expected = "an integer of at least 1, or -1 for all paths";
        long count = whole(map, "pathsPerPair", expected, 1);
        if (count < 1 && count != Paths.ALL) {
            throw wrong("pathsPerPair", expected, count);
        }
        return count;
    }

    private static long integer(Map<String, Object> map, String key, long least, long fallback) {
        if (map.get(key) == null) {
            return fallback;
        }
        String expected = "an integer of at least " + least;
        long number = whole(map, key, expected, fallback);
        if (number < least) {
            throw wrong(key, expected, number);
        }
        return number;
    }

    private static long whole(Map<String, Object> map, String key, String expected, long fallback) {
        Number number = value(map, key, Number.class, expected, fallback);
        // Drivers for JavaScript send every number as a float.
        if (number.doubleValue() != Math.rint(number.doubleValue())) {
            throw wrong(key, expected, number);
        }
        return number.longValue();
    }

    private static boolean flag(Map<String, Object> map, String key, boolean fallback) {
        return value(map, key, Boolean.class, "a boolean, true or false", fallback);
    }

    private static <E extends Enum<E>> E choice(Map<String, Object> map, String key, E fallback) {
        Object value = map.get(key);
        if (value == null) {
            return fallback;
        }
        E[] choices = fallback.getDeclaringClass().getEnumConstants();
        for (E choice : choices) {
            if (value instanceof String name && name.equalsIgnoreCase(choice.name())) {
                return choice;
            }
        }
        String expected = Arrays.stream(choices)
                .map(choice -> "'" + choice.name().toLowerCase(Locale.ROOT) + "'")
                .collect(Collectors.joining(", ", "one of ", ""));
        throw wrong(key, expected, value);
    }

    private static <T> T value(Map<String, Object> map, String key, Class<T> type, String expected, T fallback) {
        Object value = map.get(key);
        if (value != null && !type.isInstance(value)) {
            throw wrong(key, expected, value);
        }
        return value == null ? fallback : type.cast(value);
    }

    private static CfpqException wrong(String key, String expected, Object value) {
        return new CfpqException(
                "the config key `" + key + "` must be " + expected + ", but is " + CypherValues.describe(value));
    }

    private static CfpqException unknown(String key, Keys keys) {
        String valid = "The keys here are " + String.join(", ", keys.names);
        if (Keys.ALL.names.contains(key)) {
            String owner = Keys.SEARCH.names.contains(key)
                    ? "the procedures"
                    : Keys.PATHS.names.contains(key) ? "cfpq.gll.getPaths" : "cfpq.gll.exportForest";
            return new CfpqException("the config key `" + key + "` is only for " + owner + ". " + valid);
        }
        String hint = UnknownKeys.advice(key, keys.names)
                .map(advice -> "; " + advice + " ")
                .orElse(". ");
        return new CfpqException("unknown config key `" + CypherValues.shorten(key) + "`" + hint + valid);
    }
}
