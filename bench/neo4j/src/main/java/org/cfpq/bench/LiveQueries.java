package org.cfpq.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.cfpq.harness.Data;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Embedded;
import org.neo4j.kernel.database.Database;

/**
 * What writes and conditions cost a query, with new starts in each statement. Each setting runs the same statements,
 * beginning with an empty cache, and none of them changes an answer.
 */
final class LiveQueries {
    private static final int WARM_UP = 4;
    private static final int RUNS = 7;

    /** Its grammar has the type subClassOf as {@code UP} and {@code DOWN}. */
    private record Case(String graph, String name, String grammar, int starts, int chunk) {}

    private static final String G1 = "S -> DOWN S? UP | ^type S? type";
    private static final String G2 = "S -> DOWN S UP | UP";
    private static final List<Case> CASES = List.of(
            new Case("bio/go", "g1", G1, 4000, 1),
            new Case("bio/go", "g1", G1, 4000, 100),
            new Case("bio/go", "reg1", "(UP | part_of)*", 4000, 1),
            new Case("bio/go", "reg1", "(UP | part_of)*", 4000, 100),
            new Case("bio/taxonomy", "g2", G2, 10_000, 1),
            new Case("bio/taxonomy", "g2", G2, 10_000, 100),
            new Case("bio/taxonomy", "ancestors", "UP+", 4000, 1),
            new Case("bio/taxonomy", "ancestors", "UP+", 4000, 100));

    private enum Setting {
        QUIET("quiet", ""),
        UNRELATED("after an unrelated write", ""),
        RELATED("after a write to its type", ""),
        CONDITION("with a condition", " WHERE r.w IS NULL"),
        PARAMS("with new params", " WHERE r.w IS NULL OR r.w > $least");

        final String title;
        final String condition;

        Setting(String title, String condition) {
            this.title = title;
            this.condition = condition;
        }
    }

    private final Report report;
    private final Map<Setting, List<Double>> ratios = new EnumMap<>(Setting.class);

    LiveQueries(Report report) {
        this.report = report;
    }

    void run() throws IOException, InterruptedException {
        report.table(
                "live",
                "Quiet milliseconds, and each setting's time to that: the median over seven statements with new starts.",
                Stream.concat(
                                Stream.of("graph", "query", "chunk"),
                                Arrays.stream(Setting.values()).map(setting -> setting.title))
                        .toArray(String[]::new));
        for (String graph : CASES.stream().map(Case::graph).distinct().toList()) {
            List<Case> cases = CASES.stream()
                    .filter(each ->
                            each.graph.equals(graph) && report.wants(graph + " " + each.name + " " + each.chunk))
                    .toList();
            if (!cases.isEmpty()) {
                try (Embedded db = new Embedded(Stores.published(graph))) {
                    measure(db, cases, Data.edges(graph));
                }
            }
        }
        report.table("live targets", "To the quiet time.", "setting", "geometric mean", "target", "worst", "target");
        ratios.forEach((setting, all) -> {
            double mean = Report.geometricMean(all);
            double worst = Collections.max(all);
            boolean hasTarget = setting != Setting.PARAMS;
            report.row(
                    setting.title,
                    mean,
                    hasTarget ? Report.atMost(mean, 1.15) : "",
                    worst,
                    hasTarget ? Report.atMost(worst, 1.5) : "");
        });
    }

