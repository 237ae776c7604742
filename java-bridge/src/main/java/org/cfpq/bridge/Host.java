package org.cfpq.bridge;

/** Whoever runs a search. It ends the search by throwing from either method. */
public interface Host {
    /** Called every few milliseconds of work, and while a grammar compiles also from another thread. */
    void checkStop();

    /** Told of each change in the bytes that a search holds, and never after the search is closed. */
    void book(long change);

    /** A limit on each of its searches, in place of the one that the searches of the process share; or null. */
    default Limit limit() {
        return null;
    }

    /** The setting is what an error tells the user to raise. */
    record Limit(long bytes, String setting) {}
}
