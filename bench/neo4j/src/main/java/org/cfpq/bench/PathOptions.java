package org.cfpq.bench;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.cfpq.harness.Embedded;
import org.cfpq.harness.Import;
import org.neo4j.graphalgo.BasicEvaluationContext;
import org.neo4j.graphalgo.GraphAlgoFactory;
import org.neo4j.graphalgo.WeightedPath;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.PathExpanders;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.Transaction;

/** Trails, ties, weights and rising times, beside Neo4j's own ways. Every run has new starts. */
final class PathOptions {
    private static final int ACCOUNTS = 10_000;
    private static final int TRANSFERS = 100_000;
    private static final int RUNS = 5;
    private static final double WARM_UP_MILLIS = 8000;

    private static final String STARTS = "UNWIND $pairs AS pair MATCH (a:V {id: pair[0]}) ";
    private static final String ENDS = STARTS + "MATCH (b:V {id: pair[1]}) ";

    /** One number checks both how many paths there are and where they go. */
    private static final String SUM = " RETURN count(p) + sum(length(p) * nodes(p)[1].id)";

    private final Report report;
    private final Random random = new Random(1);

    /** Answers for some pairs of ids with one number. */
    private interface Way extends ToLongFunction<List<List<Long>>> {}

    PathOptions(Report report) {
        this.report = report;
    }

    void run() throws IOException, InterruptedException {
        report.table(
                "path options",
                "Milliseconds on 100,000 random transfers among 10,000 accounts: the median of five runs, each with new starts."
                        + " Neo4j's figure is that of its fastest form.",
                "question",
                "starts",
                "cfpq",
                "Neo4j",
                "cfpq / Neo4j",
                "target");
        if (Stream.of("trails", "shortest", "ties", "cheapest", "rising").noneMatch(report::wants)) {
            return;
        }
        try (Embedded db =
                new Embedded(Stores.home("timed-transfers", "id:long", "t:long,w:long", PathOptions::write))) {
            compare(
                    "trails",
                    "all trails of up to four steps",
                    10,
                    1.0,
                    cypher(
                            db,
                            STARTS
                                    + "CALL cfpq.gll.getPaths(a, 'T{1,4}', {pathMode: 'trail', pathsPerPair: -1}) YIELD path AS p"
                                    + SUM),
                    cypher(db, STARTS + "MATCH p = (a)-[:T*1..4]->()" + SUM),
                    cypher(db, STARTS + "MATCH p = (a)-[:T]->{1,4}()" + SUM));
            compare(
                    "shortest",
                    "all shortest paths of a pair, to allShortestPaths",
                    100,
                    1.0,
                    cypher(
                            db,
                            ENDS
                                    + "CALL cfpq.gll.getPaths(a, 'T+', {targetNodes: b, pathMode: 'trail', ties: true}) YIELD path AS p"
                                    + SUM),
                    cypher(db, ENDS + "MATCH p = allShortestPaths((a)-[:T*]->(b))" + SUM));
            compare(
                    "ties",
                    "all shortest paths of up to four steps from a start",
                    1,
                    1.0,
                    cypher(
                            db,
                            STARTS
                                    + "CALL cfpq.gll.getPaths(a, 'T{1,4}', {pathMode: 'trail', ties: true}) YIELD path AS p"
                                    + SUM),
                    cypher(db, STARTS + "CALL (a) { MATCH p = ALL SHORTEST (a)-[:T]->{1,4}() RETURN p }" + SUM));
            compare(
                    "cheapest",
                    "a pair's cheapest path, to GraphAlgoFactory.dijkstra",
                    50,
                    1.0,
                    cypher(
                            db,
                            ENDS
                                    + "CALL cfpq.gll.getCheapestPaths(a, 'T+', {targetNodes: b, relationshipWeightProperty: 'w'})"
                                    + " YIELD totalCost RETURN toInteger(sum(totalCost))"),
                    pairs -> dijkstra(db, pairs));
            compare(
                    "rising",
                    "who is reached in rising time within six steps",
                    20,
                    0.1,
                    cypher(
                            db,
                            STARTS
                                    + "CALL cfpq.gll.countReachabilities(a, '-[r:T WHERE r.t > previous.t]->{1,6}') YIELD count RETURN sum(count)"),
                    cypher(db, STARTS + "CALL (a) { MATCH (a)-[r:T]->(b) " + risingSteps(5) + " } RETURN count(*)"),
                    cypher(db, STARTS + "CALL (a) { " + risingFrontiers(6) + " } RETURN sum(reached)"));
        }
    }

