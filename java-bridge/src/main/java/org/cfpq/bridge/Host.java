package org.cfpq.bridge;

/** Whoever runs a search. It ends the search by throwing from either method. */
public interface Host {
    /** Called every few milliseconds of work, and while a grammar compiles also from another thread. */
    void checkStop();

    /** Told of each change in the bytes that a search holds, and never after the search is closed. */
    void book(long change);
}
