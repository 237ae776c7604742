package org.cfpq.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cfpq.harness.Data;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Embedded;
import org.cfpq.harness.Import;

/** "Are these two connected, and how?", beside Cypher's shortest paths. Every run has new pairs. */
final class OnePair {
    private static final int NODES = 80_000;
    private static final int RELATIONSHIPS = 240_000;
    private static final int PAIRS = 100;

    /** The JVM fully compiles what runs once a pair only after some 15,000 of them. */
    private static final int WARM_UP_RUNS = 200;

    private static final double WARM_UP_MILLIS = 8000;
    private static final int RUNS = 5;

    private static final String ENDS = "UNWIND $pairs AS pair MATCH (a:V {id: pair[0]}), (b:V {id: pair[1]}) ";

    /** One question as a grammar, as the body of {@code shortestPath}, and as a quantified path pattern. */
    private record Question(String name, String grammar, String legacy, String pattern) {}

    private static final List<Question> ON_RANDOM = List.of(
            new Question("random, -[:T]-+", "-[:T]-+", "((a)-[:T*]-(b))", "(a)-[:T]-+(b)"),
            new Question(
                    "random, WHERE r.w > 0",
                    "-[r:T WHERE r.w > 0]-+",
                    "((a)-[:T*]-(b)) WHERE all(r IN relationships(p) WHERE r.w > 0)",
                    "(a)-[r:T WHERE r.w > 0]-+(b)"));
    private static final Question RELATIVES = new Question(
            "bio/go, -[:subClassOf]-+", "-[:subClassOf]-+", "((a)-[:subClassOf*]-(b))", "(a)-[:subClassOf]-+(b)");
    private static final Question ANCESTORS =
            new Question("bio/go, subClassOf+", "subClassOf+", "((a)-[:subClassOf*]->(b))", "(a)-[:subClassOf]->+(b)");

    private final Report report;
    private final Random random = new Random(1);
    private final List<Double> ratios = new ArrayList<>();

    OnePair(Report report) {
        this.report = report;
    }

    void run() throws IOException, InterruptedException {
        report.table(
                "one pair",
                "Milliseconds for 100 pairs, the median of five runs, each with new pairs.",
                "question",
                "getPaths",
                "isReachable",
                "getPaths, cache: false",
                "shortestPath",
                "SHORTEST 1",
                "getPaths / Cypher",
                "isReachable / Cypher");
        if (ON_RANDOM.stream().anyMatch(question -> report.wants(question.name))) {
            try (Embedded db = new Embedded(Stores.home("random", "id:long", "w:long", OnePair::writeRandom))) {
                ON_RANDOM.forEach(question -> ask(db, question, () -> distinct(() -> (long) random.nextInt(NODES))));
            }
        }
        if (Data.isPresent() && (report.wants(RELATIVES.name) || report.wants(ANCESTORS.name))) {
            List<Edge> edges = Data.edges("bio/go").stream()
                    .filter(edge -> edge.type().equals("subClassOf"))
                    .toList();
            Map<Long, List<Edge>> upwards = edges.stream().collect(Collectors.groupingBy(Edge::tail));
            try (Embedded db = new Embedded(Stores.published("bio/go"))) {
                ask(db, RELATIVES, () -> distinct(() -> pick(edges).tail()));
                ask(db, ANCESTORS, () -> classAndAncestor(edges, upwards));
            }
        }
        if (!ratios.isEmpty()) {
            double mean = Report.geometricMean(ratios);
            double worst = Collections.max(ratios);
            report.table("one pair targets", "To the faster of Cypher's two forms.", "ratio", "figure", "target");
            report.row("geometric mean", mean, Report.atMost(mean, 0.7));
            report.row("worst", worst, Report.atMost(worst, 1.5));
        }
    }

