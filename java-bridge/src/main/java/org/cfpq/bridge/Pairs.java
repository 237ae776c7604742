package org.cfpq.bridge;

import org.cfpq.bridge.Protocol.Order;

/** The pairs of nodes that a matching path joins, found as they are asked for. Any thread may close it. */
public final class Pairs implements AutoCloseable {
    private final Search search;
    private Reply rows;
    private long first;
    private long second;

    public Pairs(Question question) {
        search = new Search(question, question.toWords(Order.PAIRS));
    }

    public static long count(Question question) {
        return number(question, Order.COUNT);
    }

    /** Whether there is a pair. The search ends at the first. */
    public static boolean exist(Question question) {
        return number(question, Order.ANY_PAIR) != 0;
    }

    /** Moves to the next pair, if there is one. */
    public boolean next() {
        while (rows == null || !rows.hasNext()) {
            rows = search.nextRows();
            if (rows == null) {
                return false;
            }
        }
        first = rows.next();
        second = rows.next();
        return true;
    }

    public long first() {
        return first;
    }

    public long second() {
        return second;
    }

    @Override
    public void close() {
        search.close();
    }

    private static long number(Question question, int order) {
        try (Search search = new Search(question, question.toWords(order))) {
            return search.nextRows().next();
        }
    }
}
