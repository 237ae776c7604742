package org.cfpq.harness;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.dbms.api.DatabaseManagementServiceBuilder;
import org.neo4j.graphdb.Transaction;
import org.neo4j.kernel.internal.GraphDatabaseAPI;

/** Neo4j inside this JVM. Each one loads its plugins in a class loader of its own. */
public final class Embedded implements Cypher, AutoCloseable {
    private final Home home;
    private final DatabaseManagementService service;

    public Embedded(Home home) throws IOException {
        this.home = home;
        service = new DatabaseManagementServiceBuilder(home.root())
                .loadPropertiesFromFile(home.writeSettings(Release.OLDEST))
                .build();
    }

    /** Runs statements in a transaction that stays open. */
    public static Cypher in(Transaction transaction) {
        return (statement, parameters) ->
                transaction.execute(statement, parameters).stream().toList();
    }

    public GraphDatabaseAPI database() {
        return (GraphDatabaseAPI) service.database(GraphDatabaseSettings.DEFAULT_DATABASE_NAME);
    }

    /** One of the database's internal parts. */
    public <T> T component(Class<T> type) {
        return database().getDependencyResolver().resolveDependency(type);
    }

    @Override
    public List<Map<String, Object>> execute(String statement, Map<String, Object> parameters) {
        return database()
                .executeTransactionally(
                        statement, parameters, result -> result.stream().toList());
    }

    @Override
    public void close() throws IOException {
        service.shutdown();
        home.release();
    }
}
