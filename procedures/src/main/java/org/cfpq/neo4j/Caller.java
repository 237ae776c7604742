package org.cfpq.neo4j;

import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.cfpq.bridge.Host;
import org.neo4j.procedure.TerminationGuard;
import org.neo4j.procedure.memory.ProcedureMemory;
import org.neo4j.procedure.memory.ProcedureMemoryTracker;

/** The transaction that has called a procedure: it may stop the work, and is booked for it until this is closed. */
class Caller implements Host, AutoCloseable {
    private final TerminationGuard guard;
    private final ProcedureMemory memory;

    private ProcedureMemoryTracker tracker;
    private boolean closed;

    /** Rows that are made as they are asked for. */
    interface RowSource<T> extends AutoCloseable {
        /** The next row, or null after the last. */
        T next();

        @Override
        void close();
    }

    Caller(TerminationGuard guard, ProcedureMemory memory) {
        this.guard = guard;
        this.memory = memory;
    }

    /** Closing the stream, on any thread, closes the rows and this. */
    final <T> Stream<T> streamOf(RowSource<T> rows) {
        // Neo4j pulls from the stream's iterator, which is lazy only straight on top of a spliterator.
        Spliterator<T> each = new Spliterators.AbstractSpliterator<>(Long.MAX_VALUE, Spliterator.NONNULL) {
            @Override
            public boolean tryAdvance(Consumer<? super T> action) {
                T row = rows.next();
                if (row != null) {
                    action.accept(row);
                }
                return row != null;
            }
        };
        return StreamSupport.stream(each, false).onClose(() -> {
            try {
                rows.close();
            } finally {
                close();
            }
        });
    }

    @Override
    public final void checkStop() {
        guard.check();
    }

    @Override
    public final synchronized void book(long change) {
        if (closed) {
            return;
        }
        if (tracker == null) {
            tracker = memory.newTracker();
        }
        if (change > 0) {
            tracker.allocateHeap(change);
        } else {
            tracker.releaseHeap(-change);
        }
    }

    @Override
    public final synchronized void close() {
        if (!closed) {
            closed = true;
            release();
            if (tracker != null) {
                tracker.close();
            }
        }
    }

    /** Called once, as this is closed. */
    void release() {}
}
