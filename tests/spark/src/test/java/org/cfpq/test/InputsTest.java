package org.cfpq.test;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.cfpq.bridge.Engine;
import org.cfpq.harness.Frames;
import org.cfpq.spark.Cfpq;
import org.junit.jupiter.api.Test;

/** Ids, properties and faults. The answers are worked out from the few edges of each test. */
class InputsTest extends LocalSuite {
    private static final String LEVEL = "S -> a S? ^a";

    private static Dataset<Row> edges(String rows, String... more) {
        return spark.sql(
                "SELECT * FROM VALUES " + rows + " AS edges(src, dst, relationship" + String.join("", more) + ")");
    }

    private static List<String> pairs(Dataset<Row> edges, String grammar, Map<String, ?> options) {
        return Frames.listed(Cfpq.reachabilities(edges, grammar, options));
    }

    @Test
    void idsComeBackInTheirType() {
        for (String mode : MODES) {
            Dataset<Row> names = edges("('', 'é\"', 'a'), ('007', 'é\"', 'a'), ('7', 'x', 'b')");
            Map<String, ?> options =
                    Map.of("mode", mode, "targets", spark.sql("SELECT * FROM VALUES '007', 'none' AS t(id)"));
            assertEquals(List.of("-007", "007-007"), pairs(names, LEVEL, options));
        }
        Dataset<Row> signed = edges("(-9223372036854775808L, 9223372036854775807L, 'a')");
        assertEquals(List.of(Long.MIN_VALUE + "-" + Long.MAX_VALUE), pairs(signed, "a", Map.of()));
        Dataset<Row> wide = edges("(0L, 9223372036854775807L, 'a')");
        assertEquals(List.of("0-" + Long.MAX_VALUE), pairs(wide, "a", Map.of("mode", "partitioned")));
        Dataset<Row> narrow = Cfpq.reachabilities(edges("(1S, 70000, 'a')"), "a");
        assertEquals("struct<first:int,second:int>", narrow.schema().simpleString());
        assertEquals(List.of("1-70000"), Frames.listed(narrow));
    }

    @Test
    void columnsOfEveryTypeAreProperties() {
        Dataset<Row> edges = edges(
                "(1, 2, 'a', DATE'2024-03-01', TIMESTAMP'2024-03-01 12:00:00', 1.50, array('x'), INTERVAL 2 HOURS, map(1, 1)),"
                        + " (3, 4, 'a', NULL, NULL, NULL, NULL, NULL, NULL)",
                ", day, `at`, Amount, tags, took, unread");
        String grammar = "-[r:a WHERE r.day = $day AND r.at = datetime('2024-03-01T12:00:00Z') AND r.amount = 1.5"
                + " AND 'x' IN r.tags AND r.took = duration('PT2H')]->";
        assertEquals(List.of("1-2"), pairs(edges, grammar, Map.of("params", Map.of("day", LocalDate.of(2024, 3, 1)))));
        assertRefused(
                () -> Cfpq.reachabilities(edges, "-[r WHERE r.unread = 1]->"), "`unread` of `edges`", "map<int,int>");
    }

    /** With ids this small, each of 1 to 6 has an owner of its own. */
    @Test
    void valuesCrossPartitions() {
        Dataset<Row> edges = edges(
                "(1, 2, 'a', array(DATE'2024-03-01')), (2, 3, 'c', NULL), (3, 4, 'b', array(DATE'2024-03-01')),"
                        + " (3, 5, 'b', array(DATE'2024-03-02'))",
                ", k");
        Map<String, ?> options = Map.of("mode", "partitioned", "partitions", 7);
        assertEquals(List.of("1-4"), pairs(edges, "-[:a {k: v}]-> c -[:b {k: v}]->", options));
    }

    /** Reading the unused column, or the row of the unused type, would divide by zero. */
    @Test
    void whatTheGrammarDoesNotUseIsNotRead() {
        Dataset<Row> edges = spark.range(2)
                .selectExpr(
                        "id AS src",
                        "1 DIV (1 - id) AS dst",
                        "if(id = 0, 'a', 'b') AS relationship",
                        "1 DIV (id - id) AS w");
        assertEquals(List.of("0-1"), pairs(edges, "a", Map.of()));
        assertRefused(() -> pairs(edges, "b", Map.of()), "DIVIDE_BY_ZERO");
    }

