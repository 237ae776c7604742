package org.cfpq.test.bolt;

import static org.cfpq.test.Checks.assertContains;
import static org.cfpq.test.Checks.assertRefused;
import static org.cfpq.test.Checks.count;
import static org.cfpq.test.Checks.pairs;
import static org.cfpq.test.Checks.pairsFrom;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cfpq.harness.Bolt;
import org.cfpq.harness.Cypher;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Graphs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.neo4j.driver.Session;
import org.neo4j.driver.Transaction;

/** Small cases on which other engines went wrong, and the edges of the arguments. */
class ReachabilityTest extends BoltSuite {
    private static final String ROWS = "CALL cfpq.gll.getReachabilities(%s, 'a*') YIELD first RETURN count(*)";

    @Test
    void aCyclicAmbiguousGrammarEndsOnALoop() {
        Graphs.create(db, "0-a-0");
        assertEquals("0>0", pairs(db, "S -> S S | a | eps"));
    }

    @Test
    void diamondsCostTheirNodesAndNotTheirPaths() {
        Graphs.create(db, Edge.diamonds(0, 40, "a"));
        String everyOther =
                IntStream.rangeClosed(1, 120).mapToObj(v -> "0>" + v).collect(Collectors.joining(" "));
        assertEquals(everyOther, pairsFrom(db, List.of(0), "a+"));
    }

    @Test
    void parallelEdgesLoopsAndRepeatedStartsGiveEachPairOnce() {
        Graphs.create(db, "0-a-1, 0-a-1, 1-a-1, 1-a-1");
        assertEquals("0>1 1>1", pairsFrom(db, List.of(0, 1, 0, 0), "a+"));
    }

    @Test
    void aTypeMatchesOnceItExists() {
        String type = "fresh" + System.nanoTime() + "x";
        Graphs.create(db, "0-a-1");
        assertEquals("", pairs(db, type));
        assertRefused(() -> pairs(db, type, Map.of("strict", true)), type);
        db.run("MATCH (u {id: 0}), (v {id: 1}) CREATE (v)-[:$($type)]->(u)", "type", type);
        assertEquals("1>0", pairs(db, type));
        assertEquals("1>0", pairs(db, type, Map.of("strict", true)));
    }

    @Test
    void aStoredReverseTakesOverAndGivesWay() {
        Graphs.create(db, "0-up-1, 2-a-3");
        assertEquals("1>0", pairs(db, "up_r"));
        db.run("MATCH (u {id: 2}), (v {id: 3}) CREATE (u)-[:up_r]->(v)");
        assertEquals("2>3", pairs(db, "up_r"));
        db.run("MATCH ()-[r:up_r]->() DELETE r");
        assertEquals("1>0", pairs(db, "up_r"));
    }

    @Test
    void nodesNeedNoLabelAndNoProperty() {
        db.run("CREATE ()-[:a]->()-[:a]->()");
        assertEquals(3, count(db, "a+", Map.of()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"null", "[]", "[null]"})
    void noStartsGiveNothing(String nodes) {
        Graphs.create(db, "0-a-1");
        String arguments = "(" + nodes + ", 'a*')";
        assertEquals(0, db.number(ROWS.formatted(nodes)));
        assertEquals(0, db.number("CALL cfpq.gll.countReachabilities" + arguments));
        assertEquals(List.of(), db.run("CALL cfpq.gll.getPaths" + arguments));
        Map<String, Object> empty = Map.of("nodes", List.of(), "relationships", List.of());
        assertEquals(empty, db.row("CALL cfpq.gll.getSubgraph" + arguments));
        assertEquals(empty, db.row("CALL cfpq.gll.getForest" + arguments));
    }

    @Test
    void deletedNodesAndNullsAreSkipped() {
        Graphs.create(db, "0-a-1, 2-a-2");
        assertEquals(
                2,
                db.number("MATCH (n {id: 0}), (gone {id: 2}) DETACH DELETE gone WITH * "
                        + ROWS.formatted("[gone, null, n]")));
    }

    @Test
    void isReachableAnswersForOnePair() {
        Graphs.create(db, "0-a-1, 1-b-2");
        assertEquals(Arrays.asList(true, false, null, null), db.value("""
                MATCH (u {id: 0}), (v {id: 2})
                RETURN [cfpq.gll.isReachable(u, v, 'a b'), cfpq.gll.isReachable(v, u, 'a b'),
                        cfpq.gll.isReachable(null, v, 'a b'), cfpq.gll.isReachable(u, null, 'a b')]"""));
    }

    @Test
    void uncommittedChangesAreSeenByTheirOwnerAlone() {
        Graphs.create(db, "0-a-1, 1-a-2");
        assertEquals("0>1 0>2 1>2", pairs(db, "a+"));
        try (Session session = db.session();
                Transaction transaction = session.beginTransaction()) {
            Cypher writer = Bolt.in(transaction);
            writer.run("MATCH (u {id: 1})-[r]->() DELETE r CREATE (u)-[:a]->({id: 3})");
            assertEquals("0>1 0>3 1>3", pairs(writer, "a+"));
            assertEquals("0>1 0>2 1>2", pairs(db, "a+"));
        }
        assertEquals("0>1 0>2 1>2", pairs(db, "a+"));
    }

    @Test
    void onlyKernelAccessFillsTheCache() {
        Graphs.create(db, Edge.chain(0, 100, "a"));
        assertEquals(5050, count(db, "a+", Map.of()));
        assertEquals(ACCESS.equals("kernel"), db.status("cacheBytes") > 0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"getReachabilities", "getPaths"})
    void rowsMayBeStoredUnderATypeThatTheGrammarWalks(String procedure) {
        Graphs.create(db, Edge.chain(0, 3000, "a"));
        // If the search met the new relationships, it would find pairs three apart, then four, and so on.
        assertEquals(
                2999,
                db.number("CALL cfpq.gll." + procedure + "('*', 'a a') YIELD first, second"
                        + " CREATE (first)-[:a]->(second) RETURN count(*)"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"%s", "CALL (second) { %s } IN TRANSACTIONS OF 100 ROWS"})
    void storingANewNodeForEachRowEnds(String write) {
        Graphs.create(db, Edge.chain(0, 3000, "a"));
        assertEquals(
                3000,
                db.number("MATCH (n {id: 0}) CALL cfpq.gll.getReachabilities(n, 'a+') YIELD second" + " "
                        + write.formatted("CREATE (second)-[:a]->()") + " RETURN count(*)"));
    }

    @Test
    void explainGivesAMachineThatParsesBack() {
        Graphs.create(db, "0-open-1, 1-open-2, 2-shut-3, 3-shut-4");
        Map<String, Object> row = db.row("CALL cfpq.gll.explain('S -> open S? shut | opne; Unused -> open')");
        assertEquals("0>4 1>3", pairs(db, (String) row.get("rsm")));
        assertContains((String) row.get("dot"), "digraph");
        assertContains(row.get("warnings").toString(), "Unused", "`opne`", "`open`");
        assertEquals(List.of("open 2", "shut 2"), db.column("""
                CALL cfpq.gll.explain('S -> open S? shut') YIELD terminals UNWIND terminals AS each
                RETURN each.terminal + ' ' + each.edges AS line ORDER BY line"""));
    }
}
