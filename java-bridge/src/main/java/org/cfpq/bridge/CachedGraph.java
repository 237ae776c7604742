package org.cfpq.bridge;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** One graph's part of the shared cache. Searches bring it up to date as they begin, so commits never work for it. */
public final class CachedGraph implements AutoCloseable {
    private static final AtomicLong NUMBERS = new AtomicLong();
    private static final Set<CachedGraph> OPEN = ConcurrentHashMap.newKeySet();
    private static volatile long evictionsSeen;

    private final long number = NUMBERS.incrementAndGet();
    private final CommitLog.Reader commits;
    private boolean closed;

    public CachedGraph(CommitLog log) {
        commits = log.newReader();
        OPEN.add(this);
    }

    /** A version with every commit so far, or null if the cache cannot have one within a moment. */
    public Graph.Version version(Host host) {
        long goal = commits.goal();
        boolean isCurrent =
                commits.hasReached(goal) || (Engine.hasCache() && commits.await(goal, false, host) && follow(goal));
        return isCurrent ? new Graph.Version(number, goal) : null;
    }

    /** For a graph that will not be searched again. */
    @Override
    public synchronized void close() {
        closed = true;
        OPEN.remove(this);
        commits.leave();
        Engine.forget(number);
    }

    /** Stops following the graphs of which the cache has nothing left. */
    static void noticeEvictions() {
        long evictions = Native.evictions();
        if (evictions != evictionsSeen) {
            evictionsSeen = evictions;
            OPEN.forEach(CachedGraph::leaveIfEvicted);
        }
    }

    private synchronized void leaveIfEvicted() {
        if (Arrays.stream(Native.cachedGraphs()).noneMatch(cached -> cached == number)) {
            commits.leave();
        }
    }

    private synchronized boolean follow(long goal) {
        if (closed) {
            commits.leave();
            return false;
        }
        if (commits.at() < goal) {
            List<Touch> touches = commits.touchesUpTo(goal);
            if (touches == null) {
                Native.forgetGraph(number);
            } else {
                Words changes = Touch.put(touches, new Words());
                Native.followGraph(number, commits.at(), goal, changes.array(), changes.length());
            }
        }
        commits.moveTo(goal);
        return true;
    }
}