    @Test
    void faultsOfTheQueryComeBeforeAnyJob() {
        Dataset<Row> edges = spark.range(1).selectExpr("id AS src", "id AS dst", "string(1 DIV id) AS relationship");
        assertRefused(() -> Cfpq.reachabilities(edges, "S -> a_{i} ("), "grammar error at line 1", "^");
        assertRefused(() -> Cfpq.reachabilities(edges.drop("dst"), "a"), "`edges` has no column `dst`; it has src");
        assertRefused(() -> Cfpq.reachabilities(edges, "-[r WHERE r.w > 0]->"), "no column `w`");
        assertRefused(() -> Cfpq.reachabilities(edges, "(:User)"), "option `vertices`");
        assertRefused(
                () -> Cfpq.reachabilities(edges.withColumn("dst", edges.col("relationship")), "a"),
                "integers, as `src` does");
        assertRefused(() -> pairs(edges, "a", Map.of("source", "x")), "no option `source`; did you mean `sources`?");
        assertRefused(() -> pairs(edges, "a", Map.of("sources", "nowhere")), "`sources` must name a view", "nowhere");
        assertRefused(() -> pairs(edges, "a", Map.of("MODE", "fast")), "auto, broadcast or partitioned");
        assertRefused(() -> pairs(edges, "a", Map.of("partitions", 0)), "a number from 1");
        assertRefused(() -> pairs(edges, "a", Map.of("params", "{")), "`params` is not JSON");
        assertRefused(() -> spark.read().format("cfpq").option("grammar", "a").load(), "needs the option `edges`");
    }

    @Test
    void onlyBroadcastTakesConjunctionAndPrevious() {
        Dataset<Row> edges = edges("(1, 2, 'a', 5), (2, 3, 'a', 3), (2, 4, 'a', 7), (1, 4, 'b', 0)", ", t");
        String rising = "-[r:a WHERE r.t > previous.t]->{2}";
        assertEquals(List.of("1-4"), pairs(edges, rising, Map.of()));
        assertEquals(List.of("1-3"), pairs(edges, "S -> a a & !b", Map.of()));
        assertRefused(() -> pairs(edges, rising, Map.of("mode", "partitioned")), "`previous` cannot", "broadcast");
        assertRefused(() -> pairs(edges, "S -> a a & !b", Map.of("mode", "partitioned")), "`&` cannot", "broadcast");
    }

    @Test
    void faultsOfTheRowsNameTheirColumn() {
        assertRefused(() -> pairs(edges("(1, 2, 'a'), (2, NULL, 'a')"), "a", Map.of()), "`edges` has a null dst");
        assertRefused(() -> pairs(edges("('x', 'y', 'a'), (NULL, 'x', 'a')"), "a", Map.of()), "has a null src");
        assertRefused(() -> pairs(edges("(1, 2, 'a'), (2, 3, NULL)"), "a", Map.of()), "has a null relationship");
        Map<String, ?> twice = Map.of("vertices", spark.sql("SELECT 1 AS id, 'User' AS label FROM range(2)"));
        assertRefused(() -> pairs(edges("(1, 2, 'a')"), "(:User)", twice), "two rows with one `id`");
    }

    @Test
    void nativeMemoryIsFreedHoweverATaskEnds() throws InterruptedException {
        Dataset<Row> chain = spark.range(100_000).selectExpr("id AS src", "id + 1 AS dst", "'a' AS relationship");
        assertEquals(3, Cfpq.reachabilities(chain, "a+").takeAsList(3).size());
        assertRefused(
                () -> Cfpq.reachabilities(chain, "a+")
                        .where("1 DIV (second - second) = 0")
                        .count(),
                "DIVIDE_BY_ZERO");
        awaitOpenSearches(false);

        Thread killer = new Thread(() -> {
            try {
                awaitOpenSearches(true);
                spark.sparkContext().cancelAllJobs();
            } catch (InterruptedException e) {
                throw new IllegalStateException(e);
            }
        });
        killer.start();
        assertRefused(() -> Cfpq.reachabilities(chain, "a+").count(), "cancelled");
        killer.join();
        awaitOpenSearches(false);

        spark.conf().set("spark.cfpq.task.memory", "1k");
        try {
            for (String mode : MODES) {
                assertRefused(
                        () -> pairs(chain, "a a", Map.of("mode", mode)), "1024 bytes; raise spark.cfpq.task.memory");
            }
        } finally {
            spark.conf().unset("spark.cfpq.task.memory");
        }
        awaitOpenSearches(false);
    }

    private static void awaitOpenSearches(boolean some) throws InterruptedException {
        for (int waits = 0; (Engine.status().openQueries() > 0) != some; waits++) {
            assertTrue(waits < 6000, "open searches: " + Engine.status());
            Thread.sleep(10);
        }
    }
}
