package org.cfpq.spark;

import java.io.ByteArrayOutputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The facts that a partition has stored, by key. It never changes: a round's log shares the older runs of the one
 * before. Runs of like size are merged, so a round costs what it adds, and a key is looked for in few runs.
 */
final class FactLog implements Serializable {
    private static final long serialVersionUID = 1L;

    static final FactLog EMPTY = new FactLog(new Run[0]);

    /** Well below what an array can hold. */
    private static final int MOST_RUN_BYTES = 1 << 28;

    private static final byte[] NOTHING = {};

    private final Run[] runs;

    private FactLog(Run[] runs) {
        this.runs = runs;
    }

    byte[] read(long key) {
        byte[] all = NOTHING;
        for (Run run : runs) {
            int at = Arrays.binarySearch(run.keys, key);
            if (at >= 0) {
                int length = run.length(at);
                all = Arrays.copyOf(all, all.length + length);
                System.arraycopy(run.facts, run.starts[at], all, all.length - length, length);
            }
        }
        return all;
    }

    long bytes() {
        return Arrays.stream(runs).mapToLong(Run::bytes).sum();
    }

    /** Takes one round's facts, in the order of their keys. */
    final class Appender {
        private final List<Run> all = new ArrayList<>(List.of(runs));
        private RunBuilder last = new RunBuilder();

        void add(long key, byte[] facts) {
            if (last.facts.size() >= MOST_RUN_BYTES) {
                endRun();
            }
            last.add(key, facts, 0, facts.length);
        }

        FactLog finish() {
            endRun();
            return new FactLog(all.toArray(new Run[0]));
        }

        private void endRun() {
            Run run = last.build();
            last = new RunBuilder();
            while (!all.isEmpty() && all.get(all.size() - 1).bytes() <= Math.min(MOST_RUN_BYTES, 2 * run.bytes())) {
                run = merge(all.remove(all.size() - 1), run);
            }
            if (run.keys.length > 0) {
                all.add(run);
            }
        }
    }

    private static Run merge(Run left, Run right) {
        RunBuilder both = new RunBuilder();
        for (int inLeft = 0, inRight = 0; inLeft < left.keys.length || inRight < right.keys.length; ) {
            boolean isLeftNext = inRight == right.keys.length
                    || (inLeft < left.keys.length && left.keys[inLeft] <= right.keys[inRight]);
            Run run = isLeftNext ? left : right;
            int at = isLeftNext ? inLeft++ : inRight++;
            both.add(run.keys[at], run.facts, run.starts[at], run.length(at));
        }
        return both.build();
    }

    private static final class Run implements Serializable {
        private static final long serialVersionUID = 1L;

        /** Sorted and distinct. */
        final long[] keys;

        final int[] starts;
        final byte[] facts;

        Run(long[] keys, int[] starts, byte[] facts) {
            this.keys = keys;
            this.starts = starts;
            this.facts = facts;
        }

        int length(int at) {
            return (at + 1 < starts.length ? starts[at + 1] : facts.length) - starts[at];
        }

        long bytes() {
            return facts.length + (long) keys.length * (Long.BYTES + Integer.BYTES);
        }
    }

    private static final class RunBuilder {
        final ByteArrayOutputStream facts = new ByteArrayOutputStream();
        private long[] keys = new long[16];
        private int[] starts = new int[16];
        private int size;

        void add(long key, byte[] from, int start, int length) {
            if (size == 0 || keys[size - 1] != key) {
                if (size == keys.length) {
                    keys = Arrays.copyOf(keys, 2 * size);
                    starts = Arrays.copyOf(starts, 2 * size);
                }
                keys[size] = key;
                starts[size++] = facts.size();
            }
            facts.write(from, start, length);
        }

        Run build() {
            return new Run(Arrays.copyOf(keys, size), Arrays.copyOf(starts, size), facts.toByteArray());
        }
    }
}
