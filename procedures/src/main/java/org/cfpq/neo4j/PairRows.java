package org.cfpq.neo4j;

import org.cfpq.bridge.Pairs;
import org.neo4j.graphdb.Node;

/** The rows of {@code getReachabilities}. */
final class PairRows implements Caller.RowSource<Rows.Pair> {
    private final Store store;
    private final Pairs pairs;

    // Pairs come in runs that share their first node.
    private long firstId = -1;
    private Node first;

    PairRows(Call call) {
        store = call.store();
        pairs = new Pairs(call.question());
    }

    @Override
    public Rows.Pair next() {
        while (pairs.next()) {
            if (pairs.first() != firstId) {
                firstId = pairs.first();
                first = store.node(firstId);
            }
            Node second = store.node(pairs.second());
            if (first != null && second != null) {
                return new Rows.Pair(first, second);
            }
        }
        return null;
    }

    @Override
    public void close() {
        pairs.close();
    }
}
