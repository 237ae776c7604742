package org.cfpq.spark;

import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.execution.vectorized.OnHeapColumnVector;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.cfpq.bridge.Pairs;

/** A search's pairs, in batches. Spark closes it however its task ends, which frees the search. */
final class PairColumns implements PartitionReader<ColumnarBatch> {
    private static final int ROWS = 2048;

    private final Pairs pairs;
    private final long[] firsts = new long[ROWS];
    private final long[] seconds = new long[ROWS];
    private final OnHeapColumnVector first = new OnHeapColumnVector(ROWS, DataTypes.LongType);
    private final OnHeapColumnVector second = new OnHeapColumnVector(ROWS, DataTypes.LongType);
    private final ColumnarBatch batch = new ColumnarBatch(new ColumnVector[] {first, second});

    PairColumns(Pairs pairs) {
        this.pairs = pairs;
    }

    @Override
    public boolean next() {
        int count = pairs.next(firsts, seconds);
        first.putLongs(0, count, firsts, 0);
        second.putLongs(0, count, seconds, 0);
        batch.setNumRows(count);
        return count > 0;
    }

    @Override
    public ColumnarBatch get() {
        return batch;
    }

    @Override
    public void close() {
        pairs.close();
    }
}
