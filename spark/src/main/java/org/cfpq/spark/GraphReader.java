package org.cfpq.spark;

import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.cfpq.bridge.Values;

/** One task's cursors on a {@link LocalGraph}. */
final class GraphReader extends Catalog {
    private final LocalGraph graph;
    private final Job job;
    private final VertexCursor vertex = new VertexCursor();
    private final EdgeCursor edge = new EdgeCursor();

    GraphReader(LocalGraph graph, Job job) {
        super(job::types);
        this.graph = graph;
        this.job = job;
    }

    @Override
    public Vertex node(long id) {
        vertex.rank = graph.vertices.rank(id);
        return vertex.rank < 0 ? null : vertex;
    }

    @Override
    public void scanNodes(List<String> labels, Consumer<Vertex> visitor) {
        for (int rank = 0; rank < graph.vertices.ids.length; rank++) {
            vertex.rank = rank;
            visitor.accept(vertex);
        }
    }

    @Override
    public void scanEdges(Collection<String> types, Consumer<Edge> visitor) {
        Table edges = graph.edges;
        if (edges == null) {
            return;
        }
        boolean[] isWanted = new boolean[edges.values.length];
        for (int code = 0; code < isWanted.length; code++) {
            isWanted[code] = types.isEmpty() || (edges.values[code] instanceof String name && types.contains(name));
        }
        for (int row = 0; row < edges.size; row++) {
            if (isWanted[edges.codes[0][row]]) {
                edge.row = row;
                visitor.accept(edge);
            }
        }
    }

    @Override
    public long nodeScanSize(List<String> labels) {
        return graph.vertices.ids.length;
    }

    @Override
    public long edgeScanSize(Collection<String> types) {
        return (types.isEmpty() ? graph.edgesOfType.keySet() : types)
                .stream()
                        .mapToLong(type -> graph.edgesOfType.getOrDefault(type, 0))
                        .sum();
    }

    private final class VertexCursor implements Vertex {
        int rank;

        @Override
        public long id() {
            return graph.vertices.ids[rank];
        }

        @Override
        public Object property(String key) {
            String label = Values.testedLabel(key);
            if (label != null) {
                return label.isEmpty() ? labels().stream().anyMatch(Objects::nonNull) : hasLabel(label);
            }
            return Cells.forEngine(cell(1 + job.nodeKeys().indexOf(key)));
        }

        @Override
        public boolean hasLabel(String label) {
            return labels().contains(label);
        }

        @Override
        public boolean isSparse() {
            return true;
        }

        @Override
        public void edges(Consumer<Edge> visitor) {
            edges(true, List.of(), visitor);
            edges(false, List.of(), each -> {
                if (each.tail() != each.head()) {
                    visitor.accept(each);
                }
            });
        }

        @Override
        public void edges(boolean leaving, Collection<String> types, Consumer<Edge> visitor) {
            LocalGraph.Index index = leaving ? graph.leaving : graph.entering;
            for (int at = index.starts[rank]; at < index.starts[rank + 1]; at++) {
                edge.row = index.edges[at];
                visitor.accept(edge);
            }
        }

        private List<?> labels() {
            return cell(0) instanceof List<?> labels ? labels : List.of();
        }

        private Object cell(int column) {
            return graph.rows == null || graph.rows[rank] < 0 ? null : graph.vertexRows.cell(column, graph.rows[rank]);
        }
    }

    private final class EdgeCursor implements Edge {
        int row;

        @Override
        public long id() {
            return row;
        }

        @Override
        public Object property(String key) {
            return Cells.forEngine(graph.edges.cell(1 + job.edgeKeys().indexOf(key), row));
        }

        @Override
        public long tail() {
            return graph.edges.ids[0][row];
        }

        @Override
        public long head() {
            return graph.edges.ids[1][row];
        }

        @Override
        public String type() {
            return (String) graph.edges.cell(0, row);
        }
    }
}
