package org.cfpq.test.bolt;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import org.cfpq.harness.Cypher;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A condition in a grammar means what it means in Cypher, on every pair of a set of awkward values. */
@Tag("notation")
class PredicatesTest extends BoltSuite {
    private static final String VALUES = """
            [null, true, false, 0, 0.0, -0.0, 1, 1.0, 1.5, -2, 9007199254740993, 9007199254740992.0, 9223372036854775807,
             9.223372036854775807e18, 0.0 / 0.0, 1.0 / 0.0, -1.0 / 0.0, '', '1', 'a', 'ab', 'B', '\\uFF5E', '\\uD83D\\uDE00',
             [], [1], [1.0], [1, 2], [2], [0.0 / 0.0], ['a'], [true], [date('2020-01-01')],
             date('2020-01-01'), date('2020-01-02'), localdatetime('2020-01-01T00:00'), localtime('12:00'),
             time('12:00Z'), time('13:00+01:00'), time('11:30-01:00'),
             datetime('2020-01-01T12:00Z'), datetime('2020-01-01T13:00+01:00'), datetime('2020-01-01T13:00[Europe/Paris]'),
             duration('P1D'), duration('PT24H'), duration('P2D'), [duration('P1D')],
             [duration('P1D'), duration('P2D')], [0], [-0.0],
             point({x: 1, y: 1}), point({x: 2, y: 2}), point({longitude: 1, latitude: 1})]""";
    private static final List<String> COMPARISONS = List.of("=", "<>", "<", "<=", ">", ">=");
    private static final List<String> STRING_TESTS = List.of("STARTS WITH", "ENDS WITH", "CONTAINS");
    private static final List<String> OPERANDS = List.of(
            "n.v",
            "n.v",
            "n.w",
            "n.w",
            "n.absent",
            "$p",
            "$q",
            "null",
            "1",
            "1.0",
            "-2",
            "'a'",
            "true",
            "[1, null]",
            "[1, 2]");

    private List<?> values;

    @BeforeEach
    void createEveryPair() {
        values = (List<?>) db.value("RETURN " + VALUES);
        db.run("WITH " + VALUES + " AS values UNWIND range(0, size(values) * size(values) - 1) AS id"
                + " CREATE ({id: id, v: values[id / size(values)], w: values[id % size(values)]})");
    }

    @Test
    void eachOperatorOnEachPair() {
        List<String> differences = new ArrayList<>();
        for (List<String> operators : List.of(COMPARISONS, STRING_TESTS, List.of("IN"))) {
            for (String operator : operators) {
                // The negation tells false from null.
                differences.addAll(compare("n.v " + operator + " n.w", Map.of()));
                differences.addAll(compare("NOT (n.v " + operator + " n.w)", Map.of()));
            }
        }
        assertEquals(List.of(), differences);
    }

    @Test
    void randomConditions() {
        Random random = new Random(1);
        List<String> differences = new ArrayList<>();
        for (int i = 0; i < 60; i++) {
            Map<String, Object> parameters = Cypher.parameters(
                    "p",
                    pick(random, values),
                    "q",
                    pick(random, values),
                    "list",
                    Arrays.asList(pick(random, values), pick(random, values), pick(random, values)));
            differences.addAll(compare(condition(random, i % 3), parameters));
        }
        assertEquals(List.of(), differences);
    }

    private static String condition(Random random, int depth) {
        if (depth > 0) {
            return "%s(%s %s %s)"
                    .formatted(
                            pick(random, List.of("", "NOT ")),
                            condition(random, depth - 1),
                            pick(random, List.of("AND", "OR", "XOR")),
                            condition(random, depth - 1));
        }
        String property = pick(random, List.of("n.v", "n.w"));
        return switch (random.nextInt(8)) {
            case 0 -> property + pick(random, List.of(" IS NULL", " IS NOT NULL"));
            case 1 -> property + " " + pick(random, STRING_TESTS) + pick(random, List.of(" 'a'", " ''", " n.w"));
            case 2, 3 ->
                pick(random, List.of("", "NOT ")) + property + " IN "
                        + pick(random, List.of("$list", "[]", "[1, null]", "[n.w, 'a', 1.5]"));
            default ->
                pick(random, List.of("", "NOT ")) + property + " " + pick(random, COMPARISONS) + " "
                        + pick(random, OPERANDS);
        };
    }

    private static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** A line with some of the nodes on which the two disagree, if there are any. */
    private List<String> compare(String condition, Map<String, Object> parameters) {
        Set<Long> differing = new TreeSet<>();
        List<?> expected = (List<?>)
                db.execute("MATCH (n) RETURN collect(CASE WHEN " + condition + " THEN n.id END) AS ids", parameters)
                        .get(0)
                        .get("ids");
        List<?> found = (List<?>) db.value(
                "CALL cfpq.gll.getReachabilities('*', $grammar, {params: $params}) YIELD first RETURN collect(first.id)",
                "grammar",
                "(n WHERE " + condition + ")",
                "params",
                parameters);
        for (List<?> ids : List.of(expected, found)) {
            for (Object id : ids) {
                if (!differing.remove((Long) id)) {
                    differing.add((Long) id);
                }
            }
        }
        List<String> cases = differing.stream()
                .limit(8)
                .map(id -> "v=%s w=%s is %s"
                        .formatted(
                                values.get((int) (id / values.size())),
                                values.get((int) (id % values.size())),
                                expected.contains(id)))
                .toList();
        return cases.isEmpty()
                ? List.of()
                : List.of("%n%s %s, %d nodes; in Cypher %s".formatted(condition, parameters, differing.size(), cases));
    }
}
