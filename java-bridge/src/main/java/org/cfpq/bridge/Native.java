package org.cfpq.bridge;

/**
 * The entry points of the native library; {@code java-bridge/PROTOCOL.md} says what each takes and gives.
 *
 * <p>Messages in both directions are arrays of words, written by {@link Words} and read by {@link Reply}. A handle
 * is a pointer: its owner sees to it that it is freed once, and never under a running call.
 */
final class Native {
    private Native() {}

    /** Keeps its name and signature for ever, so that a library of any version can be asked. */
    static native String version();

    static native void configure(long memoryLimit, long cacheLimit, int java);

    static native long[] status();

    static native void forgetGraph(long graph);

    static native void followGraph(long graph, long from, long to, long[] words, int length);

    static native long evictions();

    static native long[] cachedGraphs();

    static native long[] nearest(long[] words, int length);

    static native long[] compile(long ticket, long[] words, int length);

    static native long[] combine(long[] words, int length);

    static native void stopCompiling(long ticket);

    static native long[] symbols(long grammar);

    static native long[] typeNames(long grammar);

    static native long[] propertyKeys(long grammar);

    static native long[] resolve(long grammar, int layout, long[] words, int length);

    static native long[] checkNames(long grammar, long[] words, int length);

    static native long[] explain(long grammar, long[] words, int length);

    static native void freeGrammar(long grammar);

    /** Opens a search and runs it to its first reply. */
    static native long[] open(long grammar, long[] words, int length);

    /** Hands over a part of an answer, and returns the bytes that the search then holds. */
    static native long supply(long search, long[] words, int length);

    /** Hands over the rest of an answer, and runs the search to its next reply. */
    static native long[] resume(long search, long[] words, int length);

    static native long[] followers(long search);

    static native void freeSearch(long search);

    static native long[] storedEnds(long[] words, int length);

    static native long[] newWatch(long grammar, long[] words, int length);

    /** Opens a search, as {@link #open} does. */
    static native long[] refreshWatch(long watch, long[] words, int length);

    /** Likewise. */
    static native long[] listChanges(long watch, long since);

    static native long[] watchStatus(long watch);

    static native void freeWatch(long watch);
}
