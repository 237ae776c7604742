package org.cfpq.bench;

import java.util.function.LongSupplier;

/** The best time of a statement, and the number that it returned. */
record Timing(double millis, long result) {
    private static final int MOST_RUNS = 6;
    private static final double ENOUGH_MILLIS = 1200;

    static Timing once(LongSupplier statement) {
        long start = System.nanoTime();
        long result = statement.getAsLong();
        return new Timing((System.nanoTime() - start) / 1e6, result);
    }

    /** The best of six runs, or of fewer if they are slow. */
    static Timing best(LongSupplier statement) {
        Timing best = once(statement);
        double spent = best.millis;
        for (int run = 1; run < MOST_RUNS && spent < ENOUGH_MILLIS; run++) {
            Timing next = once(statement).agreeing(best.result, "a repeat");
            spent += next.millis;
            best = next.millis < best.millis ? next : best;
        }
        return best;
    }

    /** The same after a run that fills the caches. */
    static Timing warm(LongSupplier statement) {
        long expected = statement.getAsLong();
        return best(statement).agreeing(expected, "the warm run");
    }

    /** A time is worthless without the right answer. */
    Timing agreeing(long expected, String who) {
        if (result != expected) {
            throw new IllegalStateException(who + " gave " + result + ", not " + expected);
        }
        return this;
    }
}
