package org.cfpq.bridge;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongFunction;

/**
 * A standing query: the pairs of a grammar, which follow a graph's commits each time that it is refreshed.
 *
 * <p>The graph that it is given must read what is committed and nothing else. Any thread may use it, and close it.
 */
public final class Watch implements AutoCloseable {
    /** Changes reach back over so many versions. */
    public static final int HISTORY = 100;

    private static final long WAIT_MILLIS = 10;

    /** The highest version that a closed watch of this process has had. */
    private static final AtomicLong HIGHEST = new AtomicLong();

    /** As of a refresh, with the pairs that it added and removed. */
    public record Standing(long version, long count, long added, long removed) {}

    /** The last version, and the native memory that the watch holds. */
    public record Status(long version, long count, long bytes) {}

    private final Grammar grammar;
    private final List<String> propertyKeys;
    private final CommitLog.Reader commits;
    private final ReentrantLock refreshing = new ReentrantLock();

    /**
     * Versions count on from the microsecond of the watch's making. A refresh takes longer than that, so those of an
     * earlier watch are all lower, also after a restart.
     */
    private final long origin =
            HIGHEST.updateAndGet(highest -> Math.max(highest + 1, 1000 * System.currentTimeMillis()));

    private Status status;
    private long handle;

    /** It has no version until it is refreshed. Only the question's grammar, ends and fence count. */
    public Watch(Question question, CommitLog log) {
        grammar = question.grammar();
        propertyKeys = PropertyKeys.of(grammar);
        commits = log.newReader();
        Words words = question.putEnds(new Words()).put(HISTORY);
        handle = Native.newWatch(grammar.handle(), words.array(), words.length())[0];
        grammar.hold();
    }

    public List<String> propertyKeys() {
        return propertyKeys;
    }

    /** As of the last refresh that finished, even if its caller was stopped before it could be told. */
    public synchronized Status status() {
        if (handle != 0) {
            Reply reply = new Reply(Native.watchStatus(handle));
            status = new Status(origin + reply.next(), reply.next(), reply.next());
            HIGHEST.accumulateAndGet(status.version(), Math::max);
        }
        return status;
    }

    /** Catches up with every commit so far. If that fails, the last version stays, and the next call reads everything. */
    public Standing refresh(Graph graph, Host host) {
        awaitTurn(host);
        try {
            long goal = commits.goal();
            if (commits.hasReached(goal)) {
                Status last = status();
                return new Standing(last.version(), last.count(), 0, 0);
            }
            commits.await(goal, true, host);
            Standing standing = solve(commits.touchesUpTo(goal), graph, host);
            synchronized (this) {
                requireOpen();
                commits.moveTo(goal);
            }
            return standing;
        } catch (RuntimeException | Error e) {
            commits.leave();
            throw e;
        } finally {
            refreshing.unlock();
        }
    }

    /** The net difference from a version to the last. Version 0 is the empty answer. */
    public Changes changes(long since, Graph graph, Host host) {
        if (since != 0 && (since <= origin || since > status().version())) {
            throw new CfpqException("the watch has no version " + since
                    + ", which may be from before it was made anew; begin again from version 0");
        }
        return new Changes(open(watch -> Native.listChanges(watch, since == 0 ? 0 : since - origin), graph, host));
    }

    /** Searches that are open on it go on. */
    @Override
    public synchronized void close() {
        if (handle != 0) {
            status();
            long freed = handle;
            handle = 0;
            Native.freeWatch(freed);
            grammar.close();
            commits.leave();
        }
    }

    /** The touches are null if they are unknown. */
    private Standing solve(List<Touch> touches, Graph graph, Host host) {
        Words words = touches == null ? new Words().put(false) : Touch.put(touches, new Words().put(true));
        try (Search search = open(watch -> Native.refreshWatch(watch, words.array(), words.length()), graph, host)) {
            Reply row = search.nextRows();
            return new Standing(origin + row.next(), row.next(), row.next(), row.next());
        }
    }

    private synchronized Search open(LongFunction<long[]> opening, Graph graph, Host host) {
        requireOpen();
        Question question =
                new Question(grammar, null, null, Question.Fence.NONE, Question.Algorithm.AUTO, 0, graph, null, host);
        return new Search(question, () -> opening.apply(handle), null);
    }

    private void awaitTurn(Host host) {
        try {
            while (!refreshing.tryLock(WAIT_MILLIS, TimeUnit.MILLISECONDS)) {
                host.checkStop();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CfpqException("the refresh was interrupted");
        }
    }

    private void requireOpen() {
        if (handle == 0) {
            throw new CfpqException("the watch was dropped meanwhile");
        }
    }

    /** Pairs that were added or removed, listed as they are asked for. Any thread may close it. */
    public static final class Changes implements AutoCloseable {
        /** The nodes may be gone. */
        public record Change(long first, long second, boolean isAdded) {}

        private final Search search;
        private Reply rows;

        private Changes(Search search) {
            this.search = search;
        }

        /** Null after the last. */
        public Change next() {
            while (rows == null || !rows.hasNext()) {
                rows = search.nextRows();
                if (rows == null) {
                    return null;
                }
            }
            return new Change(rows.next(), rows.next(), rows.nextFlag());
        }

        @Override
        public void close() {
            search.close();
        }
    }
}