    private void measure(Embedded db, List<Case> cases, List<Edge> edges) {
        long[] vertices = Edge.vertices(edges);
        List<Edge> typed =
                edges.stream().filter(edge -> edge.type().equals("subClassOf")).toList();
        // The key must exist, or no property would be looked for.
        db.run("CREATE (n:Unrelated {w: 1}) DELETE n");
        // These give the answers, and warm the JVM.
        List<Timing[]> expected = cases.stream()
                .map(each -> statements(db, each, Setting.QUIET, false, vertices, typed))
                .toList();
        cases.forEach(each -> statements(db, each, Setting.PARAMS, true, vertices, typed));
        // Neo4j's compiled code changes once it has seen writes, and the quiet time must be of the same code.
        cases.forEach(each -> statements(db, each, Setting.RELATED, true, vertices, typed));
        Map<Setting, List<Timing[]>> timings = new EnumMap<>(Setting.class);
        for (Setting setting : Setting.values()) {
            emptyCache(db);
            timings.put(
                    setting,
                    cases.stream()
                            .map(each -> statements(db, each, setting, true, vertices, typed))
                            .toList());
        }
        for (int at = 0; at < cases.size(); at++) {
            Case each = cases.get(at);
            List<Object> row = new ArrayList<>(List.of(each.graph, each.name, each.chunk));
            Timing[] quiet = timings.get(Setting.QUIET).get(at);
            for (Setting setting : Setting.values()) {
                double[] figures = new double[RUNS];
                for (int run = 0; run < RUNS; run++) {
                    Timing timing = timings.get(setting).get(at)[run];
                    figures[run] = timing.agreeing(expected.get(at)[run].result(), setting.title)
                                    .millis()
                            / (setting == Setting.QUIET ? 1 : quiet[run].millis());
                }
                Arrays.sort(figures);
                row.add(figures[RUNS / 2]);
                if (setting != Setting.QUIET) {
                    ratios.computeIfAbsent(setting, first -> new ArrayList<>()).add(figures[RUNS / 2]);
                }
            }
            report.row(row.toArray());
        }
    }

    /** Neo4j's own page cache is filled again. */
    private static void emptyCache(Embedded db) {
        Database database = db.component(Database.class);
        database.stop();
        database.start();
        db.run("MATCH (n:V) WHERE n.id >= 0 RETURN sum(COUNT { (n)-->(m) WHERE m <> n })");
    }

    private static Timing[] statements(
            Embedded db, Case each, Setting setting, boolean cache, long[] vertices, List<Edge> typed) {
        String step = "[r:subClassOf" + setting.condition + "]";
        String grammar = each.grammar.replace("UP", "-" + step + "->").replace("DOWN", "<-" + step + "-");
        String statement = MultiSource.calling("cfpq.gll.getReachabilities", ", $config");
        Random random = new Random(each.name.hashCode() + each.chunk);
        Timing[] timings = new Timing[WARM_UP + RUNS];
        for (int run = 0; run < timings.length; run++) {
            List<Long> starts = random.ints(0, vertices.length)
                    .distinct()
                    .limit(each.starts)
                    .mapToObj(at -> vertices[at])
                    .toList();
            List<List<Long>> chunks = MultiSource.chunks(starts, each.chunk);
            write(db, setting, typed.get(random.nextInt(typed.size())));
            Map<String, Object> config = Map.of("cache", cache, "params", Map.of("least", run));
            timings[run] =
                    Timing.once(() -> db.number(statement, "chunks", chunks, "grammar", grammar, "config", config));
        }
        return Arrays.copyOfRange(timings, WARM_UP, timings.length);
    }

    /** A second commit undoes the first, so that the store stays as it was imported. */
    private static void write(Embedded db, Setting setting, Edge edge) {
        if (setting == Setting.UNRELATED) {
            db.run("CREATE (:Unrelated {w: 1})-[:unrelated]->(:Unrelated)");
            db.run("MATCH (n:Unrelated) DETACH DELETE n");
        } else if (setting == Setting.RELATED) {
            Object twin = db.value(
                    "MATCH (u:V {id: $u}), (v:V {id: $v}) CREATE (u)-[r:subClassOf]->(v) RETURN elementId(r)",
                    "u",
                    edge.tail(),
                    "v",
                    edge.head());
            db.run("MATCH ()-[r]->() WHERE elementId(r) = $id DELETE r", "id", twin);
        }
    }
}
