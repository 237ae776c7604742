package org.cfpq.bridge;

import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Reads the edges of several terminals at a node, in as few passes as the store allows. */
final class Expansion {
    private final Terminal[] terminals;
    private final Answer answer;
    private final long[] reads;

    // Null for a direction that no terminal takes, and empty for every type.
    private final Collection<String> leaving;
    private final Collection<String> entering;

    private boolean atHub;

    /** The edges of hubs are counted in {@code reads}, by terminal. */
    Expansion(List<Terminal> terminals, Answer answer, long[] reads) {
        this.terminals = terminals.toArray(new Terminal[0]);
        this.answer = answer;
        this.reads = reads;
        leaving = types(terminals, true);
        entering = types(terminals, false);
    }

    void readAt(Graph.Vertex node) {
        atHub = !node.isSparse();
        if (leaving != null && entering != null && !atHub) {
            long id = node.id();
            node.edges(edge -> offer(edge, edge.tail() == id, edge.head() == id));
            return;
        }
        if (leaving != null) {
            node.edges(true, leaving, edge -> offer(edge, true, false));
        }
        if (entering != null) {
            node.edges(false, entering, edge -> offer(edge, false, true));
        }
    }

    private void offer(Graph.Edge edge, boolean leaves, boolean enters) {
        answer.visit();
        for (Terminal terminal : terminals) {
            if (answer.edge(terminal, edge, leaves, enters) && atHub) {
                reads[terminal.number]++;
            }
        }
    }

    private static Collection<String> types(List<Terminal> terminals, boolean forward) {
        Set<String> types = new LinkedHashSet<>();
        for (Terminal terminal : terminals) {
            if (terminal.goes(forward) && terminal.types(forward).isEmpty()) {
                return List.of();
            }
            types.addAll(terminal.types(forward));
        }
        return types.isEmpty() ? null : types;
    }
}
