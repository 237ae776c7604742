package org.cfpq.test;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageCompleted;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.cfpq.harness.Sparks;
import org.cfpq.spark.Cfpq;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Two executor processes. Each answer is known from its graph's shape. */
class ClusterTest {
    private static SparkSession spark;

    @BeforeAll
    static void start() throws IOException {
        if (SparkSession.getDefaultSession().isDefined()) {
            SparkSession.getDefaultSession().get().stop();
        }
        spark = Sparks.cluster();
    }

    @AfterAll
    static void stop() {
        spark.stop();
    }

    /** The rows, the distinct rows, and the rows of which the condition is true. */
    private static List<Object> tally(Dataset<Row> pairs, String condition) {
        Row row = pairs.selectExpr("count(*)", "count(DISTINCT first, second)", "count_if(" + condition + ")")
                .first();
        return List.of(row.get(0), row.get(1), row.get(2));
    }

    @Test
    void edgesThatDoNotFitOneTaskAreAnsweredInPartitions() throws IOException {
        // Pairs of siblings, each under a parent far away.
        Dataset<Row> edges = spark.range(100_000)
                .selectExpr("id AS src", "1000000 + id DIV 2 * 7919 % 50000 AS dst", "'a' AS relationship");
        spark.conf().set("spark.cfpq.task.memory", "4m");
        try {
            LocalSuite.assertRefused(
                    () -> Cfpq.reachabilities(edges, "a ^a", Map.of("mode", "broadcast", "partitions", 1))
                            .count(),
                    "raise spark.cfpq.task.memory");
            Dataset<Row> pairs = Cfpq.reachabilities(edges, "a ^a");
            assertEquals(List.of(200_000L, 200_000L, 200_000L), tally(pairs, "first DIV 2 = second DIV 2"));
            assertTrue(Sparks.lastReport().contains("rounds"), Sparks.lastReport());
        } finally {
            spark.conf().unset("spark.cfpq.task.memory");
        }
    }

    /** It takes several checkpoints, and the executor dies after the first. */
    @Test
    @Tag("slow")
    void aLongChainOutlivesAnExecutor() throws IOException {
        Dataset<Row> edges = spark.range(2_000).selectExpr("id AS src", "id + 1 AS dst", "'a' AS relationship");
        Dataset<Row> starts = spark.range(2).toDF();
        AtomicInteger killed = new AtomicInteger();
        SparkListener killer = new SparkListener() {
            private int stages;

            @Override
            public void onStageCompleted(SparkListenerStageCompleted stage) {
                if (++stages == 40) {
                    ProcessHandle.current()
                            .children()
                            .filter(child ->
                                    child.info().commandLine().orElse("").contains("ExecutorBackend"))
                            .limit(1)
                            .forEach(executor -> killed.addAndGet(executor.destroyForcibly() ? 1 : 0));
                }
            }
        };
        spark.sparkContext().addSparkListener(killer);
        Dataset<Row> pairs =
                Cfpq.reachabilities(edges, "a+", Map.of("mode", "partitioned", "partitions", 2, "sources", starts));
        assertEquals(List.of(3999L, 3999L, 3999L), tally(pairs, "first < 2 AND first < second"));
        spark.sparkContext().removeSparkListener(killer);
        assertEquals(1, killed.get(), Sparks.lastReport());
    }
}
