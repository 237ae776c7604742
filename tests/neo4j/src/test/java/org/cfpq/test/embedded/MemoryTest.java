package org.cfpq.test.embedded;

import static org.cfpq.test.Checks.assertNothingLeft;
import static org.cfpq.test.Checks.assertRefused;
import static org.cfpq.test.Checks.pairs;
import static org.cfpq.test.Checks.pairsFrom;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Embedded;
import org.cfpq.harness.Graphs;
import org.cfpq.harness.Home;
import org.cfpq.test.HugeGrammars;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MemoryTest {
    @Test
    void theProcessHasACapOfItsOwnAndTheCacheEvicts() throws IOException, InterruptedException {
        Home unlimited = Home.temporary().set("dbms.memory.transaction.total.max", "0");
        try (Embedded db = Configured.start(unlimited, Map.of("cfpq.memory.max", "24m", "cfpq.cache.max", "256k"))) {
            List<Edge> edges = new ArrayList<>(Edge.diamonds(10, 40, "d"));
            for (int type = 0; type < 20; type++) {
                edges.addAll(Edge.chain(1000 + 2000 * type, 1000, "t" + type + "x"));
            }
            Graphs.create(db, edges);

            String everyPath = "CALL cfpq.gll.getPaths('*', 'd+', {pathsPerPair: -1}) YIELD path RETURN count(*)";
            assertRefused(() -> db.run(everyPath), "cfpq.memory.max");
            assertNothingLeft(db);

            List<Long> sizes = new ArrayList<>();
            for (int type = 0; type < 20; type++) {
                String starts =
                        "MATCH (n) WHERE n.id = $id CALL cfpq.gll.countReachabilities(n, $g) YIELD count RETURN count";
                assertEquals(1000, db.number(starts, "id", 1000 + 2000 * type, "g", "t" + type + "x+"));
                sizes.add(db.status("cacheBytes"));
            }
            assertTrue(Collections.max(sizes) > 0 && Collections.max(sizes) <= 256 << 10, sizes.toString());
            assertNotEquals(sizes.stream().sorted().toList(), sizes, "The cache never shrank");
        }
    }

    /** The cap is below one bit for each absent id. */
    @ParameterizedTest
    @ValueSource(strings = {"kernel", "public"})
    void absentIdsCostNothing(String access) throws IOException {
        Map<String, String> settings = Map.of("cfpq.graphAccess", access, "cfpq.memory.max", "12k");
        try (Embedded db = Configured.start(Home.temporary(), settings)) {
            db.run("UNWIND range(1, 99994) AS i CREATE ()");
            Graphs.create(db, "7-a-8, 8-a-9");
            db.run("MATCH (n) WHERE n.id IS NULL OR n.id < 7 DETACH DELETE n");
            assertEquals("7>7 7>8 7>9 8>8 8>9 9>9", pairs(db, "a*", Map.of("cache", false)));
        }
    }

    @Test
    void noInputOverflowsASmallStack() throws Exception {
        try (Embedded db = new Embedded(Home.temporary())) {
            Graphs.create(db, "0-a-1");
            Graphs.create(db, Edge.chain(10, 20_000, "deep"));
            String ends = "MATCH (u {id: 10}) MATCH (v {id: 20010}) CALL cfpq.gll.";
            String path = ends + "getPaths(u, 'S -> S? deep', {targetNodes: v}) YIELD path RETURN length(path)";
            String forest = ends + "exportForest(u, 'S -> S? deep', {targetNodes: v}) YIELD text RETURN size(text)";
            // Neo4j's planner needs more stack than the thread has, so the statements are planned here.
            assertEquals("0>1", pairsFrom(db, List.of(0), "a"));
            db.run(path);
            long size = db.number(forest);
            FutureTask<Void> task = new FutureTask<>(() -> {
                HugeGrammars.checkAll(db);
                assertEquals(20_000, db.number(path));
                assertEquals(size, db.number(forest));
                return null;
            });
            new Thread(null, task, "small stack", 256 << 10).start();
            task.get();
        }
    }
}
