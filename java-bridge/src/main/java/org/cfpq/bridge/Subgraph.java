package org.cfpq.bridge;

import java.util.function.LongConsumer;
import org.cfpq.bridge.Protocol.Order;

/** The nodes and edges that lie on some matching path. */
public final class Subgraph {
    private Subgraph() {}

    /** Visits each of them once. */
    public static void visit(Question question, LongConsumer nodes, LongConsumer edges) {
        try (Search search = new Search(question, question.toWords(Order.SUBGRAPH))) {
            for (Reply rows = search.nextRows(); rows != null; rows = search.nextRows()) {
                while (rows.hasNext()) {
                    long id = rows.next();
                    if (id >= 0) {
                        nodes.accept(id);
                    } else {
                        edges.accept(~id);
                    }
                }
            }
        }
    }
}
