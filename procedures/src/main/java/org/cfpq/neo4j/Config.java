package org.cfpq.neo4j;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.cfpq.bridge.CfpqException;
import org.cfpq.bridge.Forest.Format;
import org.cfpq.bridge.Paths;
import org.cfpq.bridge.Question.Algorithm;
import org.cfpq.bridge.Question.Fence;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;

/**
 * The {@code config} argument, checked.
 *
 * @param start null for the grammar's own
 * @param targets null for every node
 * @param concurrency 0 for the engine's default
 * @param witness null for none
 */
@SuppressWarnings("ArrayRecordComponent")
record Config(
        String start,
        long[] targets,
        Fence fence,
        Map<String, Object> params,
        boolean strict,
        int concurrency,
        Algorithm algorithm,
        boolean cache,
        Paths.Options paths,
        Format format,
        String witness,
        boolean distinctEnds) {

    static final String WEIGHT = "relationshipWeightProperty";

    private static final Config DEFAULT = read(Map.of(), null);

    /** The keys that a procedure takes. One that it would ignore is refused: the caller expects it to have effect. */
    enum Keys {
        ONE_PAIR("cfpq.gll.isReachable", ""),
        SEARCH("the procedures", "targetNodes"),
        PATHS("cfpq.gll.getPaths and getCheapestPaths", "targetNodes pathsPerPair maxLength tree pathMode ties"),
        CHEAPEST("cfpq.gll.getCheapestPaths", "targetNodes pathsPerPair maxLength tree pathMode ties " + WEIGHT),
        EXPORT("cfpq.gll.exportForest", "targetNodes format"),
        REFINE("cfpq.gll.refineReachabilities", "targetNodes witness distinctEnds"),
        ALL(
                "cfpq.gll.explain",
                "targetNodes pathsPerPair maxLength tree pathMode ties format witness distinctEnds " + WEIGHT);

        /** Who takes the keys that none before it does. */
        private final String owner;

        @SuppressWarnings("ImmutableEnumChecker")
        private final List<String> names;

        Keys(String owner, String own) {
            this.owner = owner;
            names = List.of(("start params strict concurrency algorithm cache denylistNodes allowlistNodes " + own)
                    .strip()
                    .split(" ", -1));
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
                start, ids, fence, params, strict, concurrency, algorithm, cache, paths, format, witness, distinctEnds);
    }

    /** A null stands for the default, except as the targets or the allowed nodes: a node that was not found must not mean every node. */
    private static Config read(Map<String, Object> map, Transaction transaction) {
        return new Config(
                value(map, "start", String.class, "a string", null),
                nodes(map, "targetNodes", transaction),
                fence(map, transaction),
                CypherValues.params(value(map, "params", Map.class, "a map", Map.of())),
                flag(map, "strict", false),
                (int) Math.min(Integer.MAX_VALUE, integer(map, "concurrency", 1, 0)),
                choice(map, "algorithm", Algorithm.AUTO),
                flag(map, "cache", true),
                new Paths.Options(
                        pathsPerPair(map),
                        integer(map, "maxLength", 0, Paths.ALL),
                        flag(map, "ties", false),
                        choice(map, "pathMode", Paths.Mode.WALK),
                        value(map, WEIGHT, String.class, "a string", null),
                        flag(map, "tree", false)),
                choice(map, "format", Format.JSON),
                value(map, "witness", String.class, "a grammar, as a string", null),
                flag(map, "distinctEnds", false));
    }

    private static long[] nodes(Map<String, Object> map, String key, Transaction transaction) {
        return map.containsKey(key) ? NodeIds.of(key, map.get(key), transaction) : null;
    }

    private static Fence fence(Map<String, Object> map, Transaction transaction) {
        return "*".equals(map.get("denylistNodes"))
                ? new Fence(null, new long[0])
                : new Fence(nodes(map, "denylistNodes", transaction), nodes(map, "allowlistNodes", transaction));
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
        for (Keys other : Keys.values()) {
            if (other.names.contains(key)) {
                return new CfpqException("the config key `" + key + "` is only for " + other.owner + ". " + valid);
            }
        }
        String hint = UnknownKeys.advice(key, keys.names)
                .map(advice -> "; " + advice + " ")
                .orElse(". ");
        return new CfpqException("unknown config key `" + CypherValues.shorten(key) + "`" + hint + valid);
    }
}
