package org.cfpq.test.bolt;

import static org.cfpq.test.Checks.assertRefused;
import static org.cfpq.test.Checks.pairs;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.cfpq.harness.Graphs;
import org.cfpq.test.Checks;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.neo4j.driver.Session;
import org.neo4j.driver.TransactionConfig;

/** Path modes, ties, weights, lists of nodes and {@code previous}, against Cypher's trails. */
@Tag("notation")
class PathOptionsTest extends BoltSuite {
    private static final String IDS = "[[n IN nodes(p) | n.id], [r IN relationships(p) | r.id]]";
    private static final String SORTED = " RETURN " + IDS + " AS ids ORDER BY ids";
    private static final String COST = "reduce(sum = 0.0, r IN relationships(p) | sum + r.w)";
    private static final String ACYCLIC = "all(i IN range(1, length(p)) WHERE NOT nodes(p)[i] IN nodes(p)[..i])";
    private static final String SIMPLE = "all(i IN range(1, length(p)) WHERE NOT nodes(p)[i] IN nodes(p)[1..i])"
            + " AND NOT nodes(p)[0] IN nodes(p)[1..-1]";

    @Test
    void smallCases() {
        Graphs.create(db, "1-T-2");
        assertEquals(1, countPaths("(n {id: 1}) -[:T]-{2}", "walk"));
        assertEquals(0, countPaths("(n {id: 1}) -[:T]-{2}", "trail"));
        db.run("MATCH (a {id: 1}), (b {id: 2}) CREATE (b)-[:T]->({id: 3})-[:T]->(a)");
        String round = "({id: 1}) T+ ({id: 1})";
        assertEquals(
                List.of(1L, 1L, 0L),
                List.of(countPaths(round, "trail"), countPaths(round, "simple"), countPaths(round, "acyclic")));
        db.run("CREATE ({id: 11})-[:P {t: 5}]->(b {id: 12})-[:P {t: 3}]->({id: 13}), (b)-[:P {t: 7}]->({id: 14})");
        assertEquals("11>12 11>14", Checks.pairsFrom(db, List.of(11), "-[r WHERE r.t > previous.t]->+"));
    }

    @Test
    void modesAndTiesGiveCyphersPaths() {
        onRandomGraphs(() -> {
            Map.of("trail", "true", "acyclic", ACYCLIC, "simple", SIMPLE)
                    .forEach((mode, condition) -> assertSame(
                            "MATCH p = ()-[:T]->+() WHERE " + condition + SORTED,
                            "CALL cfpq.gll.getPaths('*', 'T+', {pathMode: '" + mode
                                    + "', pathsPerPair: -1}) YIELD path AS p" + SORTED));
            assertSame(
                    "MATCH p = ALL SHORTEST ()-[:T]-+()" + SORTED,
                    "CALL cfpq.gll.getPaths('*', '-[:T]-+', {pathMode: 'trail', ties: true}) YIELD path AS p" + SORTED);
        });
    }

    @Test
    void cheapestPathsAreCyphersCheapestTrails() {
        onRandomGraphs(() -> {
            String least = "MATCH p = (a)-[:T]->+(b) WITH a, b, min(" + COST + ") AS least ";
            String call =
                    "CALL cfpq.gll.getCheapestPaths('*', 'T+', {relationshipWeightProperty: 'w'%s}) YIELD first, second, path AS p, totalCost";
            for (String more : List.of("", ", cache: false")) {
                assertSame(
                        least + "RETURN [a.id, b.id, least, least] AS row ORDER BY row",
                        call.formatted(more) + " RETURN [first.id, second.id, totalCost, " + COST
                                + "] AS row ORDER BY row");
            }
            assertSame(
                    least + "MATCH p = (a)-[:T]->+(b) WHERE " + COST + " = least" + SORTED,
                    call.formatted(", ties: true, pathMode: 'trail'") + SORTED);
        });
    }

    @Test
    void risingTimesAreCyphers() {
        onRandomGraphs(() -> {
            String rising = "MATCH p = (a)-[r:T]->+(b) WHERE all(i IN range(1, size(r) - 1) WHERE r[i].w > r[i - 1].w)";
            String grammar = "'-[r:T WHERE r.w > previous.w]->+'";
            assertSame(
                    rising + SORTED,
                    "CALL cfpq.gll.getPaths('*', " + grammar + ", {pathsPerPair: -1}) YIELD path AS p" + SORTED);
            String pairs = rising + " RETURN DISTINCT [a.id, b.id] AS pair ORDER BY pair";
            String sorted = " RETURN [a.id, b.id] AS pair ORDER BY pair";
            assertSame(
                    pairs,
                    "MATCH (b) CALL cfpq.gll.getReachabilities('*', " + grammar + ", {targetNodes: b}) YIELD first AS a"
                            + sorted);
            assertSame(pairs, "MATCH (a), (b) WHERE cfpq.gll.isReachable(a, b, " + grammar + ")" + sorted);
        });
    }

