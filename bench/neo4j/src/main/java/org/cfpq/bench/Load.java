package org.cfpq.bench;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.cfpq.harness.Bolt;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Endless;
import org.cfpq.harness.Graphs;
import org.cfpq.harness.Home;
import org.cfpq.harness.Release;
import org.cfpq.harness.Server;
import org.neo4j.driver.Session;
import org.neo4j.driver.TransactionConfig;
import org.neo4j.driver.exceptions.Neo4jException;

/**
 * 32 clients and a writer on a server of its own, on loopback, for a given number of seconds. One client always runs a
 * huge query. The others mix small, cancelled and abandoned ones, and check every answer against the graph's shape.
 * Watches follow what the writer adds.
 */
public final class Load {
    private static final int CLIENTS = 32;
    private static final int WATCHES = 4;
    private static final int CHAIN_START = 300_000;
    private static final int CHAIN_LENGTH = 2_000;
    private static final int GROWING_START = 400_000;
    private static final String FROM = "MATCH (n:V {id: $id}) ";

    private final Server server;
    private final Bolt db;
    private final long deadline;
    private final AtomicLong writesBegun = new AtomicLong();
    private final AtomicLong writesCommitted = new AtomicLong();
    private final AtomicLong answers = new AtomicLong();
    private final AtomicLong cancelled = new AtomicLong();
    private final AtomicLong abandoned = new AtomicLong();
    private final AtomicLong refreshed = new AtomicLong();
    private final Queue<Double> smallMillis = new ConcurrentLinkedQueue<>();
    private final Queue<RuntimeException> failures = new ConcurrentLinkedQueue<>();

