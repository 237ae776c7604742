package org.cfpq.neo4j.cypher;

import java.util.Map;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.cfpq.bridge.Host;
import org.neo4j.graphdb.QueryExecutionException;
import org.neo4j.graphdb.Result;
import org.neo4j.graphdb.Transaction;
import org.neo4j.kernel.api.exceptions.Status;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import org.neo4j.procedure.TerminationGuard;
import org.neo4j.procedure.UserFunction;

/** Statements with openCypher's path patterns. Neo4j makes an instance for each call. */
public class CypherProcedures {
    private static final String STATEMENT = "Cypher, which may have PATH PATTERN and -/ ... /->.";

    @Context
    public Transaction transaction;

    @Context
    public TerminationGuard guard;

    public record Row(
            @Description("A row of the statement, by column.")
            Map<String, Object> value) {}

    @Procedure(name = "cfpq.cypher.run", mode = Mode.READ)
    @Description("Runs a reading statement that has openCypher's path patterns, and streams its rows.")
    @NotThreadSafe
    public Stream<Row> run(
            @Name(value = "statement", description = STATEMENT) String statement,
            @Name(value = "params", defaultValue = "{}", description = "The values of the statement's parameters.")
                    Map<String, Object> params) {
        Result result;
        try {
            result = translation(statement).run(transaction, params == null ? Map.of() : params);
        } catch (QueryExecutionException e) {
            throw unwrapped(e);
        }
        Spliterator<Row> rows = new Spliterators.AbstractSpliterator<>(Long.MAX_VALUE, Spliterator.NONNULL) {
            @Override
            public boolean tryAdvance(Consumer<? super Row> action) {
                Row row;
                try {
                    row = result.hasNext() ? new Row(result.next()) : null;
                } catch (QueryExecutionException e) {
                    throw unwrapped(e);
                }
                if (row != null) {
                    action.accept(row);
                }
                return row != null;
            }
        };
        return StreamSupport.stream(rows, false).onClose(result::close);
    }

    @UserFunction(name = "cfpq.cypher.translate")
    @Description("The plain Cypher that cfpq.cypher.run would run for a statement.")
    @NotThreadSafe
    public String translate(@Name(value = "statement", description = STATEMENT) String statement) {
        return statement == null ? null : translation(statement).cypher;
    }

    /** Neo4j gives the client the status of what a procedure throws, and drivers decide by that whether to retry. */
    private RuntimeException unwrapped(QueryExecutionException failure) {
        guard.check();
        for (Throwable cause = failure.getCause(); cause != null; cause = cause.getCause()) {
            if (cause instanceof Status.HasStatus && cause instanceof RuntimeException withStatus) {
                return withStatus;
            }
        }
        return failure;
    }

    private Translation translation(String statement) {
        return Translation.of(statement, new Host() {
            @Override
            public void checkStop() {
                guard.check();
            }

            @Override
            public void book(long change) {
                // Only a search books memory.
            }
        });
    }
}
