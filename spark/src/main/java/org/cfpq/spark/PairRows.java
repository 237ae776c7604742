package org.cfpq.spark;

import java.util.Iterator;
import java.util.NoSuchElementException;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.cfpq.bridge.Partition;

/** The pairs of a partition's seeds, after the last round. As in Spark's own readers, one row is filled again and again. */
final class PairRows implements Iterator<InternalRow> {
    private final UnsafeRow row = UnsafeRow.createFromByteArray(3 * Long.BYTES, 2);
    private final FactLog facts;
    private final long[] seeds;
    private final int seedColumn;
    private int seed = -1;
    private long[] ends = {};
    private int at;

    PairRows(FactLog facts, long[] seeds, boolean isBackward) {
        this.facts = facts;
        this.seeds = seeds;
        seedColumn = isBackward ? 1 : 0;
    }

    @Override
    public boolean hasNext() {
        while (at == ends.length && seed + 1 < seeds.length) {
            ends = Partition.ends(facts.read(seeds[++seed]));
            at = 0;
        }
        return at < ends.length;
    }

    @Override
    public InternalRow next() {
        if (!hasNext()) {
            throw new NoSuchElementException();
        }
        row.setLong(seedColumn, seeds[seed]);
        row.setLong(1 - seedColumn, ends[at++]);
        return row;
    }
}
