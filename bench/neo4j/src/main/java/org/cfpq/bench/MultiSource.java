package org.cfpq.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cfpq.harness.Cypher;
import org.cfpq.harness.Data;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Embedded;
import org.neo4j.exceptions.KernelException;
import org.neo4j.kernel.api.procedure.GlobalProcedures;

/** A seeded sample of start nodes, one call a chunk, in one statement that ends in {@code count(*)}. */
final class MultiSource {
    /** The published plugin takes most of a minute on some rows. It is stopped, and credited with this time. */
    private static final Duration PUBLISHED_LIMIT = Duration.ofSeconds(4);

    private static final Duration FIRST_WARM_UP = Duration.ofSeconds(20);
    private static final Duration WARM_UP = Duration.ofSeconds(1);

    private static final String STARTS = "UNWIND $chunks AS chunk MATCH (n:V) WHERE n.id IN chunk ";

    private record Case(Workload workload, int size, List<List<Long>> chunks) {}

    private final Report report;
    private final Path publishedJar;
    private final List<Double> warmToFloor = new ArrayList<>();
    private final List<Double> freshToFloor = new ArrayList<>();
    private final List<Double> uncachedToCypher = new ArrayList<>();
    private final List<Double> publishedToUncached = new ArrayList<>();

    /** The jar may be null. */
    MultiSource(Report report, Path publishedJar) {
        this.report = report;
        this.publishedJar = publishedJar;
    }

    void run() throws IOException, InterruptedException, KernelException {
        report.table(
                "workloads",
                "Milliseconds, the best of up to six runs. All columns give the same number of rows."
                        + " With a new grammar, relationships are cached but no earlier run has solved anything.",
                "graph",
                "query",
                "starts",
                "chunk",
                "rows",
                "warm",
                "new grammar",
                "cache: false",
                "floor",
                "Cypher",
                "published",
                "warm / floor");
        List<Workload> workloads = Workload.all();
        for (String graph : workloads.stream().map(Workload::graph).distinct().toList()) {
            List<Case> cases = cases(graph, workloads);
            if (!cases.isEmpty()) {
                Map<Case, Timing> published = publishedJar == null ? Map.of() : timePublished(graph, cases);
                try (Embedded db = new Embedded(Stores.published(graph))) {
                    db.component(GlobalProcedures.class).registerProcedure(Floor.class);
                    warmUp(db, cases.get(0));
                    cases.forEach(each -> measure(db, each, published.get(each)));
                }
            }
        }
        summarise();
    }

    private List<Case> cases(String graph, List<Workload> workloads) throws IOException {
        List<Case> cases = new ArrayList<>();
        List<Long> shuffled = null;
        for (Workload workload : workloads) {
            for (int size : new int[] {1, 10, 100}) {
                if (workload.graph().equals(graph) && report.wants(graph + " " + workload.name() + " " + size)) {
                    shuffled = shuffled == null ? shuffledVertices(graph) : shuffled;
                    cases.add(new Case(workload, size, chunks(shuffled.subList(0, workload.starts()), size)));
                }
            }
        }
        return cases;
    }

    private static List<Long> shuffledVertices(String graph) throws IOException {
        List<Long> vertices = Arrays.stream(Edge.vertices(Data.edges(graph)))
                .boxed()
                .collect(Collectors.toCollection(ArrayList::new));
        Collections.shuffle(vertices, new Random(1));
        return vertices;
    }

    static List<List<Long>> chunks(List<Long> starts, int size) {
        return IntStream.iterate(0, from -> from < starts.size(), from -> from + size)
                .mapToObj(from -> List.copyOf(starts.subList(from, Math.min(from + size, starts.size()))))
                .toList();
    }

    static String calling(String procedure, String config) {
        return STARTS
                + "WITH chunk, collect(n) AS nodes CALL %s(nodes, $grammar%s) YIELD first, second RETURN count(*)"
                        .formatted(procedure, config);
    }

    /** {@code WITH DISTINCT} after each part lets the planner prune. */
    private static String matching(List<String> parts) {
        return parts.stream()
                .map(part -> "MATCH (at)-[:" + part + "]->(next) WITH DISTINCT n, next WITH n, next AS at ")
                .collect(Collectors.joining("", STARTS + "WITH n, n AS at ", "RETURN count(*)"));
    }

    /** The first rows would otherwise time the JVM's compiler. */
    private void warmUp(Cypher db, Case first) {
        long end = System.nanoTime() + (warmToFloor.isEmpty() ? FIRST_WARM_UP : WARM_UP).toNanos();
        while (System.nanoTime() < end) {
            Object[] parameters = {"chunks", first.chunks, "grammar", first.workload.grammar()};
            db.number(calling("cfpq.gll.getReachabilities", ""), parameters);
            db.number(calling("cfpq.gll.getReachabilities", ", {cache: false}"), parameters);
            if (!first.workload.cypher().isEmpty()) {
                db.number(matching(first.workload.cypher()), parameters);
            }
        }
    }

