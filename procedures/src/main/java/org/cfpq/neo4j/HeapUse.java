package org.cfpq.neo4j;

import org.cfpq.bridge.Host;

/** Books the heap that a large row takes while it is built, and lets the host stop the building. */
final class HeapUse {
    /** A node or relationship, its slot in a list, and Neo4j's wrapper around it. */
    static final long ENTITY = 72;

    /** A map of a few entries, and Neo4j's copy of it. */
    static final long SMALL_MAP = 600;

    private static final long STEP = 64 << 10;

    private final Host host;
    private long booked;
    private long unbooked;

    HeapUse(Host host) {
        this.host = host;
    }

    void add(long bytes) {
        unbooked += bytes;
        if (unbooked >= STEP) {
            host.checkStop();
            host.book(unbooked);
            booked += unbooked;
            unbooked = 0;
        }
    }

    void release() {
        if (booked > 0) {
            host.book(-booked);
        }
        booked = 0;
        unbooked = 0;
    }
}
