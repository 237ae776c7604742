package org.cfpq.spark;

import java.util.Collection;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.cfpq.bridge.Graph;

/** A graph of which only the types are known, which is all that reading a grammar takes. They must be the whole graph's. */
class Catalog implements Graph, Graph.Reader {
    private final Supplier<Set<String>> types;

    Catalog(Supplier<Set<String>> types) {
        this.types = types;
    }

    @Override
    public boolean hidesWrites() {
        return true;
    }

    @Override
    public Reader open() {
        return this;
    }

    @Override
    public List<String> types() {
        return List.copyOf(types.get());
    }

    @Override
    public boolean hasEdges(String type) {
        return types.get().contains(type);
    }

    @Override
    public List<String> labels() {
        return List.of();
    }

    @Override
    public List<String> propertyKeys() {
        return List.of();
    }

    @Override
    public Vertex node(long id) {
        return null;
    }

    @Override
    public Edge edge(long id) {
        return null;
    }

    @Override
    public void scanNodes(List<String> labels, Consumer<Vertex> visitor) {}

    @Override
    public void scanEdges(Collection<String> types, Consumer<Edge> visitor) {}

    @Override
    public long nodeScanSize(List<String> labels) {
        return 0;
    }

    @Override
    public long edgeScanSize(Collection<String> types) {
        return 0;
    }

    @Override
    public OptionalLong countNodes(List<String> labels) {
        return OptionalLong.empty();
    }

    @Override
    public OptionalLong countEdges(Collection<String> types) {
        return OptionalLong.empty();
    }

    @Override
    public void close() {}
}
