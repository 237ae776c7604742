package org.cfpq.neo4j;

import java.util.stream.Stream;
import org.cfpq.bridge.Engine;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import org.neo4j.procedure.UserFunction;

/** What an operator asks of the plugin. */
public class StatusProcedures {
    @Context
    public GraphDatabaseService database;

    @Context
    public Transaction transaction;

    @Procedure(name = "cfpq.status", mode = Mode.READ)
    @Description("Shows the plugin's version, how it reads the graph, and the native memory it holds in this server.")
    @NotThreadSafe
    public Stream<Rows.Status> status() {
        String access = GraphAccess.store(database, transaction).access();
        Engine.Status now = Engine.status();
        return Stream.of(
                new Rows.Status(Engine.version(), access, now.openQueries(), now.queryBytes(), now.cacheBytes()));
    }

    @UserFunction(name = "cfpq.version")
    @Description("The plugin's version.")
    @NotThreadSafe
    public String version() {
        return Engine.version();
    }
}
