package org.cfpq.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;
import org.cfpq.bridge.CfpqException;

/** The whole graph, or one partition's part of it, indexed by vertex. It never changes, so tasks share it. */
final class LocalGraph implements Serializable {
    private static final long serialVersionUID = 1L;

    final int partition;

    /** In a partition, its own. The far ends of its edges are not among them. */
    final SortedIds vertices;

    /** Each is null if there is no such row. */
    final Table edges;

    final Table vertexRows;

    /** By a vertex's rank: its row, or -1. Null if there are no rows. */
    final int[] rows;

    final Index leaving;
    final Index entering;
    final HashMap<String, Integer> edgesOfType = new HashMap<>();

    /** Sorted. They may be no vertices. */
    final long[] sources;

    final long[] targets;

    /** The edges of the vertex with rank v are at the positions from {@code starts[v]} to {@code starts[v + 1]}. */
    static final class Index implements Serializable {
        private static final long serialVersionUID = 1L;

        final int[] starts;
        final int[] edges;

        Index(long[] ends, SortedIds vertices) {
            int[] ranks = new int[ends.length];
            Arrays.setAll(ranks, edge -> vertices.rank(ends[edge]));
            starts = new int[vertices.ids.length + 1];
            for (int rank : ranks) {
                if (rank >= 0) {
                    starts[rank]++;
                }
            }
            for (int rank = 1; rank < starts.length; rank++) {
                starts[rank] += starts[rank - 1];
            }
            edges = new int[starts[starts.length - 1]];
            for (int edge = ends.length - 1; edge >= 0; edge--) {
                if (ranks[edge] >= 0) {
                    edges[--starts[ranks[edge]]] = edge;
                }
            }
        }
    }

    LocalGraph(List<Table> tables, int partition, LongPredicate isOwn) {
        this.partition = partition;
        edges = Table.join(tables, Table.Kind.EDGES);
        vertexRows = Table.join(tables, Table.Kind.VERTICES);
        vertices = new SortedIds(Arrays.asList(edges, vertexRows, Table.join(tables, Table.Kind.ENDS)), isOwn);
        sources = listed(tables, Table.Kind.SOURCES);
        targets = listed(tables, Table.Kind.TARGETS);
        leaving = new Index(edges == null ? new long[0] : edges.ids[0], vertices);
        entering = new Index(edges == null ? new long[0] : edges.ids[1], vertices);
        rows = vertexRows == null ? null : rowsByRank();
        if (edges != null) {
            countTypes(edges, edgesOfType);
        }
    }

    long bytes() {
        long indexes = (long) Integer.BYTES * (leaving.edges.length + entering.edges.length);
        long tables = (edges == null ? 0 : edges.bytes()) + (vertexRows == null ? 0 : vertexRows.bytes());
        return tables + indexes + 3L * Long.BYTES * vertices.ids.length;
    }

    private int[] rowsByRank() {
        int[] byRank = new int[vertices.ids.length];
        Arrays.fill(byRank, -1);
        for (int row = 0; row < vertexRows.size; row++) {
            int rank = vertices.rank(vertexRows.ids[0][row]);
            if (byRank[rank] >= 0) {
                throw new CfpqException(
                        "`vertices` has two rows with one `id`; find them with GROUP BY id HAVING count(*) > 1");
            }
            byRank[rank] = row;
        }
        return byRank;
    }

    private static void countTypes(Table edges, Map<String, Integer> into) {
        int[] byCode = new int[edges.values.length];
        for (int code : edges.codes[0]) {
            byCode[code]++;
        }
        for (int code = 0; code < byCode.length; code++) {
            if (byCode[code] > 0) {
                into.put((String) edges.values[code], byCode[code]);
            }
        }
    }

    private static long[] listed(List<Table> tables, Table.Kind kind) {
        return new SortedIds(tables.stream().filter(table -> table.kind == kind).toList(), id -> true).ids;
    }
}
