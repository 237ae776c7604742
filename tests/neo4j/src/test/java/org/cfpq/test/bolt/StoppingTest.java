package org.cfpq.test.bolt;

import static org.cfpq.test.Checks.assertContains;
import static org.cfpq.test.Checks.assertNothingLeft;
import static org.cfpq.test.Checks.assertRefused;
import static org.cfpq.test.Checks.await;
import static org.cfpq.test.Checks.pairsFrom;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.cfpq.harness.Bolt;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Endless;
import org.cfpq.harness.Graphs;
import org.cfpq.test.Checks;
import org.junit.jupiter.api.Test;
import org.neo4j.driver.Session;
import org.neo4j.driver.Transaction;
import org.neo4j.driver.TransactionConfig;
import org.neo4j.driver.exceptions.Neo4jException;

/** However a query ends, its work stops and nothing of it is left. */
class StoppingTest extends BoltSuite {
    /** Two million rows: far more than a driver fetches ahead. */
    private static final List<String> STREAMS = List.of(
            "CALL cfpq.gll.getReachabilities('*', 'next+') YIELD first, second ",
            "CALL cfpq.gll.getPaths('*', 'next+') YIELD first, second ");

    @Test
    void terminateAndTimeoutsStopEveryKindOfWork() throws InterruptedException {
        Graphs.create(db, Endless.graph(10_000));
        for (Endless kind : Endless.values()) {
            String statement = kind.statement("");
            db.run("EXPLAIN " + statement);
            CompletableFuture<?> running = CompletableFuture.runAsync(() -> db.run(statement));
            String find =
                    "SHOW TRANSACTIONS YIELD transactionId, currentQuery WHERE currentQuery = $q RETURN transactionId";
            List<Object> ids = new ArrayList<>();
            await(() -> running.isDone() || ids.addAll(db.column(find, "q", statement)), () -> kind + " did not start");
            Thread.sleep(300);
            assertFalse(running.isDone(), () -> kind + " ended by itself: " + running.join());
            db.run("TERMINATE TRANSACTIONS $id", "id", ids.get(0));
            // Neo4j gives other codes if the mark comes while it sets up a call or takes a lock.
            assertStopped(running, "The transaction has been terminated");
        }
        TransactionConfig timeout =
                TransactionConfig.builder().withTimeout(Duration.ofMillis(300)).build();
        assertStopped(
                CompletableFuture.runAsync(() -> {
                    try (Session session = db.session()) {
                        session.run(Endless.WORKER_THREADS.statement(""), timeout)
                                .consume();
                    }
                }),
                "TransactionTimedOut");
        assertEquals("100000>100001 100000>100002", pairsFrom(db, List.of(100_000), "d"));
    }

    private static void assertStopped(CompletableFuture<?> running, String sign) throws InterruptedException {
        ExecutionException error = assertThrows(
                ExecutionException.class, () -> running.get(Checks.PATIENCE.toSeconds(), TimeUnit.SECONDS));
        Neo4jException cause = assertInstanceOf(Neo4jException.class, error.getCause());
        assertContains(cause.code() + ": " + cause.getMessage(), sign);
        assertNothingLeft(db);
    }

    @Test
    void aStreamThatIsCutShortLeavesNothing() throws InterruptedException {
        Graphs.create(db, Edge.chain(0, 2000, "next"));
        for (String stream : STREAMS) {
            assertEquals(10, db.run(stream + "RETURN first LIMIT 10").size());
            assertNothingLeft(db);
            assertEquals(
                    5,
                    db.run("UNWIND range(1, 5) AS i CALL (i) { " + stream + "RETURN first LIMIT 1 } RETURN i")
                            .size());
            assertNothingLeft(db);
            assertEquals(true, db.value("RETURN EXISTS { " + stream + "RETURN first }"));
            assertNothingLeft(db);
            assertRefused(() -> db.run(stream + "RETURN 1 / (first.id - first.id)"), "zero");
            assertNothingLeft(db);
        }
    }

    @Test
    void anAbandonedStreamLeavesNothing() throws InterruptedException {
        Graphs.create(db, Edge.chain(0, 2000, "next"));
        for (String stream : STREAMS) {
            try (Session session = db.session();
                    Transaction transaction = session.beginTransaction()) {
                transaction.run(stream + "RETURN first").next();
                assertOneOpen();
                transaction.rollback();
            }
            assertNothingLeft(db);
            // Closing the driver drops its connections without ending their sessions.
            try (Bolt client = connect()) {
                client.session().run(stream + "RETURN first").next();
                assertOneOpen();
            }
            assertNothingLeft(db);
        }
    }

    private static void assertOneOpen() {
        assertEquals(1, db.status("openQueries"));
        assertTrue(db.status("queryBytes") > 0);
    }
}
