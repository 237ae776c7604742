package org.cfpq.harness;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;

/** An edge between numbered vertices, and the families of graphs that tests and benchmarks share. */
public record Edge(long tail, String type, long head) {
    /** Each vertex once, in order. */
    public static long[] vertices(List<Edge> edges) {
        return edges.stream()
                .flatMapToLong(edge -> LongStream.of(edge.tail, edge.head))
                .sorted()
                .distinct()
                .toArray();
    }

    /** From {@code first} to {@code first + length}. */
    public static List<Edge> chain(long first, int length, String type) {
        return LongStream.range(first, first + length)
                .mapToObj(tail -> new Edge(tail, type, tail + 1))
                .toList();
    }

    /** From {@code hub} to each of the vertices after it. */
    public static List<Edge> star(long hub, int rays, String type) {
        return LongStream.rangeClosed(hub + 1, hub + rays)
                .mapToObj(head -> new Edge(hub, type, head))
                .toList();
    }

    /** Diamonds in a row, from {@code first} to {@code first + 3 * count}: 2^count paths end to end. */
    public static List<Edge> diamonds(long first, int count, String type) {
        List<Edge> edges = new ArrayList<>();
        for (long top = first; top < first + 3L * count; top += 3) {
            for (long side = top + 1; side <= top + 2; side++) {
                edges.add(new Edge(top, type, side));
                edges.add(new Edge(side, type, top + 3));
            }
        }
        return edges;
    }

    /**
     * Cycles of {@code n + 1} {@code a} and {@code n} {@code b} edges that share vertex 0. Under {@code S -> a S? b}
     * each vertex of the first reaches each of the second, and each of those pairs follows from the one before it.
     */
    public static List<Edge> twoCycles(int n) {
        List<Edge> edges = new ArrayList<>(chain(0, n, "a"));
        edges.add(new Edge(n, "a", 0));
        edges.add(new Edge(0, "b", n + 1L));
        edges.addAll(chain(n + 1L, n - 2, "b"));
        edges.add(new Edge(2L * n - 1, "b", 0));
        return edges;
    }
}
