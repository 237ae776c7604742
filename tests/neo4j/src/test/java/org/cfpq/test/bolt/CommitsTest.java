package org.cfpq.test.bolt;

import static org.cfpq.test.Checks.assertRefused;
import static org.cfpq.test.Checks.count;
import static org.cfpq.test.Checks.pairs;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.cfpq.harness.Bolt;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Graphs;
import org.cfpq.harness.History;
import org.junit.jupiter.api.Test;
import org.neo4j.driver.Session;
import org.neo4j.driver.Transaction;
import org.neo4j.driver.types.Path;

/** Searches, the shared cache and watches on a database that is written to. */
class CommitsTest extends BoltSuite {
    private static void assumeKernel() {
        assumeTrue(ACCESS.equals("kernel"), "the public API has no cache and no watches");
    }

    @Test
    void aRandomHistoryWithConcurrentWriters() {
        assumeKernel();
        try (History history = new History(db, 1)) {
            for (int batch = 0; batch < 8; batch++) {
                history.batch(1 + batch % 3, 2 + 4 * (batch % 2));
            }
            assertTrue(history.committed() > 80 && history.compared() > 500, history.compared() + " rows were judged");
        }
    }

    @Test
    void theCacheOutlivesEveryKindOfCommit() {
        assumeKernel();
        Graphs.create(db, Edge.chain(0, 3000, "kept"));
        db.run("MATCH ()-[r:kept]->() SET r.w = 1");
        String condition = "-[r:kept WHERE r.w > 0]->";
        assertEquals(3000, count(db, "kept", Map.of()));
        assertEquals(3000, count(db, condition, Map.of()));
        long bytes = db.status("cacheBytes");
        String novel = "Novel" + System.nanoTime();
        for (String commit : List.of(
                "CREATE (:%1$s {%1$s: 1})-[:%1$s]->()",
                "CREATE INDEX %1$s FOR (n:%1$s) ON n.x",
                "DROP INDEX %1$s",
                "MATCH (n:%1$s) DETACH DELETE n",
                "CREATE (n) DELETE n",
                "MATCH ({id: 7})-[r]->() DELETE r",
                "MATCH ({id: 8})-[r]->() SET r.w = 0")) {
            db.run(commit.formatted(novel));
            // This reads nothing, so what is cached afterwards was cached before.
            assertEquals(0, count(db, "absent", Map.of()));
            assertTrue(db.status("cacheBytes") > bytes / 2, commit);
        }
        assertEquals(2999, count(db, "kept", Map.of()));
        assertEquals(2998, count(db, condition, Map.of()));
    }

    @Test
    void aWatchFollowsWhatIsCommittedAndNothingElse() {
        assumeKernel();
        Map<Long, Object> nodes = Graphs.create(db, Edge.chain(0, 2, "a"));
        long first = db.number("CALL cfpq.watch.create('w', '*', 'a+') YIELD version RETURN version");
        assertEquals("+0>1 +0>2 +1>2", changes(0, nodes));
        try (Session session = db.session();
                Transaction writer = session.beginTransaction()) {
            writer.run("MATCH (u {id: 2}), (v {id: 1}) CREATE (u)-[:a]->(v)");
            writer.run("MATCH (n {id: 0}) DETACH DELETE n");
            assertEquals(
                    Map.of("version", first, "count", 3L, "added", 0L, "removed", 0L),
                    Bolt.in(writer).row("CALL cfpq.watch.refresh('w')"));
            assertEquals(
                    3, Bolt.in(writer).number("CALL cfpq.watch.create('late', '*', 'a+') YIELD count RETURN count"));
            writer.commit();
        }
        assertEquals("", changes(first, nodes));
        assertEquals(
                Map.of("version", first + 1, "count", 4L, "added", 3L, "removed", 2L),
                db.row("CALL cfpq.watch.refresh('w')"));
        assertEquals("+1>1 +2>1 +2>2 -0>1 -0>2", changes(first, nodes));
        assertEquals("+1>1 +2>1 +2>2 -0>1 -0>2", changes(first, nodes));
        assertEquals(
                List.of(List.of("late", "a+", 3L, true), List.of("w", "a+", 4L, true)),
                db.column("CALL cfpq.watch.list() YIELD name, grammar, count, bytes"
                        + " RETURN [name, grammar, count, bytes > 0]"));

        assertRefused(() -> db.run("CALL cfpq.watch.create('w', '*', 'a')"), "already");
        assertRefused(() -> db.run("CALL cfpq.watch.create(null, '*', 'a')"), "`name`");
        assertRefused(() -> db.run("CALL cfpq.watch.create('x', '*', 'a', {cache: false})"), "`cache`", "params");
        assertRefused(() -> db.run("CALL cfpq.watch.changes('w', null)"), "`since`");
        assertRefused(() -> changes(first + 2, nodes), "begin again from version 0");
        db.run("CALL cfpq.watch.drop('w')");
        assertRefused(() -> changes(first, nodes), "no watch named `w`", "begin again from version 0");
        db.run("CALL cfpq.watch.create('w', '*', 'a+')");
        assertRefused(() -> changes(first, nodes), "begin again from version 0");
        db.run("UNWIND ['w', 'late'] AS each CALL cfpq.watch.drop(each) YIELD name RETURN name");
        assertEquals(List.of(), db.run("CALL cfpq.watch.list()"));
    }

