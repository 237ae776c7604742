package org.cfpq.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Rows of one input, packed by column: ids, and cells as numbers in a dictionary. It never changes. */
final class Table implements Serializable {
    private static final long serialVersionUID = 1L;

    /** About what an entry of the dictionary takes on the heap, apart from its text. */
    private static final long VALUE_BYTES = 48;

    enum Kind {
        /** Tail and head; the type, and then the properties. */
        EDGES,
        /** The labels, and then the properties. */
        VERTICES,
        /** Vertices that may have neither a row nor an edge that the grammar walks. */
        ENDS,
        SOURCES,
        TARGETS
    }

    final Kind kind;
    final int size;

    /** By column, then by row. */
    final long[][] ids;

    final int[][] codes;
    final Object[] values;

    private Table(Kind kind, int size, long[][] ids, int[][] codes, Object[] values) {
        this.kind = kind;
        this.size = size;
        this.ids = ids;
        this.codes = codes;
        this.values = values;
    }

    /** Null if there is none of that kind. */
    static Table join(List<Table> tables, Kind kind) {
        List<Table> parts = tables.stream().filter(table -> table.kind == kind).toList();
        if (parts.size() <= 1) {
            return parts.isEmpty() ? null : parts.get(0);
        }
        Builder all = parts.get(0).newBuilder();
        for (Table part : parts) {
            for (int row = 0; row < part.size; row++) {
                all.add(part, row);
            }
        }
        return all.build();
    }

    Object cell(int column, int row) {
        return values[codes[column][row]];
    }

    long bytes() {
        long rowBytes = (long) Long.BYTES * ids.length + (long) Integer.BYTES * codes.length;
        long bytes = rowBytes * size;
        for (Object value : values) {
            bytes += bytes(value);
        }
        return bytes;
    }

    Builder newBuilder() {
        return new Builder(kind, ids.length, codes.length);
    }

    private static long bytes(Object value) {
        if (value instanceof List<?> list) {
            return VALUE_BYTES + list.stream().mapToLong(Table::bytes).sum();
        }
        return VALUE_BYTES + (value instanceof String text ? text.length() : 0);
    }

    static final class Builder {
        private final Kind kind;
        private final long[][] ids;
        private final int[][] codes;
        private final Map<Object, Integer> dictionary = new HashMap<>();
        private final List<Object> values = new ArrayList<>();
        private int size;

        Builder(Kind kind, int idColumns, int cellColumns) {
            this.kind = kind;
            ids = new long[idColumns][0];
            codes = new int[cellColumns][0];
        }

        int size() {
            return size;
        }

        /** Begins a row, whose every column must then be set. */
        void addRow() {
            if (size == ids[0].length) {
                resize(Math.max(16, Math.addExact(size, size / 2)));
            }
            size++;
        }

        void setId(int column, long id) {
            ids[column][size - 1] = id;
        }

        void setCell(int column, Object value) {
            Integer code = dictionary.get(value);
            if (code == null) {
                code = values.size();
                dictionary.put(value, code);
                values.add(value);
            }
            codes[column][size - 1] = code;
        }

        void add(Table from, int row) {
            addRow();
            for (int column = 0; column < ids.length; column++) {
                setId(column, from.ids[column][row]);
            }
            for (int column = 0; column < codes.length; column++) {
                setCell(column, from.cell(column, row));
            }
        }

        Table build() {
            resize(size);
            if (kind == Kind.ENDS) {
                ids[0] = SortedIds.distinct(ids[0]);
                size = ids[0].length;
            }
            return new Table(kind, size, ids, codes, values.toArray());
        }

        private void resize(int rows) {
            Arrays.setAll(ids, column -> Arrays.copyOf(ids[column], rows));
            Arrays.setAll(codes, column -> Arrays.copyOf(codes[column], rows));
        }
    }
}
