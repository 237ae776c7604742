package org.cfpq.bridge;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;

/**
 * What one graph's recent commits have touched, by commit id.
 *
 * <p>A {@link Reader} is at some id, and learns the touches up to a later one only if every id in between was reported.
 * Otherwise it learns that they are unknown. So a report that is late, lost or let go costs time, and never an answer.
 *
 * <p>Reports are asked for only while some reader can use them. Making one takes no lock and never waits.
 */
public final class CommitLog {
    /** The most touches that are kept. A commit with more is unknown. */
    public static final int CAPACITY = 1 << 18;

    /** What keeping a commit costs, in touches. */
    private static final int COMMIT_WEIGHT = 3;

    /** The id of a reader that follows nothing. */
    private static final long NOWHERE = -1;

    /** How long an impatient reader waits for one commit, in all of its calls together. */
    private static final long BRIEFLY = TimeUnit.MILLISECONDS.toNanos(10);

    /** A commit that is complete and still not reported after so long is taken for lost. */
    private static final long LOST = TimeUnit.SECONDS.toNanos(1);

    private static final long NAP = TimeUnit.MICROSECONDS.toNanos(50);

    /** The graph's commits. Their ids count up without gaps. */
    public interface Source {
        /** A commit takes its id before anything of it can be read. */
        long lastBegun();

        /** All of this commit, and of every earlier one, can be read. */
        long lastComplete();

        /** Switches the reports on or off. Calls alternate, and do not overlap. */
        void report(boolean wanted);
    }

    private record Delay(long id, long since) {}

    private final Source source;
    private final ConcurrentSkipListMap<Long, Touch[]> commits = new ConcurrentSkipListMap<>();
    private final AtomicLong weight = new AtomicLong();

    /** The commits up to this one have been let go. */
    private final AtomicLong floor = new AtomicLong(NOWHERE);

    private final AtomicInteger awaitedReports = new AtomicInteger();
    private final AtomicLong readsBegun = new AtomicLong();
    private final AtomicLong readsEnded = new AtomicLong();

    /** Guards the readers' ids and the switching of reports. */
    private final ReentrantLock lock = new ReentrantLock();

    private final Set<Reader> readers = new HashSet<>();
    private volatile boolean reporting;
    private volatile Delay delay = new Delay(NOWHERE, 0);

    public CommitLog(Source source) {
        this.source = source;
    }

    /** A transaction is about to commit. {@link #end} must follow. The result is for {@link #hasOverlappedRead}. */
    public long begin() {
        awaitedReports.incrementAndGet();
        return readsEnded.get();
    }

    /** Whether anything that will be kept was being read at some time since that call of {@link #begin}. */
    public boolean hasOverlappedRead(long begun) {
        return readsBegun.get() > begun;
    }

    /** Reports a complete commit. The touches are null if they are unknown. */
    public void report(long id, List<Touch> touches) {
        if (touches != null && touches.size() < CAPACITY) {
            commits.put(id, touches.toArray(new Touch[0]));
            if (weight.addAndGet(COMMIT_WEIGHT + (long) touches.size()) <= CAPACITY) {
                return;
            }
        } else {
            letGo(id);
        }
        for (Map.Entry<Long, Touch[]> oldest = commits.firstEntry();
                oldest != null && weight.get() > CAPACITY;
                oldest = commits.firstEntry()) {
            letGo(oldest.getKey());
        }
        // If a reader has the lock, a later commit will find the log full too.
        if (lock.tryLock()) {
            try {
                stopUnlessRead();
            } finally {
                lock.unlock();
            }
        }
    }

    /** The transaction has been reported, or never will be. */
    public void end() {
        awaitedReports.decrementAndGet();
    }

    /** Reading begins of what some reader will keep. {@link #endRead} must follow. */
    public void beginRead() {
        readsBegun.incrementAndGet();
    }

    public void endRead() {
        readsEnded.incrementAndGet();
    }

    public Reader newReader() {
        return new Reader();
    }

    private void letGo(long id) {
        floor.accumulateAndGet(id, Math::max);
        for (Long old : commits.headMap(id, true).keySet()) {
            Touch[] touches = commits.remove(old);
            weight.addAndGet(touches == null ? 0 : -(COMMIT_WEIGHT + touches.length));
        }
    }

    private void stopUnlessRead() {
        if (reporting && readers.stream().allMatch(reader -> reader.at < floor.get())) {
            reporting = false;
            source.report(false);
            letGo(source.lastBegun());
        }
    }

    private void locked(Runnable work) {
        lock.lock();
        try {
            work.run();
        } finally {
            lock.unlock();
        }
    }

    /** The time since any reader first had to wait for this commit. */
    private long delayOf(long id) {
        Delay known = delay;
        if (known.id() != id) {
            known = new Delay(id, System.nanoTime());
            delay = known;
        }
        return System.nanoTime() - known.since();
    }

    /** A place in the log. It begins nowhere, where everything is unknown. */
    public final class Reader {
        private volatile long at = NOWHERE;

        private Reader() {}

        /** The id that a reader must reach to have all that was committed before this call. */
        public long goal() {
            return source.lastBegun();
        }

        public long at() {
            return at;
        }

        public boolean hasReached(long goal) {
            return at >= goal && reporting;
        }

        /**
         * Waits until the commits up to {@code goal} are complete, and no report of them is still to be expected.
         * Returns false if it is not {@code patient} and that takes more than a moment.
         */
        public boolean await(long goal, boolean patient, Host host) {
            if (!reporting) {
                locked(this::startReports);
            }
            long reported = at;
            while (true) {
                // In this order: a commit is complete before it is reported, and reported before it ends.
                long complete = source.lastComplete();
                boolean isQuiet = awaitedReports.get() == 0;
                reported = Math.max(reported, at);
                while (reported < goal && commits.containsKey(reported + 1)) {
                    reported++;
                }
                if (reported >= goal) {
                    return true;
                }
                boolean isComplete = complete >= goal;
                if (isComplete && (isQuiet || at == NOWHERE || at < floor.get())) {
                    return true;
                }
                long waited = delayOf(isComplete ? reported + 1 : complete + 1);
                if (isComplete && waited > LOST) {
                    return true;
                } else if (!patient && waited > BRIEFLY) {
                    return false;
                }
                host.checkStop();
                LockSupport.parkNanos(NAP + waited / 16 % BRIEFLY);
            }
        }

        /** The touches of the commits from here to {@code goal}, in their order, or null if any are unknown. */
        public List<Touch> touchesUpTo(long goal) {
            long from = at;
            if (from == NOWHERE) {
                return null;
            }
            List<Touch> touches = new ArrayList<>();
            for (long id = from + 1; id <= goal; id++) {
                Touch[] ofCommit = commits.get(id);
                if (ofCommit == null) {
                    return null;
                }
                touches.addAll(List.of(ofCommit));
            }
            return touches;
        }

        /** What the reader keeps is now no older than this complete commit. */
        public void moveTo(long id) {
            locked(() -> {
                at = Math.max(at, id);
                readers.add(this);
                startReports();
                long useful = floor.get();
                readers.stream()
                        .mapToLong(reader -> reader.at)
                        .filter(place -> place >= useful)
                        .min()
                        .ifPresent(CommitLog.this::letGo);
            });
        }

        /** The reader keeps nothing any more, and is nowhere again. */
        public void leave() {
            locked(() -> {
                at = NOWHERE;
                readers.remove(this);
                stopUnlessRead();
            });
        }

        private void startReports() {
            if (!reporting) {
                source.report(true);
                reporting = true;
            }
        }
    }
}
