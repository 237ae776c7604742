package org.cfpq.bridge;

import java.nio.LongBuffer;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** Compiles grammars, and keeps the recent ones: callers often pass the same text once a row. */
final class GrammarCache {
    private static final long MAX_BYTES = 32 << 20;
    private static final long WATCH_MILLIS = 10;

    private static final Map<Key, Entry> ENTRIES = new ConcurrentHashMap<>();
    private static final AtomicLong TICKETS = new AtomicLong();
    private static final ScheduledThreadPoolExecutor WATCHER = watcher();

    /** The entries, oldest first. It is the lock for all changes to the cache. */
    private static final Queue<Entry> QUEUE = new ArrayDeque<>();

    private static long bytes;

    /** The params are null for a grammar that uses none, and the types until the graph has been asked. */
    private record Key(String text, String start, LongBuffer params, List<String> types) {}

    private static final class Entry {
        final Key key;
        final Grammar grammar;
        final long bytes;
        volatile boolean used;

        Entry(Key key, Grammar grammar) {
            this.key = key;
            this.grammar = grammar;
            long params = key.params() == null ? 0 : key.params().capacity();
            bytes = grammar.bytes() + 2L * key.text().length() + Long.BYTES * params;
        }
    }

    private GrammarCache() {}

    static Grammar get(String text, String start, Map<String, ?> params, List<String> types, Host host) {
        Key plain = new Key(text, start, null, types);
        Grammar grammar = find(plain);
        if (grammar != null) {
            return grammar;
        }
        Engine.require();
        long[] values = Values.ofParams(params);
        Key withParams = new Key(text, start, LongBuffer.wrap(values), types);
        grammar = find(withParams);
        if (grammar == null) {
            Words request = new Words().put(text).put(start != null);
            (start == null ? request : request.put(start)).append(values).put(types != null);
            grammar = compile(types == null ? request : request.put(types), host);
            keep(new Entry(grammar.usesParams() ? withParams : plain, grammar));
        }
        return grammar;
    }

    private static Grammar find(Key key) {
        Entry entry = ENTRIES.get(key);
        if (entry == null || !entry.grammar.hold()) {
            return null;
        }
        if (!entry.used) {
            entry.used = true;
        }
        return entry.grammar;
    }

    /** Evicts the oldest entries, but gives those that were used a second round. */
    private static void keep(Entry entry) {
        synchronized (QUEUE) {
            if (entry.bytes > MAX_BYTES || ENTRIES.containsKey(entry.key) || !entry.grammar.hold()) {
                return;
            }
            bytes += entry.bytes;
            for (int pardons = QUEUE.size(); bytes > MAX_BYTES; pardons--) {
                Entry oldest = QUEUE.remove();
                if (oldest.used && pardons > 0) {
                    oldest.used = false;
                    QUEUE.add(oldest);
                } else {
                    ENTRIES.remove(oldest.key);
                    bytes -= oldest.bytes;
                    oldest.grammar.close();
                }
            }
            ENTRIES.put(entry.key, entry);
            QUEUE.add(entry);
        }
    }

    /** Compilation is one native call, so another thread asks the host whether to stop it. */
    private static Grammar compile(Words request, Host host) {
        long ticket = TICKETS.incrementAndGet();
        Runnable watch = () -> {
            try {
                host.checkStop();
            } catch (RuntimeException stop) {
                Native.stopCompiling(ticket);
            }
        };
        Future<?> watching = WATCHER.scheduleWithFixedDelay(watch, WATCH_MILLIS, WATCH_MILLIS, TimeUnit.MILLISECONDS);
        try {
            return new Grammar(new Reply(Native.compile(ticket, request.array(), request.length())));
        } catch (CfpqException e) {
            // If the host stopped it, the host's own exception is the one to throw.
            host.checkStop();
            throw e;
        } finally {
            watching.cancel(false);
        }
    }

    private static ScheduledThreadPoolExecutor watcher() {
        ScheduledThreadPoolExecutor watcher = new ScheduledThreadPoolExecutor(1, work -> {
            Thread thread = new Thread(work, "cfpq-compile-watcher");
            thread.setDaemon(true);
            return thread;
        });
        watcher.setRemoveOnCancelPolicy(true);
        watcher.setKeepAliveTime(1, TimeUnit.MINUTES);
        watcher.allowCoreThreadTimeOut(true);
        return watcher;
    }
}
