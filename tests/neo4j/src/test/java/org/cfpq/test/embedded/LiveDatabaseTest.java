package org.cfpq.test.embedded;

import static org.cfpq.test.Checks.PATIENCE;
import static org.cfpq.test.Checks.assertNothingLeft;
import static org.cfpq.test.Checks.assertRefused;
import static org.cfpq.test.Checks.await;
import static org.cfpq.test.Checks.count;
import static org.cfpq.test.Checks.pairs;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.cfpq.harness.Cypher;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Embedded;
import org.cfpq.harness.Graphs;
import org.cfpq.harness.Home;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.neo4j.configuration.Config;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.Result;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.config.Setting;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.graphdb.event.TransactionEventListener;
import org.neo4j.graphdb.event.TransactionEventListenerAdapter;
import org.neo4j.internal.kernel.api.connectioninfo.ClientConnectionInfo;
import org.neo4j.internal.kernel.api.security.AccessMode;
import org.neo4j.internal.kernel.api.security.SecurityContext;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.procedure.GlobalProcedures;
import org.neo4j.kernel.database.Database;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.kernel.internal.event.GlobalTransactionEventListeners;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** What needs a hand inside the database: other listeners, users, settings, locks and restarts. They share one. */
class LiveDatabaseTest {
    private static final String NAME = GraphDatabaseSettings.DEFAULT_DATABASE_NAME;
    private static final int CHAIN = 3000;

    /** It has read only the first part of the chain when its first row is stored. */
    private static final String WRITING_SEARCH = "MATCH (n {id: 0})"
            + " CALL cfpq.gll.getReachabilities(n, 'a+', {cache: false}) YIELD second RETURN second";

    private static Embedded db;

    @BeforeAll
    static void start() throws IOException {
        Home home = Home.temporary().set("db.transaction.monitor.check.interval", "20ms");
        db = Configured.start(home, Map.of("cfpq.memory.max", "16m", "cfpq.cache.max", "2m"));
        Graphs.clear(db);
    }

    @AfterEach
    void leaveNothing() throws InterruptedException {
        db.run("CALL cfpq.watch.list() YIELD name AS each CALL cfpq.watch.drop(each) YIELD name RETURN name");
        Graphs.clear(db);
        assertNothingLeft(db);
    }

    @AfterAll
    static void stop() throws IOException {
        db.close();
    }

    @Test
    void whatAnotherListenerWritesIsFollowed() {
        Graphs.create(db, "0-a-1, 1-a-2, 2-a-3");
        db.run("MATCH (u)-[r]->() SET r.w = 1, u:Open, u.ok = true");
        List<String> grammars = List.of("a", "(:Open)", "({ok: true})", "-[{w: 1}]->");
        for (String grammar : grammars) {
            assertEquals(3, count(db, grammar, Map.of()));
            db.run("CALL cfpq.watch.create($g, '*', $g)", "g", grammar);
        }
        TransactionEventListener<Object> trigger = new TransactionEventListenerAdapter<>() {
            @Override
            public Object beforeCommit(TransactionData data, Transaction transaction, GraphDatabaseService database) {
                transaction.execute(
                        "MATCH ({id: 0})-[r]->(v)-[s]->() REMOVE v:Open SET v.ok = false, s.w = 2 DELETE r");
                return null;
            }
        };
        db.component(DatabaseManagementService.class).registerTransactionEventListener(NAME, trigger);
        db.run("CREATE ()");
        db.component(DatabaseManagementService.class).unregisterTransactionEventListener(NAME, trigger);
        assertEquals(
                List.of("1>2 2>3", "0>0 2>2", "0>0 2>2", "2>3"),
                grammars.stream().map(grammar -> pairs(db, grammar)).toList());
        assertEquals(
                List.of(2L, 2L, 2L, 1L),
                grammars.stream().map(LiveDatabaseTest::refreshedCount).toList());
    }