    @Test
    void listsOfNodesFenceEverySearch() {
        onRandomGraphs(() -> {
            String lists =
                    "MATCH (n) WITH collect(CASE WHEN n.id = 0 THEN n END) AS denied, collect(CASE WHEN n.id < 5 THEN elementId(n) END) AS allowed"
                            + " WITH {denylistNodes: denied, allowlistNodes: allowed} AS config ";
            String within = "MATCH p = (a)-[:T]->*(b) WHERE all(n IN nodes(p) WHERE 0 < n.id < 5) ";
            String pairs = "RETURN DISTINCT [a.id, b.id] AS pair ORDER BY pair";
            assertSame(
                    within + pairs,
                    lists + "CALL cfpq.gll.getReachabilities('*', 'T*', config) YIELD first AS a, second AS b "
                            + pairs);
            assertSame(
                    within + pairs,
                    lists + "CALL cfpq.gll.getPaths('*', 'S -> (T S)?', config) YIELD first AS a, second AS b "
                            + pairs);
            assertSame(
                    within + pairs, lists + "MATCH (a), (b) WHERE cfpq.gll.isReachable(a, b, 'T*', config) " + pairs);
            String sorted = " RETURN DISTINCT n.id AS id ORDER BY id";
            assertSame(
                    within + "UNWIND nodes(p) AS n" + sorted,
                    lists + "CALL cfpq.gll.getSubgraph('*', 'T*', config) YIELD nodes UNWIND nodes AS n" + sorted);
        });
        assertEquals("", pairs(db, "T*", Map.of("denylistNodes", "*")));
        assertEquals("", pairs(db, "T*", Map.of("allowlistNodes", List.of())));
    }

    @Test
    void aWatchKeepsToItsFence() {
        assumeTrue(ACCESS.equals("kernel"), "the public API has no watches");
        Graphs.create(db, "0-T-1, 1-T-2");
        db.run(
                "MATCH (n {id: 1}) CALL cfpq.watch.create('fenced', '*', 'T+', {denylistNodes: n}) YIELD count RETURN count");
        db.run("MATCH (a {id: 0}), (c {id: 2}) CREATE (c)-[:T]->(a)");
        assertEquals(1L, db.row("CALL cfpq.watch.refresh('fenced')").get("count"));
        db.run("CALL cfpq.watch.drop('fenced')");
    }

    @Test
    void aBadWeightNamesItsRelationship() {
        Graphs.create(db, "0-T-1");
        String call = "CALL cfpq.gll.getCheapestPaths('*', 'T', {relationshipWeightProperty: 'w'})";
        for (String weight : List.of("null", "-1", "'far'", "0.0 / 0.0")) {
            Object id = db.value("MATCH ()-[r]->() SET r.w = " + weight + " RETURN id(r)");
            assertRefused(() -> db.run(call), "the weight `w` of the relationship with the id " + id);
        }
        assertRefused(() -> db.run("CALL cfpq.gll.getCheapestPaths('*', 'T')"), "relationshipWeightProperty");
        assertRefused(() -> db.run(call.replace("Cheapest", "")), "only for cfpq.gll.getCheapestPaths");
        assertRefused(
                () -> db.run("CALL cfpq.gll.getPaths('*', 'T', {pathMode: 'tour'})"),
                "'walk', 'trail', 'acyclic', 'simple'");
    }

    @Test
    void anExponentialSearchIsLazyAndStops() {
        db.run("UNWIND range(0, 29) AS id CREATE ({id: id})");
        db.run("MATCH (a), (b) WHERE a <> b CREATE (a)-[:T]->(b)");
        String call =
                "MATCH (n {id: 0}) CALL cfpq.gll.getPaths(n, 'T+', {pathMode: 'trail', pathsPerPair: -1}) YIELD path ";
        assertEquals(100, db.number(call + "WITH path LIMIT 100 RETURN count(*)"));
        TransactionConfig brief =
                TransactionConfig.builder().withTimeout(Duration.ofMillis(200)).build();
        try (Session session = db.session()) {
            assertRefused(() -> session.run(call + "RETURN count(*)", brief).consume(), "terminated");
        }
    }

    private static long countPaths(String grammar, String mode) {
        return db.number(
                "CALL cfpq.gll.getPaths('*', $g, {pathMode: $mode, pathsPerPair: -1}) YIELD path RETURN count(*)",
                "g",
                grammar,
                "mode",
                mode);
    }

    /** With loops, parallel relationships, and weights of zero. Each is checked again after some weights have changed. */
    private static void onRandomGraphs(Runnable check) {
        Random random = new Random(7);
        for (int round = 0; round < 2; round++) {
            Graphs.clear(db);
            db.run("UNWIND range(0, 5) AS id CREATE ({id: id})");
            List<List<Integer>> edges = IntStream.range(0, 10)
                    .mapToObj(id -> List.of(id, random.nextInt(6), random.nextInt(6), random.nextInt(5)))
                    .toList();
            db.run(
                    "UNWIND $edges AS e MATCH (a {id: e[1]}), (b {id: e[2]}) CREATE (a)-[:T {id: e[0], w: e[3]}]->(b)",
                    "edges",
                    edges);
            check.run();
            db.run("MATCH ()-[r]->() WHERE r.id % 2 = 0 SET r.w = 4.5 - r.w");
            check.run();
        }
    }

    private static void assertSame(String cypher, String ours) {
        List<Object> expected = db.column(cypher);
        assertFalse(expected.isEmpty(), cypher);
        assertEquals(expected, db.column(ours), ours);
    }
}