    private void ask(Embedded db, Question question, Supplier<List<Long>> pair) {
        if (!report.wants(question.name)) {
            return;
        }
        // One number checks both how many paths there are and how long.
        String lengths = " RETURN 10000 * count(p) + sum(length(p))";
        String paths = "CALL cfpq.gll.getPaths(a, $grammar, {targetNodes: b%s}) YIELD path AS p" + lengths;
        String[] statements = {
            paths.formatted(""),
            "WHERE cfpq.gll.isReachable(a, b, $grammar) RETURN count(*)",
            paths.formatted(", cache: false"),
            "MATCH p = shortestPath" + question.legacy + lengths,
            "CALL (a, b) { MATCH p = SHORTEST 1 " + question.pattern + " RETURN p }" + lengths
        };
        warmUp(db, question, statements, pair);
        double[][] millis = new double[statements.length][RUNS];
        for (int run = 0; run < RUNS; run++) {
            List<List<Long>> pairs = Stream.generate(pair).limit(PAIRS).toList();
            Timing[] timings = new Timing[statements.length];
            for (int turn = 0; turn < statements.length; turn++) {
                // Whoever goes first brings the pairs' records into the processor's cache.
                int at = (run + turn) % statements.length;
                timings[at] = time(db, question, statements[at], pairs);
            }
            for (int at = 0; at < statements.length; at++) {
                long expected = timings[3].result() / (at == 1 ? 10_000 : 1);
                millis[at][run] = timings[at].agreeing(expected, statements[at]).millis();
            }
        }
        double[] medians = Arrays.stream(millis)
                .mapToDouble(runs -> Arrays.stream(runs).sorted().toArray()[RUNS / 2])
                .toArray();
        double cypher = Math.min(medians[3], medians[4]);
        ratios.addAll(List.of(medians[0] / cypher, medians[1] / cypher));
        report.row(
                question.name,
                medians[0],
                medians[1],
                medians[2],
                medians[3],
                medians[4],
                medians[0] / cypher,
                medians[1] / cypher);
    }

    /** This also fills the shared cache with the rows that other pairs have needed, as on a server at work. */
    private static void warmUp(Embedded db, Question question, String[] statements, Supplier<List<Long>> pair) {
        double[] spent = new double[statements.length];
        for (int run = 0; run < WARM_UP_RUNS; run++) {
            for (int at = 0; at < statements.length; at++) {
                if (spent[at] < WARM_UP_MILLIS) {
                    spent[at] += time(
                                    db,
                                    question,
                                    statements[at],
                                    Stream.generate(pair).limit(PAIRS).toList())
                            .millis();
                }
            }
        }
    }

    private static Timing time(Embedded db, Question question, String statement, List<List<Long>> pairs) {
        return Timing.once(() -> db.number(ENDS + statement, "pairs", pairs, "grammar", question.grammar));
    }

    /** {@code shortestPath} refuses a pair of one node. */
    private static List<Long> distinct(Supplier<Long> node) {
        return Stream.generate(node).distinct().limit(2).toList();
    }

    /** Half are a class and one that lies up to six levels above it; the rest are seldom joined. */
    private List<Long> classAndAncestor(List<Edge> edges, Map<Long, List<Edge>> upwards) {
        if (random.nextBoolean()) {
            return distinct(() -> pick(edges).head());
        }
        Edge first = pick(edges);
        long ancestor = first.head();
        for (int level = random.nextInt(6); level > 0 && upwards.containsKey(ancestor); level--) {
            ancestor = pick(upwards.get(ancestor)).head();
        }
        return List.of(first.tail(), ancestor);
    }

    private Edge pick(List<Edge> edges) {
        return edges.get(random.nextInt(edges.size()));
    }

    /** One relationship in ten fails the condition. */
    private static void writeRandom(Import into) {
        Random draw = new Random(1);
        for (int id = 0; id < NODES; id++) {
            into.node(id, "V", id);
        }
        for (int i = 0; i < RELATIONSHIPS; i++) {
            into.relationship(draw.nextInt(NODES), draw.nextInt(NODES), "T", draw.nextInt(10));
        }
    }
}