    @Test
    void aCommitCostsWhatItTouchedAndNewParamsReadNothing() {
        Graphs.create(db, Edge.chain(0, CHAIN, "a"));
        db.run("MATCH (u)-[r]->() SET r.w = u.id, u.rank = u.id, u:Ranked");
        String edges = "-[r:a WHERE r.w >= $least]->";
        String nodes = "(n:Ranked WHERE n.rank >= $least)";
        for (String grammar : List.of(edges, nodes)) {
            assertTrue(pagesRead(grammar, 0, CHAIN) > 5, grammar);
            for (int least = 1; least < 100; least++) {
                assertEquals(0, pagesRead(grammar, least, CHAIN - least), grammar);
            }
        }
        db.run("CREATE (:Unrelated)-[:other]->()");
        assertEquals(0, pagesRead(edges, 5, CHAIN - 5));
        db.run("MATCH (u {id: 7})-[r]->() SET r.w = -1, u.rank = -1");
        for (String grammar : List.of(edges, nodes)) {
            long pages = pagesRead(grammar, 5, CHAIN - 6);
            assertTrue(pages > 0 && pages <= 5, pages + " pages for " + grammar);
            assertEquals(0, pagesRead(grammar, -1, CHAIN));
        }
    }

    private static long pagesRead(String grammar, int least, long expected) {
        try (Transaction transaction = db.database().beginTx()) {
            var tracer = ((InternalTransaction) transaction)
                    .kernelTransaction()
                    .cursorContext()
                    .getCursorTracer();
            assertEquals(expected, count(Embedded.in(transaction), grammar, Map.of("params", Map.of("least", least))));
            return tracer.pins();
        }
    }

    /** On a database of its own, which is quicker than emptying it. */
    @Test
    void noOneListensOnceNothingCanBeKeptCurrent() throws IOException {
        try (Embedded own = Configured.start(Home.temporary(), Map.of("cfpq.cache.max", "64k"))) {
            assertFalse(isListening(own));
            assertEquals("0>1 1>2", pairs(own, "a"));
            assertTrue(isListening(own));
            // Paths keep so much of each relationship that these outgrow the cache.
            own.run("MATCH (n {id: 1}) UNWIND range(1, 4000) AS i CREATE (n)-[:wide]->(n)");
            own.run("MATCH (n {id: 1}) CALL cfpq.gll.getPaths(n, 'wide') YIELD path RETURN count(*)");
            assertEquals(0, own.status("cacheBytes"));
            assertFalse(isListening(own));

            assertEquals("0>1 1>2", pairs(own, "a"));
            own.run("MATCH (n) WITH collect(n) AS all CALL cfpq.watch.create('w', all, 'a?') YIELD count RETURN 1");
            try (Transaction tooLarge = own.database().beginTx()) {
                tooLarge.execute("MATCH (n {id: 0}) DETACH DELETE n");
                for (int each = 0; each < 270_000; each++) {
                    tooLarge.createNode();
                }
                tooLarge.commit();
            }
            assertFalse(isListening(own));
            assertEquals("1>2", pairs(own, "a"));
            assertEquals(3, own.number("CALL cfpq.watch.refresh('w') YIELD count RETURN count"));
        }
    }

    private static boolean isListening(Embedded in) {
        return in.component(GlobalTransactionEventListeners.class).getDatabaseTransactionEventListeners(NAME).stream()
                .anyMatch(listener -> listener.getClass().getName().startsWith("org.cfpq."));
    }

    @Test
    void nothingOutlivesTheDatabasesRun() {
        Graphs.create(db, "0-a-1");
        assertEquals("0>1", pairs(db, "a"));
        long version = db.number("CALL cfpq.watch.create('w', '*', 'a') YIELD version RETURN version");
        Database database = db.component(Database.class);
        database.stop();
        database.start();
        assertFalse(isListening(db));
        assertEquals(0, db.status("cacheBytes"));
        db.run("MATCH (n {id: 1}) CREATE (n)-[:a]->({id: 2})");
        assertEquals("0>1 1>2", pairs(db, "a"));
        assertRefused(() -> db.run("CALL cfpq.watch.changes('w', $v)", "v", version), "begin again from version 0");
        db.run("CALL cfpq.watch.create('w', '*', 'a')");
        assertRefused(() -> db.run("CALL cfpq.watch.changes('w', $v)", "v", version), "begin again from version 0");
    }

