package org.cfpq.spark;

import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connector.catalog.Table;
import org.apache.spark.sql.connector.catalog.TableProvider;
import org.apache.spark.sql.connector.expressions.Transform;
import org.apache.spark.sql.sources.DataSourceRegister;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** The format {@code cfpq}. Spark finds it by itself, and makes one for each read. */
public final class CfpqSource implements TableProvider, DataSourceRegister {
    /** Spark's only public way from a table to a DataFrame is a read, whose options can be nothing but text. */
    private static final ThreadLocal<PairsTable> GIVEN = new ThreadLocal<>();

    private PairsTable table;

    static Dataset<Row> read(SparkSession spark, PairsTable table) {
        GIVEN.set(table);
        try {
            return spark.read().format(CfpqSource.class.getName()).load();
        } finally {
            GIVEN.remove();
        }
    }

    @Override
    public String shortName() {
        return "cfpq";
    }

    @Override
    public StructType inferSchema(CaseInsensitiveStringMap options) {
        return table(options.asCaseSensitiveMap()).schema;
    }

    @Override
    public Table getTable(StructType schema, Transform[] partitioning, Map<String, String> options) {
        return table(options);
    }

    private PairsTable table(Map<String, String> options) {
        if (table == null) {
            table = GIVEN.get() != null ? GIVEN.get() : new Query(new Options(SparkSession.active(), options)).table();
        }
        return table;
    }
}