    /** Joins step to step, so that a walk is given up as soon as time goes back. */
    private static String risingSteps(int more) {
        String step = "WITH b AS c, r.t AS t, seen + [b] AS seen OPTIONAL MATCH (c)-[r:T WHERE r.t > t]->(b) ";
        return "WITH b, r, [] AS seen " + step.repeat(more)
                + "UNWIND seen + [b] AS n WITH DISTINCT n WHERE n IS NOT NULL RETURN n";
    }

    /** Keeps only the earliest arrival at each node, level by level. */
    private static String risingFrontiers(int steps) {
        String level = "CALL (front) { UNWIND front AS at WITH at.n AS n, at.t AS t MATCH (n)-[r:T WHERE r.t > t]->(m)"
                + " WITH m, min(r.t) AS t RETURN collect({n: m, t: t}) AS next } WITH next AS front, seen + [at IN next | at.n] AS seen ";
        return "WITH [{n: a, t: -1}] AS front, [] AS seen " + level.repeat(steps)
                + "UNWIND seen AS n RETURN count(DISTINCT n) AS reached";
    }

    /** The first way is ours. */
    private void compare(String key, String question, int starts, double target, Way... ways) {
        if (!report.wants(key)) {
            return;
        }
        for (Way way : ways) {
            for (double spent = 0; spent < WARM_UP_MILLIS; ) {
                spent += Timing.once(() -> way.applyAsLong(pairs(starts))).millis();
            }
        }
        double[][] millis = new double[ways.length][RUNS];
        for (int run = 0; run < RUNS; run++) {
            List<List<Long>> pairs = pairs(starts);
            List<Timing> timings = Stream.of(ways)
                    .map(way -> Timing.once(() -> way.applyAsLong(pairs)))
                    .toList();
            for (int at = 0; at < ways.length; at++) {
                millis[at][run] = timings.get(at)
                        .agreeing(timings.get(1).result(), question)
                        .millis();
            }
        }
        double[] medians = Stream.of(millis)
                .mapToDouble(runs -> Arrays.stream(runs).sorted().toArray()[RUNS / 2])
                .toArray();
        double theirs = Arrays.stream(medians).skip(1).min().orElseThrow();
        report.row(
                question, starts, medians[0], theirs, medians[0] / theirs, Report.atMost(medians[0] / theirs, target));
    }

    private List<List<Long>> pairs(int count) {
        return Stream.generate(() ->
                        random.longs(0, ACCOUNTS).distinct().limit(2).boxed().toList())
                .limit(count)
                .toList();
    }

    private static Way cypher(Embedded db, String statement) {
        return pairs -> db.number(statement, "pairs", pairs);
    }

    private static long dijkstra(Embedded db, List<List<Long>> pairs) {
        long total = 0;
        try (Transaction transaction = db.database().beginTx()) {
            var finder = GraphAlgoFactory.dijkstra(
                    new BasicEvaluationContext(transaction, db.database()),
                    PathExpanders.forTypeAndDirection(RelationshipType.withName("T"), Direction.OUTGOING),
                    "w");
            for (List<Long> pair : pairs) {
                List<Node> ends = pair.stream()
                        .map(id -> transaction.findNode(Label.label("V"), "id", id))
                        .toList();
                WeightedPath path = finder.findSinglePath(ends.get(0), ends.get(1));
                total += path == null ? 0 : (long) path.weight();
            }
        }
        return total;
    }

    private static void write(Import into) {
        Random draw = new Random(1);
        for (int id = 0; id < ACCOUNTS; id++) {
            into.node(id, "V", id);
        }
        for (int i = 0; i < TRANSFERS; i++) {
            into.relationship(
                    draw.nextInt(ACCOUNTS),
                    draw.nextInt(ACCOUNTS),
                    "T",
                    draw.nextInt(1_000_000),
                    1 + draw.nextInt(100));
        }
    }
}
