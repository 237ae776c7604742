package org.cfpq.spark;

import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.read.V1Scan;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.TableScan;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/** Pairs that come from an RDD. Only Spark's older interface for sources keeps its lineage. */
record RowScan(DataType idType, RDD<InternalRow> rows) implements V1Scan {
    RowScan(DataType idType, Dataset<Row> pairs) {
        this(idType, pairs.queryExecution().toRdd());
    }

    @Override
    public StructType readSchema() {
        return PairsTable.schema(idType);
    }

    @Override
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    public <T extends BaseRelation & TableScan> T toV1TableScan(SQLContext context) {
        return (T) new Relation(context);
    }

    private final class Relation extends BaseRelation implements TableScan {
        private final SQLContext context;

        Relation(SQLContext context) {
            this.context = context;
        }

        @Override
        public SQLContext sqlContext() {
            return context;
        }

        @Override
        public StructType schema() {
            return readSchema();
        }

        @Override
        public boolean needConversion() {
            return false;
        }

        @Override
        @SuppressWarnings("unchecked") // What Spark expects of a relation that needs no conversion.
        public RDD<Row> buildScan() {
            return (RDD<Row>) (RDD<?>) rows;
        }
    }
}
