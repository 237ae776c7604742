package org.cfpq.neo4j;

import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.cfpq.bridge.CfpqException;
import org.cfpq.bridge.Grammar;
import org.cfpq.bridge.Graph;
import org.cfpq.bridge.Host;
import org.cfpq.bridge.Question;
import org.neo4j.procedure.TerminationGuard;
import org.neo4j.procedure.memory.ProcedureMemory;
import org.neo4j.procedure.memory.ProcedureMemoryTracker;

/** One call of a procedure: it holds the grammar and the booked memory until its stream is closed, on any thread. */
final class Call implements Host, AutoCloseable {
    private final Config config;
    private final Store store;
    private final TerminationGuard guard;
    private final ProcedureMemory memory;
    private final Question question;

    private ProcedureMemoryTracker tracker;
    private boolean closed;

    /** Rows that are made as they are asked for. */
    interface RowSource<T> extends AutoCloseable {
        /** The next row, or null after the last. */
        T next();

        @Override
        void close();
    }

    Call(long[] starts, String text, Config config, Store store, TerminationGuard guard, ProcedureMemory memory) {
        if (text == null) {
            throw new CfpqException("`grammar` must be a string, but is null");
        }
        this.config = config;
        this.store = store;
        this.guard = guard;
        this.memory = memory;
        Grammar grammar = Grammar.of(text, config.start(), config.params(), store, this);
        try {
            if (config.strict()) {
                grammar.checkNames(store, this);
            }
            Graph.Version version = config.cache() ? store.version() : null;
            question = new Question(
                    grammar, starts, config.targets(), config.algorithm(), config.concurrency(), store, version, this);
        } catch (RuntimeException | Error e) {
            grammar.close();
            throw e;
        }
    }

    Config config() {
        return config;
    }

    Store store() {
        return store;
    }

    Question question() {
        return question;
    }

    <T> Stream<T> stream(Function<Call, RowSource<T>> open) {
        RowSource<T> rows = closingOnFailure(open);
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

    <T> Stream<T> oneRow(Function<Call, T> compute) {
        return Stream.of(closingOnFailure(compute)).onClose(this::close);
    }

    @Override
    public void checkStop() {
        guard.check();
    }

    @Override
    public synchronized void book(long change) {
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
    public synchronized void close() {
        if (!closed) {
            closed = true;
            question.grammar().close();
            if (tracker != null) {
                tracker.close();
            }
        }
    }

    private <T> T closingOnFailure(Function<Call, T> work) {
        try {
            return work.apply(this);
        } catch (RuntimeException | Error e) {
            close();
            throw e;
        }
    }
}
