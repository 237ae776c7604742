package org.cfpq.spark;

import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.cfpq.bridge.CfpqException;

/**
 * The columns that are read of one DataFrame: first the ids, as longs or strings, and then the cells.
 *
 * @param name the option that it came from
 * @param idNames what the user calls the columns of ids
 */
record Input(Table.Kind kind, String name, Dataset<Row> frame, List<String> idNames, List<Cells.Reader> cells) {
    private static final int ROWS_A_TABLE = 1 << 18;

    Input with(Dataset<Row> other) {
        return new Input(kind, name, other, idNames, cells);
    }

    /** The ids must be longs. */
    JavaRDD<Table> pack() {
        String[] idNames = this.idNames.toArray(new String[0]);
        Cells.Reader[] cells = this.cells.toArray(new Cells.Reader[0]);
        return pack(frame.queryExecution().toRdd().toJavaRDD(), kind, name, idNames, cells);
    }

    private static JavaRDD<Table> pack(
            JavaRDD<InternalRow> all, Table.Kind kind, String name, String[] idNames, Cells.Reader[] cells) {
        return all.mapPartitions(rows -> new Iterator<Table>() {
            @Override
            public boolean hasNext() {
                return rows.hasNext();
            }

            @Override
            public Table next() {
                Table.Builder table = new Table.Builder(kind, idNames.length, cells.length);
                while (table.size() < ROWS_A_TABLE && rows.hasNext()) {
                    add(rows.next(), table);
                }
                return table.build();
            }

            private void add(InternalRow row, Table.Builder table) {
                table.addRow();
                for (int at = 0; at < idNames.length; at++) {
                    requireValue(row, at, idNames[at]);
                    table.setId(at, row.getLong(at));
                }
                if (kind == Table.Kind.EDGES) {
                    requireValue(row, idNames.length, Inputs.TYPE);
                }
                for (int at = 0; at < cells.length; at++) {
                    table.setCell(at, cells[at].readOrNull(row, idNames.length + at));
                }
            }

            private void requireValue(InternalRow row, int at, String column) {
                if (row.isNullAt(at)) {
                    throw new CfpqException("a row of `" + name + "` has a null " + column + "; filter such rows out");
                }
            }
        });
    }
}
