package org.cfpq.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.cfpq.harness.Data;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Frames;
import org.cfpq.harness.Published;
import org.cfpq.harness.Sparks;
import org.cfpq.spark.Cfpq;

/** The engine on Spark. The argument is a pattern for the rows to measure. Every answer is checked. */
public final class Main {
    private static final String ALIAS = "V = id | M | ^a V | M ^a V | V a | V a M";

    /** A case, and its grammar as a user of joins would write it. */
    private record Workload(String graph, String query, String rules) {}

    private static final List<Workload> WORKLOADS = List.of(
            new Workload(
                    "bio/go",
                    "g1",
                    "S = ^subClassOf subClassOf | ^type type | ^subClassOf S subClassOf | ^type S type"),
            new Workload("c-alias/ls", "c-alias", "M = ^d V d; " + ALIAS),
            new Workload("java/lusearch", "points-to", "P = alloc | assign P | H P; H = load_i P ^P store_i"),
            new Workload("spec-flow/xz", "value-flow", "A = id | A a | A B; B = call_i A ret_i"),
            new Workload("spec-alias/xz", "field-alias", ALIAS + " | ^f_i V f_i; M = ^d V d"));

    private final Report report;
    private final SparkSession spark = Sparks.local();

    private Main(Report report) {
        this.report = report;
    }

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Report report = new Report(arguments[0]);
        if (Data.isPresent()) {
            Main bench = new Main(report);
            bench.joins();
            bench.listing();
            bench.partitions();
            bench.spark.stop();
        } else {
            System.out.println("Only the chain runs: " + Data.ABSENT);
        }
        chain(report);
    }

    private void joins() throws IOException {
        report.table(
                "joins",
                "Seconds from cached edges to a checked answer, on Spark " + spark.version() + " with two threads.",
                "case",
                "joins",
                "rounds",
                "broadcast",
                "times as fast",
                "partitioned",
                "times as fast");
        List<Double> broadcast = new ArrayList<>();
        List<Double> partitioned = new ArrayList<>();
        for (Workload each : WORKLOADS) {
            if (!report.wants(each.graph)) {
                continue;
            }
            Published row = published(each.graph, each.query);
            String grammar = Data.query(each.query);
            Dataset<Row> edges = cached(each.graph);
            if (broadcast.isEmpty()) {
                warmUp();
            }
            Joins joins = new Joins(edges, each.rules);
            double byJoins = seconds(row, joins::solve);
            double whole = seconds(row, () -> Cfpq.reachabilities(edges, grammar, Map.of("mode", "broadcast")));
            double inParts = seconds(row, () -> Cfpq.reachabilities(edges, grammar, Map.of("mode", "partitioned")));
            broadcast.add(byJoins / whole);
            partitioned.add(byJoins / inParts);
            report.row(
                    each.graph + " " + each.query,
                    byJoins,
                    joins.rounds,
                    whole,
                    byJoins / whole,
                    inParts,
                    byJoins / inParts);
        }
        if (!broadcast.isEmpty()) {
            double first = Report.geometricMean(broadcast);
            double second = Report.geometricMean(partitioned);
            report.row("geometric mean", "", "", Report.atLeast(first, 30), first, Report.atLeast(second, 5), second);
        }
    }

    /** All three ways, on a case that is not measured. */
    private void warmUp() throws IOException {
        Published row = published("rdf/wine", "g1");
        String grammar = Data.query("g1");
        Dataset<Row> edges = cached(row.graph());
        for (int run = 0; run < 3; run++) {
            seconds(row, new Joins(edges, WORKLOADS.get(0).rules)::solve);
            for (String mode : List.of("broadcast", "partitioned")) {
                seconds(row, () -> Cfpq.reachabilities(edges, grammar, Map.of("mode", mode)));
            }
        }
    }

    private void listing() throws IOException, InterruptedException {
        report.table(
                "listing",
                "Seconds from the file to every pair: printed and dropped, or added up by Spark.",
                "case",
                "pairs",
                "program",
                "broadcast",
                "ratio",
                "target");
        Published row = published("spec-alias/perlbench", "field-alias");
        if (!report.wants(row.graph())) {
            return;
        }
        warmUp();
        // Two copies, so that the program takes over ten seconds.
        Path file = Files.createDirectories(Path.of("target/spark")).resolve("twice.txt");
        List<Edge> once = Data.edges(row.graph());
        long offset = 1 + Arrays.stream(Edge.vertices(once)).max().orElseThrow();
        Files.write(
                file,
                LongStream.of(0, offset)
                        .boxed()
                        .flatMap(by -> once.stream()
                                .map(edge -> (edge.tail() + by) + " " + (edge.head() + by) + " " + edge.type()))
                        .toList());
        long start = System.nanoTime();
        Process program = new ProcessBuilder(
                        "dist/cfpq",
                        "reach",
                        file.toString(),
                        Data.queryFile(row.query()).toString())
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        if (program.waitFor() != 0) {
            throw new IllegalStateException("The program failed");
        }
        double alone = (System.nanoTime() - start) / 1e9;
        String grammar = Data.query(row.query());
        Timing timing = Timing.once(() -> Cfpq.reachabilities(Frames.edges(spark, file), grammar)
                .selectExpr("count(*)", "bit_xor(first + second)")
                .first()
                .getLong(0));
        double onSpark = timing.agreeing(2 * row.pairs(), "Spark").millis() / 1000;
        report.row(
                row.graph() + ", twice",
                2 * row.pairs(),
                alone,
                onSpark,
                onSpark / alone,
                Report.atMost(onSpark / alone, 2));
    }

    private void partitions() throws IOException {
        report.table(
                "partitions",
                "The memory is the most that one partition held in a round.",
                "case",
                "partitions",
                "rounds",
                "KiB shuffled",
                "native KiB",
                "heap KiB",
                "both, to an even share of two's");
        for (Published row : List.of(
                published("bio/taxonomy", "g2"),
                published("spec-flow/leela", "value-flow"),
                published("spec-alias/nab", "field-alias"))) {
            double ofTwo = 0;
            for (int count : report.wants(row.graph()) ? List.of(2, 8, 32) : List.<Integer>of()) {
                Map<String, ?> options = Map.of("mode", "partitioned", "partitions", count);
                Frames.check(
                        row, Cfpq.reachabilities(Frames.edges(spark, row.graph()), Data.query(row.query()), options));
                long[] figures = figures();
                double held = (double) (figures[3] + figures[4]) * count;
                ofTwo = count == 2 ? held : ofTwo;
                report.row(
                        row.graph() + " " + row.query(),
                        count,
                        figures[1],
                        figures[2] >> 10,
                        figures[3] >> 10,
                        figures[4] >> 10,
                        held / ofTwo);
            }
        }
    }

    /** The ids are scattered, so about every other step needs a round. */
    private static void chain(Report report) throws IOException {
        report.table(
                "chain",
                "From one end of a chain, on two executor processes with a checkpoint folder.",
                "steps",
                "rounds",
                "seconds");
        if (!report.wants("")) {
            return;
        }
        long steps = 2000;
        SparkSession spark = Sparks.cluster();
        spark.sparkContext()
                .setCheckpointDir(Files.createTempDirectory(Path.of("target/spark"), "checkpoints")
                        .toAbsolutePath()
                        .toString());
        String scattered = "shiftrightunsigned(xxhash64(%s), 1)";
        Dataset<Row> edges = spark.range(steps)
                .selectExpr(
                        scattered.formatted("id") + " AS src",
                        scattered.formatted("id + 1") + " AS dst",
                        "'a' AS relationship");
        Map<String, ?> options = Map.of(
                "mode",
                "partitioned",
                "partitions",
                2,
                "sources",
                spark.range(1).selectExpr(scattered.formatted("id") + " AS id"));
        Timing timing = Timing.once(
                        () -> Cfpq.reachabilities(edges, "a+", options).count())
                .agreeing(steps, "the chain");
        report.row(steps, figures()[1], timing.millis() / 1000);
        spark.stop();
    }

    /** The numbers of the last query's line in the log. */
    private static long[] figures() throws IOException {
        return Pattern.compile("\\d+")
                .matcher(Sparks.lastReport())
                .results()
                .mapToLong(found -> Long.parseLong(found.group()))
                .toArray();
    }

    private Dataset<Row> cached(String graph) {
        Dataset<Row> edges = Frames.edges(spark, graph).cache();
        edges.count();
        return edges;
    }

    private static double seconds(Published row, Supplier<Dataset<Row>> solve) {
        long start = System.nanoTime();
        Frames.check(row, solve.get());
        return (System.nanoTime() - start) / 1e9;
    }

    private static Published published(String graph, String query) throws IOException {
        return Published.all().stream()
                .filter(row -> row.graph().equals(graph) && row.query().equals(query) && row.step() == 1)
                .findFirst()
                .orElseThrow();
    }
}
