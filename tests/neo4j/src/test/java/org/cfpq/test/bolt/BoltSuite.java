package org.cfpq.test.bolt;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.util.Map;
import org.cfpq.harness.Bolt;
import org.cfpq.harness.Graphs;
import org.cfpq.harness.Home;
import org.cfpq.harness.Release;
import org.cfpq.harness.Server;
import org.cfpq.test.Checks;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.neo4j.driver.AuthTokens;

/**
 * The base of the tests that need nothing but a Bolt address: CFPQ_BOLT_URI, or else a server started for this JVM.
 *
 * <p>Each test starts on an empty database, and must leave no query open and no byte booked.
 */
@Tag("bolt")
abstract class BoltSuite {
    /** The value of {@code graphAccess} that the server is meant to have. */
    static final String ACCESS = System.getenv().getOrDefault("CFPQ_EXPECTED_ACCESS", "kernel");

    static Bolt db;

    private static String uri = System.getenv("CFPQ_BOLT_URI");

    @BeforeAll
    static void connectOnce() throws IOException, InterruptedException {
        if (uri == null) {
            uri = new Server(Release.OLDEST, Home.temporary(), Server.SHORT_LIVED, Map.of()).uri();
        }
        if (db == null) {
            Bolt connection = connect();
            assertEquals(
                    0,
                    connection.number("MATCH (n) RETURN count(n)"),
                    "These tests delete every node, so they refuse a database that has any");
            db = connection;
        }
    }

    static Bolt connect() {
        String password = System.getenv("CFPQ_BOLT_PASSWORD");
        return password == null ? new Bolt(uri) : new Bolt(uri, AuthTokens.basic("neo4j", password));
    }

    @AfterEach
    void leaveNothing() throws InterruptedException {
        Graphs.clear(db);
        Checks.assertNothingLeft(db);
    }
}
