package org.cfpq.spark;

import java.util.Iterator;
import java.util.NoSuchElementException;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;

/** Pairs of longs as Spark's own rows. As in its file readers, one row is filled again and again. */
abstract class PairRows implements Iterator<InternalRow> {
    private final UnsafeRow row = UnsafeRow.createFromByteArray(3 * Long.BYTES, 2);
    private boolean isAhead;
    private boolean hasPair;

    long first;
    long second;

    /** Sets the two fields to the next pair, if there is one. */
    abstract boolean advance();

    @Override
    public final boolean hasNext() {
        if (!isAhead) {
            hasPair = advance();
            isAhead = true;
        }
        return hasPair;
    }

    @Override
    public final InternalRow next() {
        if (!hasNext()) {
            throw new NoSuchElementException();
        }
        isAhead = false;
        row.setLong(0, first);
        row.setLong(1, second);
        return row;
    }
}
