package org.cfpq.bench;

import java.util.List;
import java.util.Map;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** A procedure that searches nothing and yields rows by the cheapest means: what Neo4j charges any plugin. */
public final class Floor {
    private static long rows;
    private static long calls;
    private static long callsMade;
    private static long nodeCount;

    @Context
    public Transaction transaction;

    public record Pair(Node first, Node second) {}

    /** The next {@code calls} calls yield {@code rows} rows between them. */
    static void expect(long rows, long calls, long nodeCount) {
        Floor.rows = rows;
        Floor.calls = calls;
        Floor.nodeCount = nodeCount;
        callsMade = 0;
    }

    private static long nextShare() {
        long call = callsMade++;
        return rows * (call + 1) / calls - rows * call / calls;
    }

    @Procedure("bench.floor")
    public Stream<Pair> floor(
            @Name("nodes") Object nodes,
            @Name("grammar") String grammar,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        long share = nextShare();
        long start = ((Node) ((List<?>) nodes).get(0)).hashCode();
        InternalTransaction entities = (InternalTransaction) transaction;
        return StreamSupport.stream(
                new Spliterators.AbstractSpliterator<Pair>(share, Spliterator.NONNULL) {
                    private long row;

                    @Override
                    public boolean tryAdvance(Consumer<? super Pair> action) {
                        if (row == share) {
                            return false;
                        }
                        long scattered = (start + 7919 * ++row) % nodeCount;
                        action.accept(new Pair(entities.newNodeEntity(start), entities.newNodeEntity(scattered)));
                        return true;
                    }
                },
                false);
    }
}
