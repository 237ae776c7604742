package org.cfpq.test.bolt;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cfpq.harness.Cypher;

/** Writes random patterns that are both Cypher and grammars, and small graphs on which their parts matter. */
final class RandomPatterns {
    /** The parameters that patterns use. Cypher takes none in a quantifier, so {@link Pattern#cypher} has the value. */
    static final Map<String, Object> PARAMS = Map.of("most", 2L, "two", 2L);

    private static final int NODES = 7;
    private static final List<String> LABELS = List.of("A", "B", "C");
    private static final List<String> TYPES = List.of("R", "S", "T");
    private static final List<String> COMPARISONS = List.of("<", "<=", ">", ">=", "<>", "=");

    /** By key: small numbers, times around the night when the clocks in Paris went back, and numbers beyond 2^53. */
    private static final Map<String, List<String>> VALUES = Map.of(
            "v",
            List.of("1", "2", "3", "3.0", "2.5", "-4", "null"),
            "t",
            List.of(
                    "datetime('2024-10-26T02:30[Europe/Paris]')",
                    "datetime('2024-10-27T02:30+02:00[Europe/Paris]')",
                    "datetime('2024-10-27T02:30+01:00[Europe/Paris]')",
                    "datetime('2024-10-27T02:00+01:00[Europe/Paris]')",
                    "datetime('2024-10-27T01:30Z')",
                    "datetime('2024-10-28T02:30[Europe/Paris]')"),
            "big",
            List.of(
                    "1152921504606846976",
                    "1152921504606846976.0",
                    "1152921504606846977",
                    "1152921504606846990",
                    "1152921504606847001"));

    /** Without and with the {@code WHERE} that follows it, which is {@code true} if there is none. */
    record Pattern(String path, String condition) {
        String grammar() {
            return condition.equals("true") ? path : path + " WHERE " + condition;
        }

        /** Binds the path to {@code p}. A further test can follow after {@code AND}. */
        String cypher() {
            return "MATCH p = " + path.replace("$most", "2") + " WHERE (" + condition + ")";
        }
    }

    private final Random random;

    /** Whether all relationships lead from a lower id to a higher, and all arrows point right: no walk then repeats. */
    private final boolean forwardOnly;

    private int names;

    RandomPatterns(long seed, boolean forwardOnly) {
        random = new Random(seed);
        this.forwardOnly = forwardOnly;
    }

    /** Nodes and relationships have an {@code id}. */
    void createGraph(Cypher db) {
        List<String> parts = new ArrayList<>();
        for (int id = 0; id < NODES; id++) {
            String labels = LABELS.stream()
                    .filter(any -> chance(45))
                    .map(label -> ":" + label)
                    .collect(Collectors.joining());
            parts.add("(n" + id + labels + properties(id) + ")");
        }
        for (int id = 0; id < (forwardOnly ? 18 : 11); id++) {
            int tail = random.nextInt(forwardOnly ? NODES - 1 : NODES);
            int head = forwardOnly ? tail + 1 + random.nextInt(Math.min(3, NODES - 1 - tail)) : random.nextInt(NODES);
            parts.add("(n" + tail + ")-[:" + pick(TYPES) + properties(id) + "]->(n" + head + ")");
        }
        db.run("CREATE " + String.join(", ", parts));
    }

    Pattern next() {
        names = 0;
        // Cypher refuses the two kinds of repetition in one pattern.
        boolean hasQuantifiers = chance(70);
        List<String> singles = new ArrayList<>();
        StringBuilder path = new StringBuilder(node(singles));
        for (int left = 1 + random.nextInt(2); left > 0; left--) {
            path.append(
                    switch (random.nextInt(4)) {
                        case 0 -> relationship(singles);
                        case 1 -> hasQuantifiers ? relationship(new ArrayList<>()) + quantifier() : variableLength();
                        default -> hasQuantifiers ? " " + group() + quantifier() + " " : variableLength();
                    });
            path.append(node(singles));
        }
        return new Pattern(path.toString(), singles.isEmpty() || chance(60) ? "true" : condition(singles));
    }

