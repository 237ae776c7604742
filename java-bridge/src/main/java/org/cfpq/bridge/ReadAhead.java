package org.cfpq.bridge;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;

/**
 * The rows that a small search is sure to ask for next. Each level of it would otherwise be a round trip to the engine.
 *
 * <p>Sets of terminals are bits, by their numbers.
 */
final class ReadAhead {
    /** Past so many nodes the levels are wide enough to pay for their trips, and a caller may want no more rows. */
    private static final int MOST_NODES = 256;

    private static final class Visit {
        final long node;
        long read;
        long due;

        Visit(long node) {
            this.node = node;
        }
    }

    private final Map<Long, Visit> visits = new HashMap<>(64);
    private final Queue<Visit> queue = new ArrayDeque<>();
    private Visit current;

    boolean isSpent() {
        return visits.size() >= MOST_NODES;
    }

    /** The search has asked for this row. */
    void asked(long node, Terminal terminal) {
        if (terminal.number < Long.SIZE) {
            visits.computeIfAbsent(node, Visit::new).read |= 1L << terminal.number;
        }
    }

    /** A step of the terminal leads to the node. */
    void reached(long node, Terminal terminal) {
        long followers = terminal.followers;
        if (followers > 0 && !isSpent()) {
            Visit visit = visits.computeIfAbsent(node, Visit::new);
            if (visit.due == 0 && (followers & ~visit.read) != 0) {
                queue.add(visit);
            }
            visit.due |= followers & ~visit.read;
        }
    }

    /** Moves to the next node, and returns the terminals to read there. There are none after the last. */
    long next() {
        long terminals = 0;
        while (terminals == 0 && !queue.isEmpty()) {
            current = queue.remove();
            terminals = current.due & ~current.read;
            current.read |= terminals;
            current.due = 0;
        }
        return terminals;
    }

    long node() {
        return current.node;
    }
}
