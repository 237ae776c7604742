package org.cfpq.spark;

import java.util.Map;
import org.apache.spark.graphx.Graph;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * The pairs of vertices that a path of the grammar joins, as a DataFrame with the columns {@code first} and
 * {@code second}. The options are those of the format {@code cfpq}. Here a DataFrame may stand for a view's name, and a
 * map for the JSON of {@code params}.
 */
public final class Cfpq {
    private Cfpq() {}

    /** For edges in the columns {@code src}, {@code dst} and {@code relationship}. */
    public static Dataset<Row> reachabilities(Dataset<Row> edges, String grammar) {
        return reachabilities(edges, grammar, Map.of());
    }

    public static Dataset<Row> reachabilities(Dataset<Row> edges, String grammar, Map<String, ?> options) {
        return run(new Options(edges.sparkSession(), options).with("edges", edges), grammar);
    }

    /** For a graph whose edges have their types as attributes. */
    public static Dataset<Row> reachabilities(Graph<?, ?> graph, String grammar) {
        return reachabilities(graph, grammar, Map.of());
    }

    public static Dataset<Row> reachabilities(Graph<?, ?> graph, String grammar, Map<String, ?> options) {
        SparkSession spark = SparkSession.builder().getOrCreate();
        Dataset<Row> edges = spark.createDataFrame(
                graph.edges()
                        .toJavaRDD()
                        .map(edge -> RowFactory.create(
                                edge.srcId(), edge.dstId(), edge.attr() == null ? null : String.valueOf(edge.attr()))),
                StructType.fromDDL("src long, dst long, relationship string"));
        Options all = new Options(spark, options).with("edges", edges);
        if (!all.has("vertices")) {
            all.with(
                    "vertices",
                    spark.createDataFrame(
                            graph.vertices().toJavaRDD().map(vertex -> RowFactory.create(vertex._1())),
                            StructType.fromDDL("id long")));
        }
        return run(all, grammar);
    }

    private static Dataset<Row> run(Options options, String grammar) {
        return CfpqSource.read(options.spark, new Query(options.with("grammar", grammar)).table());
    }
}
