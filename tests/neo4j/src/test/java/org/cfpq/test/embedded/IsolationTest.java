package org.cfpq.test.embedded;

import static org.cfpq.test.Checks.count;
import static org.cfpq.test.Checks.pairs;
import static org.cfpq.test.Checks.pairsFrom;
import static org.cfpq.test.Checks.show;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.cfpq.harness.Built;
import org.cfpq.harness.Cypher;
import org.cfpq.harness.Embedded;
import org.cfpq.harness.Graphs;
import org.cfpq.harness.Home;
import org.cfpq.test.Command;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What one database or user reads never reaches another. */
class IsolationTest {
    /** Community has one database a server. Two in a JVM with the jar on its class path share classes, and so a cache. */
    @Test
    @Tag("slow")
    void twoDatabasesShareNothing() throws IOException, InterruptedException {
        Command child = Command.run(
                Map.of(),
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@tests/neo4j/jvm.options",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                Built.jar() + File.pathSeparator + System.getProperty("java.class.path"),
                TwoDatabases.class.getName());
        assertEquals(0, child.status(), child.output());
    }

    static final class TwoDatabases {
        private TwoDatabases() {}

        public static void main(String[] arguments) throws IOException {
            try (Embedded one = new Embedded(Home.temporary());
                    Embedded other = new Embedded(Home.temporary())) {
                // The same name, node ids, type id and number of commits.
                Graphs.create(one, "0-a-1, 1-a-2");
                Graphs.create(other, "2-a-1, 1-a-0");
                for (int round = 0; round < 2; round++) {
                    assertEquals("0>1 0>2 1>2", pairs(one, "a+"));
                    assertTrue(other.status("cacheBytes") > 0, "The two do not share the plugin's classes");
                    assertEquals("1>0 2>0 2>1", pairs(other, "a+"));
                }
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"kernel", "public"})
    void aRestrictedUserNeitherReadsNorFillsTheCache(String access) throws IOException {
        try (Embedded db = Configured.start(Home.temporary(), Map.of("cfpq.graphAccess", access))) {
            db.run("MATCH (n {id: 2}) CREATE (n)-[:secret]->({id: 3}), (n)-[:a]->(:Hidden {id: 4})");
            db.run("MATCH (n {id: 0}) SET n.salary = 5");
            Cypher restricted = Restricted.as(db, Restricted.outsider(db, "ann"));
            assertEquals("0>1 1>2", show(restricted.run("MATCH (u)-->(v) RETURN u.id AS u, v.id AS v ORDER BY u")));

            assertEquals("0>1 1>2", pairs(restricted, "a | secret"));
            assertEquals(0, db.status("cacheBytes"));
            assertEquals("0>1 1>2 2>3 2>4", pairs(db, "a | secret"));
            assertEquals(access.equals("kernel"), db.status("cacheBytes") > 0);
            assertEquals("0>1 1>2", pairs(restricted, "a | secret"));
            assertEquals("0>1 0>2", pairsFrom(restricted, List.of(0), "(-->)+"));
            assertEquals(4, count(restricted, "eps", Map.of()));
            assertEquals(2, restricted.number("CALL cfpq.gll.getPaths('*', '-->') YIELD path RETURN count(*)"));
            assertEquals(
                    2,
                    restricted.number(
                            "CALL cfpq.gll.getSubgraph('*', '-->') YIELD relationships RETURN size(relationships)"));

            assertEquals("0>0", pairs(db, "({salary: 5})"));
            assertEquals("", pairs(restricted, "({salary: 5})"));
        }
    }
}
