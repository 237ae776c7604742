package org.cfpq.neo4j;

import java.util.function.BiFunction;
import org.cfpq.bridge.Pairs;
import org.neo4j.graphdb.Node;

/** The rows of {@code getReachabilities} and {@code refineReachabilities}. */
final class PairRows<T> implements Caller.RowSource<T> {
    private final Store store;
    private final Pairs pairs;
    private final BiFunction<Node, Node, T> row;

    // Pairs come in runs that share their first node.
    private long firstId = -1;
    private Node first;

    private PairRows(Store store, Pairs pairs, BiFunction<Node, Node, T> row) {
        this.store = store;
        this.pairs = pairs;
        this.row = row;
    }

    static PairRows<Rows.Pair> plain(Call call) {
        return new PairRows<>(call.store(), new Pairs(call.question()), Rows.Pair::new);
    }

    static PairRows<Rows.RefinedPair> refined(Call call) {
        Pairs pairs = Pairs.refined(call.question(), call.config().distinctEnds());
        return new PairRows<>(call.store(), pairs, (from, to) -> new Rows.RefinedPair(from, to, pairs.isCertain()));
    }

    @Override
    public T next() {
        while (pairs.next()) {
            if (pairs.first() != firstId) {
                firstId = pairs.first();
                first = store.node(firstId);
            }
            Node second = store.node(pairs.second());
            if (first != null && second != null) {
                return row.apply(first, second);
            }
        }
        return null;
    }

    @Override
    public void close() {
        pairs.close();
    }
}
