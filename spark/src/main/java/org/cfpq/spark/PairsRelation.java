package org.cfpq.spark;

import java.util.function.Supplier;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.TableScan;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/** Pairs as a table. They are asked for when Spark first plans a query on it, and never again. */
final class PairsRelation extends BaseRelation implements TableScan {
    private final SparkSession spark;
    private final StructType schema;
    private final Supplier<RDD<InternalRow>> solve;
    private RDD<InternalRow> rows;

    PairsRelation(SparkSession spark, DataType idType, Supplier<RDD<InternalRow>> solve) {
        this.spark = spark;
        this.solve = solve;
        schema = new StructType().add("first", idType, false).add("second", idType, false);
    }

    Dataset<Row> toDataFrame() {
        return spark.baseRelationToDataFrame(this);
    }

    @Override
    public SQLContext sqlContext() {
        return spark.sqlContext();
    }

    @Override
    public StructType schema() {
        return schema;
    }

    @Override
    public boolean needConversion() {
        return false;
    }

    @Override
    @SuppressWarnings("unchecked") // What Spark expects of a relation that needs no conversion.
    public synchronized RDD<Row> buildScan() {
        rows = rows != null ? rows : solve.get();
        return (RDD<Row>) (RDD<?>) rows;
    }

    @Override
    public String toString() {
        return "cfpq";
    }
}
