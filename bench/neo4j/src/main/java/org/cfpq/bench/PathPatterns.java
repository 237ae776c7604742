package org.cfpq.bench;

import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import org.cfpq.harness.Embedded;
import org.cfpq.harness.Import;

/** Statements through {@code cfpq.cypher}, beside the same call written by hand. */
final class PathPatterns {
    private static final int CHILDREN = 4;
    /** A full tree of nine levels. */
    private static final int CLASSES = 87_381;

    private static final int ROUNDS = 7;
    private static final Duration WARM_UP = Duration.ofSeconds(10);
    private static final String LEVEL = "PATH PATTERN Level = ()-/ :subClassOf [~Level | ()] <:subClassOf /->() ";
    private static final String CALL = "CALL cfpq.gll.getReachabilities(%s, 'S -> subClassOf S? ^subClassOf')"
            + " YIELD second AS b WHERE b:Class ";

    /** The starts are {@code starts} ids from {@code first} on. The statement's end gives a column {@code x}. */
    private record Question(String name, long first, int starts, String end, int repeats) {}

    private static final List<Question> QUESTIONS = List.of(
            new Question("1,000 starts, a million pairs counted", 341, 1000, "RETURN count(b.name) AS x", 1),
            new Question(
                    "one start, the first 10 of 65,536 by name",
                    30_000,
                    1,
                    "RETURN b.name AS x ORDER BY x LIMIT 10",
                    2),
            new Question("one start, 65,536 rows", 30_000, 1, "RETURN b.name AS x", 2),
            new Question("one start, 16 rows", 10, 1, "RETURN b.name AS x", 500));

    private PathPatterns() {}

    static void run(Report report) throws IOException, InterruptedException {
        report.table(
                "path-patterns",
                "Milliseconds for a statement that asks for the same level in a tree of 87,381 classes.",
                "question",
                "by hand",
                "`translate`, sent by the client",
                "`run`",
                "`run` to by hand",
                "target");
        List<Question> questions =
                QUESTIONS.stream().filter(each -> report.wants(each.name)).toList();
        if (questions.isEmpty()) {
            return;
        }
        try (Embedded db = new Embedded(Stores.home("classes", "id:long,name", "unused:long", PathPatterns::write))) {
            db.run("CREATE INDEX IF NOT EXISTS FOR (n:Class) ON (n.id)");
            db.run("CALL db.awaitIndexes()");
            questions.forEach(question -> ask(report, db, question));
        }
    }

    private static void ask(Report report, Embedded db, Question question) {
        String among = question.starts == 1 ? "a.id = $first" : "$first <= a.id < $first + " + question.starts;
        String byHand = "MATCH (a:Class) WHERE " + among
                + (question.starts == 1
                        ? " " + CALL.formatted("a")
                        : " WITH collect(a) AS starts " + CALL.formatted("starts"))
                + question.end;
        String statement = LEVEL + "MATCH (a:Class)-/ ~Level /->(b:Class) WHERE " + among + " " + question.end;
        Map<String, Object> params = Map.of("first", question.first);
        List<LongSupplier> ways = List.of(
                repeated(db, question, byHand, params),
                repeated(db, question, (String) db.value("RETURN cfpq.cypher.translate($s)", "s", statement), params),
                repeated(
                        db,
                        question,
                        "CALL cfpq.cypher.run($s, $p) YIELD value RETURN value.x AS x",
                        Map.of("s", statement, "p", params)));
        long expected = ways.get(0).getAsLong();
        for (long end = System.nanoTime() + WARM_UP.toNanos(); System.nanoTime() < end; ) {
            ways.forEach(way -> Timing.once(way).agreeing(expected, question.name));
        }
        // In turns and by medians, so that one quick spell of the machine favours no way.
        double[][] millis = new double[ways.size()][ROUNDS];
        for (int run = 0; run < ROUNDS * ways.size(); run++) {
            Timing timing = Timing.once(ways.get(run % ways.size())).agreeing(expected, question.name);
            millis[run % ways.size()][run / ways.size()] = timing.millis() / question.repeats;
        }
        double[] medians = Arrays.stream(millis)
                .mapToDouble(runs -> Arrays.stream(runs).sorted().toArray()[ROUNDS / 2])
                .toArray();
        double ratio = medians[2] / medians[0];
        report.row(question.name, medians[0], medians[1], medians[2], ratio, Report.atMost(ratio, 1.2));
    }

    /** Gives a sum over all that the client reads. */
    private static LongSupplier repeated(Embedded db, Question question, String statement, Map<String, Object> params) {
        return () -> {
            long sum = 0;
            for (int run = 0; run < question.repeats; run++) {
                sum += db.database()
                        .executeTransactionally(
                                statement,
                                params,
                                result -> result.stream()
                                        .mapToLong(row -> row.get("x").hashCode())
                                        .sum());
            }
            return sum;
        };
    }

    private static void write(Import into) {
        for (int id = 0; id < CLASSES; id++) {
            into.node(id, "Class", id, "Class " + id);
            if (id > 0) {
                into.relationship(id, (id - 1) / CHILDREN, "subClassOf", "");
            }
        }
    }
}
