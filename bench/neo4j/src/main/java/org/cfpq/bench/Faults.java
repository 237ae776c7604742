package org.cfpq.bench;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.cfpq.harness.Booking;
import org.cfpq.harness.Embedded;
import org.cfpq.harness.Endless;
import org.cfpq.harness.Release;
import org.neo4j.graphdb.Transaction;

/** How soon work stops, and how true the booked bytes are. */
final class Faults {
    private static final int[] DELAYS_MILLIS = {30, 60, 110, 170, 260, 400, 900, 4000};

    private Faults() {}

    static void run(Report report) throws IOException, InterruptedException {
        report.table(
                "stopping",
                "Milliseconds from the mark to the statement's end, for marks after 0.03 to 4 s."
                        + " The hub, and the scanned type, have a million edges.",
                "during",
                "median",
                "worst",
                "target");
        List<Endless> kinds = Arrays.stream(Endless.values())
                .filter(kind -> report.wants(name(kind)))
                .toList();
        if (!kinds.isEmpty()) {
            try (Embedded db = new Embedded(
                    Stores.home("endless", "id:long", "", into -> Stores.write(into, Endless.graph(1_000_000))))) {
                kinds.forEach(kind -> stopping(report, db, kind));
            }
        }
        report.table(
                "booking",
                "Bytes that an open query has booked, and that the test build's allocator has counted.",
                "query",
                "booked",
                "allocated",
                "off by",
                "target");
        if (report.wants("")) {
            try (Booking booking = new Booking(Release.OLDEST)) {
                for (Booking.Sample sample : booking.samples()) {
                    report.row(
                            sample.name(),
                            sample.booked(),
                            sample.allocated(),
                            sample.error(),
                            Report.atMost(sample.error(), 0.25));
                }
            }
        }
    }

    private static String name(Endless kind) {
        return kind.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    private static void stopping(Report report, Embedded db, Endless kind) {
        String statement = kind.statement(":V");
        // The first stops also plan the statement, and wait for the JVM to load and compile its code.
        for (int stop = 0; stop < 10; stop++) {
            latency(db, statement, DELAYS_MILLIS[1]);
        }
        double[] latencies = Arrays.stream(DELAYS_MILLIS)
                .mapToDouble(delay -> latency(db, statement, delay))
                .sorted()
                .toArray();
        double worst = latencies[latencies.length - 1];
        report.row(name(kind), latencies[latencies.length / 2], worst, Report.atMost(worst, 100));
    }

    private static double latency(Embedded db, String statement, int delay) {
        try (Transaction transaction = db.database().beginTx()) {
            CompletableFuture<Long> marked = CompletableFuture.supplyAsync(
                    () -> {
                        long now = System.nanoTime();
                        transaction.terminate();
                        return now;
                    },
                    CompletableFuture.delayedExecutor(delay, TimeUnit.MILLISECONDS));
            try {
                Embedded.in(transaction).run(statement);
            } catch (RuntimeException e) {
                long ended = System.nanoTime();
                if (!String.valueOf(e.getMessage()).contains("terminated")) {
                    throw e;
                }
                return (ended - marked.join()) / 1e6;
            }
            throw new IllegalStateException("This ended by itself: " + statement);
        }
    }
}