    private void measure(Cypher db, Case each, Timing published) {
        Workload workload = each.workload;
        Object[] parameters = {"chunks", each.chunks, "grammar", workload.grammar()};
        String ours = "cfpq.gll.getReachabilities";
        Timing warm = Timing.warm(() -> db.number(calling(ours, ""), parameters));
        long rows = warm.result();
        Timing fresh = Timing.best(() -> db.number(
                        calling(ours, ""), "chunks", each.chunks, "grammar", Workload.unseen(workload.grammar())))
                .agreeing(rows, "a new grammar");
        Timing uncached = Timing.best(() -> db.number(calling(ours, ", {cache: false}"), parameters))
                .agreeing(rows, "cache: false");
        long nodes = db.number("MATCH (n) RETURN count(n)");
        Timing floor = Timing.warm(() -> {
                    Floor.expect(rows, each.chunks.size(), nodes);
                    return db.number(calling("bench.floor", ""), parameters);
                })
                .agreeing(rows, "the floor");
        warmToFloor.add(warm.millis() / floor.millis());
        freshToFloor.add(fresh.millis() / floor.millis());

        Double cypher = null;
        if (!workload.cypher().isEmpty()) {
            cypher = Timing.best(() -> db.number(matching(workload.cypher()), parameters))
                    .agreeing(rows, "Cypher")
                    .millis();
            uncachedToCypher.add(uncached.millis() / cypher);
        }
        String peer = "";
        if (published != null) {
            boolean stopped = published.result() < 0;
            peer = stopped
                    ? "over " + Report.cell(published.millis())
                    : Report.cell(
                            published.agreeing(rows, "the published plugin").millis());
            publishedToUncached.add(published.millis() / uncached.millis());
        }
        report.row(
                workload.graph(),
                workload.name(),
                (long) workload.starts(),
                each.size,
                rows,
                warm.millis(),
                fresh.millis(),
                uncached.millis(),
                floor.millis(),
                cypher,
                peer,
                warm.millis() / floor.millis());
    }

    /** Its procedure has the name of ours, so it gets a database of its own. A stopped run has the result -1. */
    private Map<Case, Timing> timePublished(String graph, List<Case> cases) throws IOException, InterruptedException {
        Map<Case, Timing> timings = new HashMap<>();
        String statement = calling("cfpq.gll.getReachabilities", "");
        try (Embedded db = new Embedded(Stores.withReverses(graph)
                .plugins(publishedJar)
                .set("db.transaction.monitor.check.interval", "100ms")
                .set("db.transaction.timeout", PUBLISHED_LIMIT.toSeconds() + "s"))) {
            for (Case each : cases) {
                long start = System.nanoTime();
                try {
                    timings.put(
                            each,
                            Timing.best(
                                    () -> db.number(statement, "chunks", each.chunks, "grammar", each.workload.rsm())));
                } catch (RuntimeException e) {
                    if (System.nanoTime() - start < PUBLISHED_LIMIT.toNanos()) {
                        throw e;
                    }
                    timings.put(each, new Timing((double) PUBLISHED_LIMIT.toMillis(), -1));
                }
            }
        }
        return timings;
    }

    private void summarise() {
        report.table(
                "workload targets",
                "A stopped run of the published plugin counts as its time limit.",
                "ratio",
                "figure",
                "target");
        if (!warmToFloor.isEmpty()) {
            double mean = Report.geometricMean(warmToFloor);
            double worst = Collections.max(warmToFloor);
            report.row("warm / floor, geometric mean", mean, Report.atMost(mean, 1.5));
            report.row("warm / floor, worst", worst, Report.atMost(worst, 3));
            double freshMean = Report.geometricMean(freshToFloor);
            double freshWorst = Collections.max(freshToFloor);
            report.row("new grammar / floor, geometric mean", freshMean, Report.atMost(freshMean, 1.25));
            report.row("new grammar / floor, worst", freshWorst, Report.atMost(freshWorst, 2));
        }
        if (!uncachedToCypher.isEmpty()) {
            double mean = Report.geometricMean(uncachedToCypher);
            report.row("cache: false / Cypher, geometric mean", mean, Report.atMost(mean, 1));
            double worst = Collections.max(uncachedToCypher);
            report.row("cache: false / Cypher, worst", worst, Report.atMost(worst, 1.2));
        }
        if (!publishedToUncached.isEmpty()) {
            double mean = Report.geometricMean(publishedToUncached);
            report.row("published / cache: false, geometric mean", mean, Report.atLeast(mean, 2));
        }
    }
}
