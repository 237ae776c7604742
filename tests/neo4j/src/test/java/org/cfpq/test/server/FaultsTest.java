package org.cfpq.test.server;

import static org.cfpq.test.Checks.assertContains;
import static org.cfpq.test.Checks.assertNothingLeft;
import static org.cfpq.test.Checks.assertRefused;
import static org.cfpq.test.Checks.pairsFrom;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.cfpq.harness.Bolt;
import org.cfpq.harness.Booking;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Graphs;
import org.cfpq.harness.Home;
import org.cfpq.harness.Release;
import org.cfpq.harness.Server;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.neo4j.driver.exceptions.Neo4jException;

/** Faults that need a server set up for them. */
class FaultsTest {
    @ParameterizedTest
    @EnumSource
    @Tag("slow")
    void aLargeQueryFailsWithNeo4jsOwnMemoryError(Release release) throws IOException, InterruptedException {
        assumeTrue(release.canRun(), release.requirement());
        Home home = Home.temporary().set("db.memory.transaction.max", "10m");
        try (Server server = new Server(release, home, Server.SHORT_LIVED, Map.of());
                Bolt db = new Bolt(server.uri())) {
            Graphs.create(db, Edge.twoCycles(1000));
            // A million pairs at each of over a hundred states.
            String grammar = "S -> a{7} S? b{11} | a{5} S b{3} | ^a{13} S ^b{17} | a{31} S b{37}";
            for (String call : List.of(
                    "CALL cfpq.gll.countReachabilities('*', $grammar)",
                    "CALL cfpq.gll.getReachabilities('*', $grammar) YIELD first RETURN count(*)",
                    "CALL cfpq.gll.getPaths('*', $grammar) YIELD first RETURN count(*)",
                    "CALL cfpq.gll.getSubgraph('*', $grammar)",
                    "CALL cfpq.gll.refineReachabilities('*', [$grammar, $grammar]) YIELD first RETURN count(*)",
                    "CALL cfpq.gll.getForest('*', $grammar)",
                    "CALL cfpq.gll.exportForest('*', $grammar)")) {
                Neo4jException error = assertThrows(Neo4jException.class, () -> db.run(call, "grammar", grammar), call);
                assertContains(
                        call + error.code() + error.getMessage(), "OutOfMemoryError", "db.memory.transaction.max");
                assertNothingLeft(db);
                assertEquals("0>1", pairsFrom(db, List.of(0), "a"));
            }
        }
    }

    @Test
    void panicsAreErrorsAndBookedBytesAreTrue() throws IOException, InterruptedException {
        try (Booking server = new Booking(Release.OLDEST)) {
            for (Booking.Sample sample : server.samples()) {
                assertTrue(sample.error() <= 0.25, sample.toString());
            }
            Bolt db = server.db();
            List<String> calls = new ArrayList<>(List.of("RETURN cfpq.gll.isReachable(n, n, $grammar)"));
            for (String name : List.of(
                    "getReachabilities",
                    "countReachabilities",
                    "getPaths",
                    "getSubgraph",
                    "getForest",
                    "exportForest")) {
                calls.add("CALL cfpq.gll." + name + "('*', $grammar)");
            }
            for (String call : calls) {
                String statement = call.startsWith("RETURN") ? "MATCH (n {id: 0}) " + call : call;
                for (String place : List.of("compile", "turn")) {
                    assertRefused(() -> db.run(statement, "grammar", "a # panic in " + place), "internal");
                    assertNothingLeft(db);
                    assertEquals("0>1", pairsFrom(db, List.of(0), "a"));
                }
            }
        }
    }
}
