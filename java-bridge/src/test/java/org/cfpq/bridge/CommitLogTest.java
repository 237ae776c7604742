package org.cfpq.bridge;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The reports that a real database makes too seldom to be caught at it: late, out of order, and never. */
class CommitLogTest implements CommitLog.Source, Host {
    private final CommitLog log = new CommitLog(this);
    private long begun = 10;
    private long complete = 10;
    private boolean reporting;

    @Override
    public long lastBegun() {
        return begun;
    }

    @Override
    public long lastComplete() {
        return complete;
    }

    @Override
    public void report(boolean wanted) {
        assertEquals(!reporting, wanted);
        reporting = wanted;
    }

    @Override
    public void checkStop() {}

    @Override
    public void book(long change) {}

    private static Touch at(long node) {
        return new Touch(Touch.What.CREATED, node);
    }

    private CommitLog.Reader reader() {
        CommitLog.Reader reader = log.newReader();
        assertTrue(reader.await(begun, false, this));
        assertNull(reader.touchesUpTo(begun));
        reader.moveTo(begun);
        return reader;
    }

    private void commit(List<Touch> touches) {
        complete = ++begun;
        log.report(begun, touches);
    }

    @Test
    void aReaderWaitsForALateReportAndGetsAllInOrder() {
        CommitLog.Reader reader = reader();
        log.begin();
        begun = 12;
        log.report(12, List.of(at(2)));
        assertFalse(reader.await(12, false, this));
        complete = 12;
        log.report(11, List.of(at(1)));
        log.end();
        assertTrue(reader.await(12, false, this));
        assertEquals(List.of(at(1), at(2)), reader.touchesUpTo(12));
    }

    @Test
    void aCommitThatIsNeverReportedMakesTheRestUnknown() {
        CommitLog.Reader reader = reader();
        complete = ++begun;
        commit(List.of(at(1)));
        assertTrue(reader.await(12, false, this));
        assertNull(reader.touchesUpTo(12));

        // Even while some transaction never ends its commit.
        log.begin();
        assertTrue(reader.await(12, true, this));
        assertNull(reader.touchesUpTo(12));
    }

    @Test
    void aFullLogLosesTheSlowReaderAndStopsWithTheLast() {
        CommitLog.Reader slow = reader();
        CommitLog.Reader quick = reader();
        List<Touch> third = Collections.nCopies(CommitLog.CAPACITY / 3, at(1));
        for (int round = 0; round < 3; round++) {
            commit(third);
            assertEquals(third, quick.touchesUpTo(begun));
            quick.moveTo(begun);
        }
        assertNull(slow.touchesUpTo(begun));
        assertTrue(reporting);
        for (int round = 0; round < 3; round++) {
            commit(third);
        }
        assertNull(quick.touchesUpTo(begun));
        assertFalse(reporting);
    }
}