    private static String changes(long since, Map<Long, Object> nodes) {
        return String.join(
                " ",
                db.run("CALL cfpq.watch.changes('w', $since)", "since", since).stream()
                        .map(row -> ((Boolean) row.get("added") ? "+" : "-") + idOf(row.get("first"), nodes) + ">"
                                + idOf(row.get("second"), nodes))
                        .sorted()
                        .toList());
    }

    private static long idOf(Object elementId, Map<Long, Object> nodes) {
        return nodes.keySet().stream()
                .filter(id -> nodes.get(id).equals(elementId))
                .findAny()
                .orElseThrow();
    }

    @Test
    void thePublicApiRefusesWatches() {
        assumeTrue(ACCESS.equals("public"), "the kernel has watches");
        assertRefused(() -> db.run("CALL cfpq.watch.create('w', '*', 'a')"), "graphAccess");
    }

    /** The search has labels and properties still to read when its first row deletes them all. */
    @Test
    void aSearchNeverMeetsItsTransactionsWrites() {
        assumeKernel();
        Graphs.create(db, Edge.chain(0, 600, "a"));
        db.run("MATCH (u)-[r]->(v) SET v:Open, r.w = 1");
        assertEquals(600, db.number("""
                MATCH (n {id: 0})
                CALL cfpq.gll.getReachabilities(n, '(-[{w: 1}]-> (:Open))+') YIELD second
                CALL (second) { UNWIND CASE second.id WHEN 1 THEN [1] END AS once MATCH ()-[r]->(v) REMOVE v:Open DELETE r }
                RETURN count(*)"""));
        assertEquals("", pairs(db, "-[{w: 1}]-> | (:Open)"));
    }

    @Test
    void aPathThatRepeatsARelationshipComesThroughCallInTransactions() {
        Graphs.create(db, "0-a-1");
        String call = "MATCH (n {id: 0}) CALL cfpq.gll.getPaths(n, 'a ^a a') YIELD path ";
        for (String statement : List.of(
                "CALL () { " + call + "RETURN path } IN TRANSACTIONS RETURN path",
                call + "CALL (path) { CREATE () } IN TRANSACTIONS RETURN path")) {
            List<String> steps = new ArrayList<>();
            for (Path.Segment step : (Path) db.value(statement)) {
                assertEquals("a", step.relationship().type());
                steps.add(step.start().get("id") + ">" + step.end().get("id"));
            }
            assertEquals(List.of("0>1", "1>0", "0>1"), steps, statement);
        }
        assertEquals(
                List.of(0L, 1L, 0L, 1L, 3L),
                db.value("CALL () { " + call + "RETURN path } IN TRANSACTIONS"
                        + " RETURN [n IN nodes(path) | n.id] + size([r IN relationships(path) WHERE type(r) = 'a'])"));
    }

    @Test
    void aTreeOfWhatAnotherTransactionHasDeletedIsLeftOut() {
        Graphs.create(db, Edge.chain(0, 4000, "a"));
        try (Session session = db.session()) {
            var open = session.run("CALL cfpq.gll.getPaths('*', 'a', {tree: true}) YIELD tree"
                    + " RETURN tree.children[0].label AS label");
            assertEquals("a", open.next().get(0).asString());
            db.run("MATCH ()-[r]->() DELETE r");
            List<String> rest = open.list(row -> row.get(0).asString());
            assertTrue(rest.size() < 3999 && rest.stream().allMatch("a"::equals), rest.size() + " rows");
        }
    }
}