    @Test
    void aWatchAndTheCachedPropertiesAreOnlyForThoseWhoMayReadThem() {
        Graphs.create(db, "0-a-1, 1-secret-2");
        db.run("MATCH (n {id: 0}) SET n.salary = 5 CREATE (:Hidden)");
        Cypher ann = Restricted.as(db, Restricted.user(db, "ann", AccessMode.Static.READ));
        Cypher bob = Restricted.as(db, Restricted.colleague(db, "bob"));
        Cypher demoted = Restricted.as(db, Restricted.colleague(db, "ann"));
        assertEquals("0>0", pairs(ann, "({salary: 5})"));
        assertEquals("", pairs(bob, "({salary: 5})"));

        ann.run("CALL cfpq.watch.create('w', '*', '({salary: 5})')");
        assertEquals(List.of(), bob.run("CALL cfpq.watch.list()"));
        assertRefused(() -> bob.run("CALL cfpq.watch.drop('w')"), "no watch named");
        assertRefused(() -> bob.run("CALL cfpq.watch.create('w', '*', '({salary: 5})')"), "right");
        assertEquals(2, bob.number("CALL cfpq.watch.create('w', '*', '-->') YIELD count RETURN count"));
        Cypher outsider = Restricted.as(db, Restricted.outsider(db, "bob"));
        for (Cypher user : List.of(demoted, outsider)) {
            assertRefused(() -> user.run("CALL cfpq.watch.changes('w', 0)"), "right");
            assertRefused(() -> user.run("CALL cfpq.watch.refresh('w')"), "right");
            assertEquals(
                    Arrays.asList("w", null, null),
                    user.value("CALL cfpq.watch.drop('w') YIELD name, version, count RETURN [name, version, count]"));
        }
    }

    @Test
    void watchesAndTheirHistoryAreLimited() {
        Graphs.create(db, "0-a-1");
        long first = db.number("CALL cfpq.watch.create('w', '*', 'a') YIELD version RETURN version");
        for (int version = 1; version <= 101; version++) {
            db.run("MATCH (n {id: 0}) CREATE (n)-[:a]->()");
            assertEquals(1 + version, refreshedCount("w"));
        }
        assertEquals(
                100, db.run("CALL cfpq.watch.changes('w', $v)", "v", first + 1).size());
        assertRefused(() -> db.run("CALL cfpq.watch.changes('w', $v)", "v", first), "begin again from version 0");
        String many = "UNWIND range(1, 100) AS i CALL cfpq.watch.create('w' + i, [], 'a') YIELD count RETURN count";
        assertRefused(() -> db.run(many), "the limit is 100");
    }

    @Test
    void aRefreshThatFailsLeavesTheLastVersionWhole() {
        Graphs.create(db, "0-a-1");
        String grammar = "S -> a | -[:b {w: v}]-> -[:b {w: v}]-> -[:b {w: v}]->";
        long version = db.number("CALL cfpq.watch.create('w', '*', $g) YIELD version RETURN version", "g", grammar);
        // Each value of the variable is kept, and together they pass the limit.
        db.run(
                "MATCH (n {id: 1}) UNWIND range(1, 200) AS i CREATE (n)-[:b {w: $long + i}]->()",
                "long",
                "x".repeat(100_000));
        assertRefused(() -> refreshedCount("w"), "cfpq.memory.max");
        assertEquals(1, db.run("CALL cfpq.watch.changes('w', 0)").size());

        db.run("MATCH ()-[r:b]->() DELETE r");
        db.run("MATCH (n {id: 1}) CREATE (n)-[:a]->(n)");
        try (Transaction stopped = db.database().beginTx()) {
            Result refresh = stopped.execute("CALL cfpq.watch.refresh('w') YIELD count RETURN count");
            stopped.terminate();
            assertThrows(RuntimeException.class, refresh::next);
        }
        assertEquals(version, db.number("CALL cfpq.watch.list() YIELD version RETURN version"));
        assertEquals(2, refreshedCount("w"));
        assertEquals(1, db.run("CALL cfpq.watch.changes('w', $v)", "v", version).size());
    }

    private static long refreshedCount(String name) {
        return db.number("CALL cfpq.watch.refresh($name) YIELD count RETURN count", "name", name);
    }