    private Load(Server server, Bolt db, Duration duration) {
        this.server = server;
        this.db = db;
        deadline = System.nanoTime() + duration.toNanos();
    }

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Duration duration = Duration.ofSeconds(Long.parseLong(arguments[0]));
        Home home = Home.temporary().set("db.transaction.monitor.check.interval", "200ms");
        // A heap that is all resident from the start, so that growth is native.
        List<String> options = List.of("-Xms2g", "-Xmx2g", "-XX:+AlwaysPreTouch");
        boolean sound;
        try (Server server = new Server(Release.OLDEST, home, options, Map.of());
                Bolt db = new Bolt(server.uri())) {
            List<Edge> edges = new ArrayList<>(Endless.graph(10_000));
            edges.addAll(Edge.chain(CHAIN_START, CHAIN_LENGTH, "next"));
            Graphs.create(db, edges);
            db.run("CREATE ({id: $id})", "id", GROWING_START);
            db.run("MATCH (n) SET n:V");
            db.run("CREATE CONSTRAINT FOR (n:V) REQUIRE n.id IS UNIQUE");
            sound = new Load(server, db, duration).run(duration);
        }
        System.exit(sound ? 0 : 1);
    }

    private boolean run(Duration duration) throws IOException, InterruptedException {
        List<Thread> threads = new ArrayList<>();
        threads.add(repeat(this::write));
        threads.add(repeat(() -> cancel(Endless.WORKER_THREADS, Duration.ofSeconds(5))));
        for (int client = 1; client < CLIENTS; client++) {
            Random random = new Random(client);
            threads.add(repeat(() -> ask(random)));
        }
        for (int watch = 0; watch < WATCHES; watch++) {
            threads.add(repeat(new Watcher("watch " + watch, watch % 2 == 0)));
        }
        // The least of each fifth is the level that memory returns to; the huge query sets the peaks.
        List<Long> leastResident = new ArrayList<>();
        for (int fifth = 0; fifth < 5; fifth++) {
            long least = Long.MAX_VALUE;
            for (int sample = 0; sample < 20; sample++) {
                long due = deadline - duration.toNanos() / 100 * (99 - 20 * fifth - sample);
                TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
                least = Math.min(least, residentMegabytes());
            }
            leastResident.add(least);
        }
        for (Thread thread : threads) {
            thread.join(60_000);
            if (thread.isAlive()) {
                failures.add(new IllegalStateException("A client was still waiting a minute after the end"));
            }
        }
        Thread.sleep(2000);
        return report(duration, leastResident);
    }

    private Thread repeat(Runnable step) {
        Thread thread = new Thread(() -> {
            while (System.nanoTime() < deadline && failures.size() < 100) {
                try {
                    step.run();
                } catch (RuntimeException e) {
                    failures.add(e);
                }
            }
        });
        thread.start();
        return thread;
    }

    /** Grows a chain in bursts. */
    private void write() {
        long length = writesBegun.getAndIncrement();
        db.run(FROM + "CREATE (n)-[:grows]->(:V {id: $id + 1})", "id", GROWING_START + length);
        writesCommitted.incrementAndGet();
        LockSupport.parkNanos(Duration.ofMillis(length % 20 == 19 ? 1500 : 20).toNanos());
    }

    private void ask(Random random) {
        int left = 1 + random.nextInt(CHAIN_LENGTH);
        int id = CHAIN_START + CHAIN_LENGTH - left;
        String pairs = FROM + "CALL cfpq.gll.getReachabilities(n, 'next+', {cache: $cache}) YIELD second ";
        String paths = FROM + "CALL cfpq.gll.getPaths(n, 'S -> next S? ^next') YIELD path RETURN length(path)";
        int kind = random.nextInt(1000);
        if (kind < 3) {
            List<Endless> endless = List.of(Endless.values());
            cancel(endless.get(random.nextInt(endless.size())), Duration.ofMillis(100));
        } else if (kind < 6) {
            abandon();
        } else if (kind < 200) {
            long least = writesCommitted.get();
            long length = db.number(
                    FROM + "CALL cfpq.gll.countReachabilities(n, 'grows+') YIELD count RETURN count",
                    "id",
                    GROWING_START);
            check(least <= length && length <= writesBegun.get(), "the growing chain", length);
        } else if (kind < 400) {
            long rows = db.number(pairs + "RETURN count(*)", "id", id, "cache", random.nextBoolean());
            check(rows == left, "next+ from " + id, rows);
        } else if (kind < 500) {
            long length = db.number(paths, "id", id);
            check(length == 2, "the shortest path from " + id, length);
        } else if (kind < 600) {
            long nodes =
                    db.number(FROM + "CALL cfpq.gll.getSubgraph(n, 'next+') YIELD nodes RETURN size(nodes)", "id", id);
            check(nodes == left + 1, "the subgraph from " + id, nodes);
        } else {
            Timing small = Timing.once(
                    () -> db.number(pairs + "WITH second LIMIT 5 RETURN count(*)", "id", id, "cache", true));
            check(small.result() == Math.min(left, 5), "LIMIT 5 from " + id, small.result());
            smallMillis.add(small.millis());
        }
    }

    /** Adds up a watch's changes, and now and then makes it anew. Either watch has a pair for each link of the chain. */
    private final class Watcher implements Runnable {
        private static final int REFRESHES = 500;

        private final String name;
        private final boolean isOfAll;
        private long refreshes;
        private long version;
        private long pairs;

        Watcher(String name, boolean isOfAll) {
            this.name = name;
            this.isOfAll = isOfAll;
        }

        @Override
        public void run() {
            if (refreshes++ % REFRESHES == 0) {
                if (refreshes > 1) {
                    db.run("CALL cfpq.watch.drop($name)", "name", name);
                }
                String question = isOfAll ? "'*', 'S -> grows S? next | grows'" : "n, 'grows+'";
                db.run(
                        FROM + "CALL cfpq.watch.create($name, " + question + ") YIELD count RETURN count",
                        "id",
                        GROWING_START,
                        "name",
                        name);
                version = 0;
                pairs = 0;
            }
            long least = writesCommitted.get();
            Map<String, Object> now = db.row("CALL cfpq.watch.refresh($name)", "name", name);
            pairs += db.number(
                    "CALL cfpq.watch.changes($name, $since) YIELD added RETURN sum(CASE WHEN added THEN 1 ELSE -1 END)",
                    "name",
                    name,
                    "since",
                    version);
            version = (Long) now.get("version");
            check(pairs == (Long) now.get("count") && least <= pairs && pairs <= writesBegun.get(), name, pairs);
            refreshed.incrementAndGet();
            LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
        }
    }

    private void check(boolean right, String question, long answer) {
        if (!right) {
            throw new IllegalStateException("Wrong answer for " + question + ": " + answer);
        }
        answers.incrementAndGet();
    }

    private void cancel(Endless kind, Duration after) {
        try (Session session = db.session()) {
            session.run(
                            kind.statement(":V"),
                            TransactionConfig.builder().withTimeout(after).build())
                    .consume();
            throw new IllegalStateException(kind + " ended by itself");
        } catch (Neo4jException e) {
            if (!e.code().contains("TransactionTimedOut") && !e.getMessage().contains("terminated")) {
                throw e;
            }
            cancelled.incrementAndGet();
        }
    }

    /** Reads one row of two million and hangs up. */
    private void abandon() {
        try (Bolt client = new Bolt(server.uri())) {
            client.session()
                    .run("CALL cfpq.gll.getReachabilities('*', 'next+')")
                    .next();
        }
        abandoned.incrementAndGet();
    }

    private long residentMegabytes() throws IOException {
        Process ps = new ProcessBuilder(
                        "ps",
                        "-o",
                        "rss=",
                        "-p",
                        String.valueOf(server.process().pid()))
                .start();
        String kilobytes = new String(ps.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
        return kilobytes.isEmpty() ? 0 : Long.parseLong(kilobytes) / 1024;
    }

    private boolean report(Duration duration, List<Long> resident) {
        failures.stream().map(String::valueOf).distinct().limit(10).forEach(System.err::println);
        List<Double> small = smallMillis.stream().sorted().toList();
        long left = db.status("openQueries") + db.status("queryBytes");
        double growth = resident.get(4) / (double) resident.get(2);
        Report report = new Report("");
        report.table(
                "load",
                CLIENTS + " clients and a writer for " + duration.toSeconds() + " s, on " + Release.OLDEST + ".",
                "what",
                "figure",
                "target");
        report.row("answers checked", answers.get(), "");
        report.row("commits", writesCommitted.get(), "");
        report.row("watches refreshed", refreshed.get(), "");
        report.row("queries cancelled", cancelled.get(), "");
        report.row("queries abandoned", abandoned.get(), "");
        report.row("wrong answers and other failures", failures.size(), Report.atMost(failures.size(), 0));
        report.row("open queries and booked bytes at the end", left, Report.atMost((double) left, 0));
        report.row("small query beside the huge one, median ms", small.get(small.size() / 2), "");
        report.row("the same, 99th percentile", small.get(small.size() * 99 / 100), "");
        report.row("least resident MB in each fifth of the run", resident, "");
        report.row("last fifth / third", growth, Report.atMost(growth, 1.05));
        return failures.isEmpty() && left == 0;
    }
}