    private String group() {
        List<String> elements = new ArrayList<>();
        StringBuilder group = new StringBuilder("(").append(node(elements));
        for (int left = chance(70) ? 1 : 2; left > 0; left--) {
            group.append(relationship(elements)).append(node(elements));
        }
        return group + (elements.isEmpty() || chance(20) ? "" : " WHERE " + condition(elements)) + ")";
    }

    private String node(List<String> named) {
        return "(" + element("n", LABELS, named) + ")";
    }

    private String relationship(List<String> named) {
        return arrow("[" + element("r", TYPES, named) + "]");
    }

    private String element(String prefix, List<String> labels, List<String> named) {
        String name = chance(75) ? prefix + ++names : "";
        String test = chance(25) ? pick(List.of(":", " IS ")) + labels(labels, 2) : "";
        if (!name.isEmpty()) {
            named.add(name);
        }
        String where = !name.isEmpty() && chance(12) ? " WHERE " + condition(List.of(name)) : "";
        return name + test + (chance(4) ? " {v: $two + 1}" : "") + where;
    }

    private String variableLength() {
        String length = pick(List.of("*", "*2", "*0..", "*..2", "*2..", "*0..1", "*1..3"));
        return arrow("[" + pick(List.of("", ":R", ":R|S", ":S|T")) + length + (chance(10) ? " {v: 3}" : "") + "]");
    }

    private String arrow(String inside) {
        return forwardOnly || chance(50) ? "-" + inside + "->" : pick(List.of("<-", "-")) + inside + "-";
    }

    private String quantifier() {
        return pick(List.of("", "", " ")) + pick(List.of("+", "+", "*", "{2}", "{1,$most}", "{,2}", "{2,}"));
    }

    private String labels(List<String> labels, int depth) {
        return switch (random.nextInt(depth == 0 ? 3 : 8)) {
            case 0, 1 -> pick(labels);
            case 2 -> chance(30) ? "%" : "!" + pick(labels);
            case 3 -> "!(" + labels(labels, depth - 1) + ")";
            case 4 -> labels(labels, depth - 1) + "&" + labels(labels, depth - 1);
            case 5 -> "(" + labels(labels, depth - 1) + "|" + labels(labels, depth - 1) + ")";
            default -> labels(labels, depth - 1) + "|" + labels(labels, depth - 1);
        };
    }

    private String condition(List<String> elements) {
        String name = pick(elements);
        return switch (random.nextInt(8)) {
            case 0 -> test(elements) + " AND " + test(elements);
            case 1, 2 -> test(elements) + pick(List.of(" OR ", " XOR ")) + test(elements);
            // A relationship's type can be tested only by itself.
            case 3 -> name + ":" + labels(name.startsWith("r") ? TYPES : LABELS, 1) + " AND " + test(elements);
            default -> test(elements);
        };
    }

    private String test(List<String> elements) {
        String one = pick(elements);
        String key = pick(List.of("v", "v", "t", "big"));
        String other = pick(elements);
        String right = other.equals(one) ? pick(VALUES.get(key)) : other + "." + key;
        String calculation =
                switch (key) {
                    case "v" -> pick(List.of("", " + 1", " * 2 - 3", " / 2", " % $two", " - -0.5"));
                    case "t" ->
                        pick(List.of("", " + duration('P1D')", " + duration('PT1H')", " - duration('PT12H') * 2"));
                    default -> pick(List.of("", " + 1", " * 1.0"));
                };
        return switch (random.nextInt(10)) {
            case 0 -> one + ".v IS NOT NULL";
            case 1 -> one.startsWith("n") ? one + ":" + labels(LABELS, 1) : "-" + one + ".v < 0";
            default ->
                (chance(15) ? "NOT " : "") + one + "." + key + calculation + " " + pick(COMPARISONS) + " " + right;
        };
    }

    private String properties(int id) {
        List<String> keys = List.of("v", "t", "big");
        return IntStream.range(0, keys.size())
                .mapToObj(at -> keys.get(at) + ": " + pick(VALUES.get(keys.get(at))))
                .collect(Collectors.joining(", ", " {id: " + id + ", ", "}"));
    }

    private boolean chance(int percent) {
        return random.nextInt(100) < percent;
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
