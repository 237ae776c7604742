package org.cfpq.harness;

import java.util.List;
import java.util.Map;
import org.neo4j.driver.AuthToken;
import org.neo4j.driver.AuthTokens;
import org.neo4j.driver.Config;
import org.neo4j.driver.Driver;
import org.neo4j.driver.GraphDatabase;
import org.neo4j.driver.Logging;
import org.neo4j.driver.Record;
import org.neo4j.driver.Session;
import org.neo4j.driver.SimpleQueryRunner;

/** A server, reached through the official driver. */
public final class Bolt implements Cypher, AutoCloseable {
    private final Driver driver;

    public Bolt(String uri) {
        this(uri, AuthTokens.none());
    }

    public Bolt(String uri, AuthToken credentials) {
        Config config = Config.builder()
                .withTelemetryDisabled(true)
                .withLogging(Logging.none())
                .build();
        driver = GraphDatabase.driver(uri, credentials, config);
    }

    /** Runs statements in a session, or in a transaction that stays open. */
    public static Cypher in(SimpleQueryRunner runner) {
        return (statement, parameters) -> runner.run(statement, parameters).list(Record::asMap);
    }

    public Session session() {
        return driver.session();
    }

    @Override
    public List<Map<String, Object>> execute(String statement, Map<String, Object> parameters) {
        try (Session session = session()) {
            return in(session).execute(statement, parameters);
        }
    }

    @Override
    public void close() {
        driver.close();
    }
}