    /** The drop waits for the caller, which holds a lock on the index, and whoever wants one next waits for the drop. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSearchThatWritesOutlastsADropOfTheLookupIndex(boolean isRestricted) {
        Graphs.create(db, Edge.chain(0, CHAIN, "a"));
        Object index = db.value("SHOW LOOKUP INDEXES YIELD name, entityType WHERE entityType <> 'NODE' RETURN name");
        assertTimeoutPreemptively(PATIENCE, () -> {
            CompletableFuture<?> drop;
            try (Transaction caller = begin(isRestricted)) {
                caller.execute("MATCH ()-[r:a]->() RETURN r LIMIT 1").next();
                Result rows = beginWriting(caller);
                drop = CompletableFuture.runAsync(() -> db.run("DROP INDEX " + index));
                await(
                        () -> !db.run("SHOW TRANSACTIONS WHERE status STARTS WITH 'Blocked'")
                                .isEmpty(),
                        () -> "The drop does not wait");
                assertEquals(CHAIN - 1, rows.stream().count());
            }
            drop.join();
        });
        db.run("CREATE LOOKUP INDEX types FOR ()-[r]-() ON EACH type(r)");
        db.run("CALL db.awaitIndexes()");
    }

    /** The default is so short that a transaction of the search's own would not live through a read. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSearchThatWritesHasTheClientsTimeout(boolean isRestricted) {
        Graphs.create(db, Edge.chain(0, CHAIN, "a"));
        try (Transaction caller = begin(isRestricted)) {
            Result rows = beginWriting(caller);
            with(
                    GraphDatabaseSettings.transaction_timeout,
                    Duration.ofMillis(1),
                    () -> assertEquals(CHAIN - 1, rows.stream().count()));
        }
    }

    @Test
    void aSearchThatWritesNeedsNoSecondTransaction() {
        Graphs.create(db, Edge.chain(0, CHAIN, "a"));
        try (Transaction caller = begin(false)) {
            Result rows = beginWriting(caller);
            with(
                    GraphDatabaseSettings.max_concurrent_transactions,
                    1,
                    () -> assertEquals(CHAIN - 1, rows.stream().count()));
        }
    }

    private static Transaction begin(boolean isRestricted) {
        SecurityContext user = isRestricted ? Restricted.outsider(db, "ann") : SecurityContext.AUTH_DISABLED;
        return db.database()
                .beginTransaction(
                        KernelTransaction.Type.EXPLICIT,
                        user,
                        ClientConnectionInfo.EMBEDDED_CONNECTION,
                        1,
                        TimeUnit.HOURS);
    }

    /** Takes the first row, and gives the end of the chain a relationship that the search must not follow. */
    private static Result beginWriting(Transaction caller) {
        Node last = (Node) Embedded.in(caller).value("MATCH (n) WHERE NOT (n)-->() RETURN n");
        Result rows = caller.execute(WRITING_SEARCH);
        rows.next();
        last.createRelationshipTo(caller.createNode(), RelationshipType.withName("a"));
        return rows;
    }

    private static <T> void with(Setting<T> setting, T value, Runnable work) {
        Config config = db.component(Database.class).getConfig();
        T before = config.get(setting);
        config.setDynamic(setting, value, "test");
        try {
            work.run();
        } finally {
            config.setDynamic(setting, before, "test");
        }
    }

    /** Each {@code x} row writes an {@code a} at a node of the chain that the search has yet to reach. */
    @Test
    void aSearchInsideAnotherStatementIgnoresWhatThatCommitsFromItsRows() throws Exception {
        db.component(GlobalProcedures.class).registerProcedure(Nesting.class);
        Graphs.create(db, Edge.chain(0, 900, "c"));
        db.run("MATCH (u {id: 0}), (v) WHERE v.id >= 800 CREATE (u)-[:x]->(v)");
        db.run("CREATE ()-[:a]->()");
        String inner = "MATCH (n {id: 0}) CALL cfpq.gll.getReachabilities(n, 'x | c+ a') YIELD second RETURN second";
        assertEquals(101, db.number("""
                CALL test.run($inner) YIELD value WITH value.second AS second
                CALL (second) { CREATE (second)-[:a]->() } IN TRANSACTIONS OF 1 ROW
                RETURN count(*)""", "inner", inner));
    }

    /** As {@code apoc.cypher.run} does. */
    public static final class Nesting {
        @Context
        public Transaction transaction;

        public record Row(Map<String, Object> value) {}

        @Procedure("test.run")
        public Stream<Row> run(@Name("statement") String statement) {
            return transaction.execute(statement).stream().map(Row::new);
        }
    }
}
