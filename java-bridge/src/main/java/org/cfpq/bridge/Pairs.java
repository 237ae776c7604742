package org.cfpq.bridge;

import org.cfpq.bridge.Protocol.Order;

/** The pairs of nodes that a matching path joins, found as they are asked for. Any thread may close it. */
public final class Pairs implements AutoCloseable {
    private final Search search;
    private final boolean hasVerdicts;
    private Reply rows;
    private long first;
    private long second;
    private boolean isCertain;

    public Pairs(Question question) {
        this(new Search(question, question.toWords(Order.PAIRS)), false);
    }

    private Pairs(Search search, boolean hasVerdicts) {
        this.search = search;
        this.hasVerdicts = hasVerdicts;
    }

    /** Those that one path may join while it matches all the grammars that {@link Grammar#combine} was given. */
    public static Pairs refined(Question question, boolean hasDistinctEnds) {
        return new Pairs(new Search(question, question.toWords(Order.REFINED).put(hasDistinctEnds)), true);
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
        if (!hasRows()) {
            return false;
        }
        first = rows.next();
        second = rows.next();
        isCertain = !hasVerdicts || rows.nextFlag();
        return true;
    }

    /** Takes the next pairs that are at hand, and returns how many. That is 0 only after the last. Not for a refinement. */
    public int next(long[] firsts, long[] seconds) {
        return hasRows() ? rows.nextPairs(firsts, seconds) : 0;
    }

    public long first() {
        return first;
    }

    public long second() {
        return second;
    }

    /** False if a refinement could only not rule the pair out. */
    public boolean isCertain() {
        return isCertain;
    }

    @Override
    public void close() {
        search.close();
    }

    private boolean hasRows() {
        while (rows == null || !rows.hasNext()) {
            rows = search.nextRows();
            if (rows == null) {
                return false;
            }
        }
        return true;
    }

    private static long number(Question question, int order) {
        try (Search search = new Search(question, question.toWords(order))) {
            return search.nextRows().next();
        }
    }
}
