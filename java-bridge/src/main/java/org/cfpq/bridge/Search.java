package org.cfpq.bridge;

import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.cfpq.bridge.Protocol.ReplyKind;

/**
 * One native search. It works only while {@link #nextRows()} runs, and there reads what it lacks from the graph.
 *
 * <p>One thread at a time drives it; any thread may close it. Native calls are short and hold this object's lock, so
 * the handle cannot be freed under one.
 */
final class Search implements AutoCloseable {
    /** Most searches hold less than this and end at once; they are spared the bookkeeping. */
    private static final long UNBOOKED_BYTES = 64 << 10;

    private static final long BUSY_NANOS = 1_000_000;
    private static final long[] NO_WORDS = {};

    private final Question question;
    private final LongFunction<String> nodeNames;
    private Feeder feeder;
    private Reply unread;
    private boolean ended;

    private long handle;
    private long booked;
    private boolean closed;

    /**
     * Opens a search.
     *
     * @param nodeNames for an export, what to call a node
     */
    Search(Question question, Words opening, LongFunction<String> nodeNames) {
        this(question, () -> Native.open(question.grammar().handle(), opening.array(), opening.length()), nodeNames);
    }

    /** The same with another native call that opens one. */
    Search(Question question, Supplier<long[]> opening, LongFunction<String> nodeNames) {
        this.question = question;
        this.nodeNames = nodeNames;
        question.host().checkStop();
        if (!question.grammar().hold()) {
            throw new IllegalStateException("the grammar is closed");
        }
        try {
            unread = new Reply(opening.get());
            handle = unread.next();
        } catch (RuntimeException | Error e) {
            question.grammar().close();
            throw e;
        }
    }

    Search(Question question, Words opening) {
        this(question, opening, null);
    }

    /** The next rows, in the order's own layout, or null after the last. There may be none in a batch. */
    Reply nextRows() {
        return nextRows(null);
    }

    /** The same for a partition's round, with what answers its requests for facts. */
    Reply nextRows(Function<Reply, Words> facts) {
        if (ended) {
            return null;
        }
        question.host().checkStop();
        Reply reply = unread != null ? unread : resume(NO_WORDS, 0);
        unread = null;
        Graph.Reader reader = null;
        try {
            while (true) {
                book(reply.next());
                int kind = reply.nextInt();
                if (kind == ReplyKind.ROWS || kind == ReplyKind.LAST_ROWS) {
                    ended = kind == ReplyKind.LAST_ROWS;
                    if (ended) {
                        free();
                    }
                    return reply;
                }
                question.host().checkStop();
                if (kind == ReplyKind.PAUSED || kind == ReplyKind.BUSY) {
                    LockSupport.parkNanos(kind == ReplyKind.BUSY ? BUSY_NANOS : 0);
                    reply = resume(NO_WORDS, 0);
                } else {
                    reader = reader != null ? reader : question.graph().open();
                    Words answer = kind == ReplyKind.FACTS_WANTED ? facts.apply(reply) : answer(kind, reply, reader);
                    reply = resume(answer.array(), answer.length());
                }
            }
        } finally {
            if (reader != null) {
                reader.close();
            }
        }
    }

    /** The grammar's names. Only while the search is open is the grammar sure to be there. */
    synchronized Grammar.Symbols symbols() {
        requireOpen();
        return question.grammar().symbols();
    }

    @Override
    public synchronized void close() {
        if (!closed) {
            closed = true;
            free();
            question.grammar().close();
            if (question.version() != null) {
                CachedGraph.noticeEvictions();
            }
        }
    }

    private Words answer(int kind, Reply request, Graph.Reader reader) {
        if (feeder == null) {
            feeder = new Feeder(question, new Answer(this::supply, question.host()), this::followers);
        }
        return switch (kind) {
            case ReplyKind.NODES_WANTED -> feeder.nodes(request, reader);
            case ReplyKind.COVER_WANTED -> feeder.cover(request, reader);
            case ReplyKind.EDGES_WANTED -> feeder.edges(request, reader);
            case ReplyKind.NAMES_WANTED -> feeder.names(request, reader, nodeNames);
            default -> throw new IllegalStateException("unknown reply " + kind);
        };
    }

    private synchronized long[] followers() {
        requireOpen();
        return Native.followers(handle);
    }

    private synchronized void supply(Words part) {
        requireOpen();
        book(Native.supply(handle, part.array(), part.length()));
    }

    private synchronized Reply resume(long[] answer, int length) {
        requireOpen();
        return new Reply(Native.resume(handle, answer, length));
    }

    private synchronized void book(long bytes) {
        long change = bytes - booked;
        if (!closed && Math.abs(change) > UNBOOKED_BYTES) {
            question.host().book(change);
            booked = bytes;
        }
    }

    private synchronized void free() {
        if (handle != 0) {
            long freed = handle;
            handle = 0;
            Native.freeSearch(freed);
        }
    }

    private void requireOpen() {
        if (closed) {
            question.host().checkStop();
            throw new CfpqException("the search was closed");
        }
    }
}
