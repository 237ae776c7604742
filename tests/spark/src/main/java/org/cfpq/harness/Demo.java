package org.cfpq.harness;

import java.io.IOException;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Runs the README's question, in the SQL of the manual's page on Spark. */
public final class Demo {
    private Demo() {}

    public static void main(String[] arguments) throws IOException {
        SparkSession spark = Sparks.local();
        try {
            System.out.println(Manual.block("sql"));
            run(spark).show();
        } finally {
            spark.stop();
        }
    }

    /** The last statement's rows. */
    public static Dataset<Row> run(SparkSession spark) throws IOException {
        List<Dataset<Row>> results =
                Manual.statements().stream().map(spark::sql).toList();
        return results.get(results.size() - 1);
    }
}
