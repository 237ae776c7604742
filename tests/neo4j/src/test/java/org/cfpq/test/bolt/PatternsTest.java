package org.cfpq.test.bolt;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.cfpq.harness.Graphs;
import org.cfpq.test.bolt.RandomPatterns.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A pattern that is pasted into a grammar matches what it matches in Cypher. CFPQ_PATTERNS sets how many are tried. */
@Tag("notation")
class PatternsTest extends BoltSuite {
    private static final int PATTERNS = Integer.parseInt(System.getenv().getOrDefault("CFPQ_PATTERNS", "12"));
    private static final int PATTERNS_A_GRAPH = 12;
    private static final int LONGEST = 4;

    /** The ids of a path's nodes, and those of its relationships. */
    private static final String IDS = "[[n IN nodes(p) | n.id], [r IN relationships(p) | r.id]]";

    /**
     * A way to ask for paths. Cypher gives trails.
     *
     * @param ours which of the paths that the config gives are compared, by their {@link #IDS}
     * @param cyphers which of Cypher's
     */
    private record Mode(Map<String, Object> config, Predicate<List<?>> ours, Predicate<List<?>> cyphers) {}

    private static final List<Mode> MODES = List.of(
            new Mode(Map.of(), ids -> areDistinct(ids.get(1)), ids -> true),
            new Mode(Map.of("pathMode", "trail"), ids -> true, ids -> true),
            new Mode(Map.of("pathMode", "acyclic"), ids -> true, ids -> areDistinct(ids.get(0))));

    @Test
    void pairsWhereNoWalkRepeats() {
        forRandomPatterns(true, pattern -> {
            Set<Object> expected =
                    rows(pattern.cypher() + " RETURN [nodes(p)[0].id, nodes(p)[-1].id]", RandomPatterns.PARAMS);
            for (String algorithm : List.of("auto", "matrix")) {
                String call =
                        "getReachabilities('*', $grammar, $config) YIELD first, second RETURN [first.id, second.id]";
                assertEquals(expected, ours(call, pattern, Map.of("algorithm", algorithm)), pattern.grammar());
            }
            String backward = "getReachabilities('*', $grammar, {params: $config.params, targetNodes: target})";
            assertEquals(
                    expected,
                    rows(
                            "MATCH (target) CALL cfpq.gll." + backward + " YIELD first RETURN [first.id, target.id]",
                            arguments(pattern, Map.of())),
                    pattern.grammar());
            return !expected.isEmpty();
        });
    }

    @Test
    void pathsOnGraphsWithCycles() {
        forRandomPatterns(false, pattern -> {
            Set<Object> trails =
                    rows(pattern.cypher() + " AND length(p) <= " + LONGEST + " RETURN " + IDS, RandomPatterns.PARAMS);
            for (Mode mode : MODES) {
                Map<String, Object> config = new HashMap<>(mode.config());
                config.putAll(Map.of("pathsPerPair", -1, "maxLength", LONGEST));
                Set<Object> found =
                        ours("getPaths('*', $grammar, $config) YIELD path AS p RETURN " + IDS, pattern, config);
                assertEquals(only(trails, mode.cyphers()), only(found, mode.ours()), mode.config() + pattern.grammar());
            }
            return !trails.isEmpty();
        });
    }

    /** {@code check} returns whether the pattern matched anything. */
    private static void forRandomPatterns(boolean forwardOnly, Predicate<Pattern> check) {
        int matching = 0;
        for (int seed = 0; seed * PATTERNS_A_GRAPH < PATTERNS; seed++) {
            RandomPatterns random = new RandomPatterns(2L * seed + (forwardOnly ? 1 : 0), forwardOnly);
            Graphs.clear(db);
            random.createGraph(db);
            for (int i = 0; i < PATTERNS_A_GRAPH; i++) {
                matching += check.test(random.next()) ? 1 : 0;
            }
        }
        assertTrue(3 * matching >= PATTERNS, "Only " + matching + " patterns matched anything");
    }

    private static Set<Object> ours(String call, Pattern pattern, Map<String, Object> config) {
        return rows("CALL cfpq.gll." + call, arguments(pattern, config));
    }

    private static Map<String, Object> arguments(Pattern pattern, Map<String, Object> config) {
        Map<String, Object> all = new HashMap<>(config);
        all.put("params", RandomPatterns.PARAMS);
        return Map.of("grammar", pattern.grammar(), "config", all);
    }

    private static Set<Object> rows(String statement, Map<String, Object> parameters) {
        Set<Object> rows = new HashSet<>();
        db.execute(statement, parameters).forEach(row -> rows.addAll(row.values()));
        return rows;
    }

    private static Set<Object> only(Set<Object> paths, Predicate<List<?>> wanted) {
        Set<Object> kept = new HashSet<>(paths);
        kept.removeIf(ids -> !wanted.test((List<?>) ids));
        return kept;
    }

    private static boolean areDistinct(Object ids) {
        return Set.copyOf((List<?>) ids).size() == ((List<?>) ids).size();
    }
}
