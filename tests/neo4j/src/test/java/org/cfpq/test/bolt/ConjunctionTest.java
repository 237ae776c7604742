package org.cfpq.test.bolt;

import static org.cfpq.test.Checks.assertRefused;
import static org.cfpq.test.Checks.pairs;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Graphs;
import org.cfpq.test.Checks;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** {@code &}, {@code & !} and refinement. */
@Tag("notation")
class ConjunctionTest extends BoltSuite {
    private static final String GRAMMAR = "a+ & (a | b) (a | b)+ & !b+";
    private static final String SORTED = " RETURN a.id AS u, b.id AS v ORDER BY u, v";
    private static final String CYPHER = "MATCH (a), (b) WHERE EXISTS { (a)-[:a]->+(b) }"
            + " AND EXISTS { MATCH (a)-[:a|b]->(m) MATCH (m)-[:a|b]->+(b) } AND NOT EXISTS { (a)-[:b]->+(b) }" + SORTED;

    @Test
    void pairsAreCyphersFromEitherEnd() {
        createRandomGraph();
        String expected = Checks.show(db.run(CYPHER));
        assertEquals(expected, pairs(db, GRAMMAR));
        assertEquals(expected.split(" ", -1).length, Checks.count(db, GRAMMAR, Map.of("cache", false)));
        for (String ours : List.of(
                "MATCH (a) CALL cfpq.gll.getReachabilities(a, $g) YIELD second AS b",
                "MATCH (b) CALL cfpq.gll.getReachabilities('*', $g, {targetNodes: b}) YIELD first AS a",
                "MATCH (a), (b) WHERE cfpq.gll.isReachable(a, b, $g)")) {
            assertEquals(expected, Checks.show(db.run(ours + SORTED, "g", GRAMMAR)), ours);
        }
    }

    @Test
    void aWatchFollowsANegation() {
        assumeTrue(ACCESS.equals("kernel"), "the public API has no watches");
        createRandomGraph();
        db.run("CALL cfpq.watch.create('both', '*', $g)", "g", GRAMMAR);
        for (String change :
                List.of("MATCH (a)-[:a]->(b) WHERE a.id < 4 CREATE (a)-[:b]->(b)", "MATCH ()-[r:b]->() DELETE r")) {
            db.run(change);
            assertEquals(
                    (long) db.run(CYPHER).size(),
                    db.row("CALL cfpq.watch.refresh('both')").get("count"),
                    change);
        }
        db.run("CALL cfpq.watch.drop('both')");
    }

    @Test
    void aChainSpellsEqualNumbersOfThreeLetters() {
        Graphs.create(db, "0-a-1, 1-a-2, 2-b-3, 3-b-4, 4-c-5, 5-c-6, 6-c-7");
        assertEquals("0>6", pairs(db, "S -> A c+ & a+ B; A -> a A? b; B -> b B? c"));
    }

    @Test
    void refinementTellsOnePathFromTwo() {
        // To 3 each grammar has its own path. To 5 one path matches both, and to 6 the witness too.
        Graphs.create(db, "0-a-1, 1-x-3, 0-y-2, 2-b-3, 0-a-4, 4-b-5, 0-c-6");
        String call = "CALL cfpq.gll.refineReachabilities('*', ['(a (x | b) | c)?', '((a | y) b | c)?'], $config)"
                + " YIELD first, second, certain RETURN [first.id, second.id, certain] AS row ORDER BY row";
        assertEquals(
                List.of(List.of(0L, 5L, false), List.of(0L, 6L, true)),
                db.column(call, "config", Map.of("witness", "c", "distinctEnds", true)));
        assertEquals(2 + 7, db.column(call, "config", Map.of("cache", false)).size());
    }

    @Test
    void whatHasNoMeaningIsRefused() {
        Graphs.create(db, "0-a-1");
        assertRefused(() -> pairs(db, "S -> a & !B; B -> a S"), "S", "B");
        assertRefused(() -> db.run("CALL cfpq.gll.getPaths('*', 'a & a+')"), "refineReachabilities");
        assertRefused(() -> db.run("CALL cfpq.gll.refineReachabilities('*', ['a'])"), "`grammars`", "has 1");
        assertRefused(() -> db.run("CALL cfpq.gll.refineReachabilities('*', ['a', null])"), "`grammars[1]`", "null");
        assertRefused(
                () -> db.run("CALL cfpq.gll.refineReachabilities('*', ['a', 'a'], {witness: 'a ('})"),
                "`witness`",
                "line 1");
    }

    private static void createRandomGraph() {
        Random random = new Random(3);
        Graphs.create(
                db,
                IntStream.range(0, 16)
                        .mapToObj(at -> new Edge(random.nextInt(9), at < 10 ? "a" : "b", random.nextInt(9)))
                        .toList());
    }
}
