package org.cfpq.harness;

import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.sum;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Graphs as DataFrames, and answers from them. */
public final class Frames {
    private Frames() {}

    public static Dataset<Row> edges(SparkSession spark, String graph) {
        return edges(spark, Data.graphFile(graph));
    }

    public static Dataset<Row> edges(SparkSession spark, Path file) {
        return spark.read()
                .schema("src long, dst long, relationship string")
                .option("sep", " ")
                .csv(file.toString());
    }

    /** The options of a mode, with the row's starts. */
    public static Map<String, Object> options(Published row, Dataset<Row> edges, String mode, int partitions) {
        Map<String, Object> options = new HashMap<>(Map.of("mode", mode, "partitions", partitions));
        if (row.step() > 1) {
            options.put(
                    "sources",
                    edges.selectExpr("explode(array(src, dst)) AS id").where("id % " + row.step() + " = 0"));
        }
        return options;
    }

    /** Throws unless the pairs are the row's, each once. */
    public static void check(Published row, Dataset<Row> pairs) {
        long count = 0;
        long digest = 0;
        for (Row start :
                pairs.groupBy("first").agg(count("second"), sum("second")).collectAsList()) {
            count += start.getLong(1);
            digest += Published.digest(start.getLong(0), start.getLong(1), start.getLong(2));
        }
        if (count != row.pairs() || digest != row.digest()) {
            throw new AssertionError(
                    row + " gave " + count + " pairs with the digest " + Long.toUnsignedString(digest));
        }
    }

    /** As {@code first-second}, sorted. */
    public static List<String> listed(Dataset<Row> pairs) {
        return pairs.collectAsList().stream()
                .map(pair -> pair.get(0) + "-" + pair.get(1))
                .sorted()
                .toList();
    }
}
