package org.cfpq.neo4j;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.cfpq.bridge.Paths;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;

/** Builds the nested maps of the {@code tree} column. */
final class Derivation implements Paths.TreeVisitor {
    private record Open(String nonterminal, Node from, List<Object> children) {}

    private final Paths.Match match;
    private final WalkedPath path;
    private final List<String> types;
    private final HeapUse heap;
    private final Deque<Open> open = new ArrayDeque<>();
    private Map<String, Object> root;
    private int steps;

    private Derivation(Paths.Match match, WalkedPath path, List<String> types, HeapUse heap) {
        this.match = match;
        this.path = path;
        this.types = types;
        this.heap = heap;
    }

    static Map<String, Object> of(Paths.Match match, WalkedPath path, List<String> types, HeapUse heap) {
        Derivation derivation = new Derivation(match, path, types, heap);
        match.visitTree(derivation);
        return derivation.root;
    }

    @Override
    public void enter(String nonterminal) {
        open.push(new Open(nonterminal, here(), new ArrayList<>()));
    }

    @Override
    public void leave() {
        Open done = open.pop();
        add(Map.of("nonterminal", done.nonterminal(), "from", done.from(), "to", here(), "children", done.children()));
    }

    @Override
    public void step() {
        Node from = here();
        Relationship relationship = path.steps().get(steps);
        String label = types.get(steps);
        boolean backward = match.isBackward(steps++);
        add(Map.of("label", label, "backward", backward, "from", from, "to", here(), "relationship", relationship));
    }

    @Override
    public void test() {
        add(Map.of("test", true, "at", here()));
    }

    @Override
    public void checkpoint(String name) {
        add(Map.of("checkpoint", name, "at", here()));
    }

    private Node here() {
        return path.nodes().get(steps);
    }

    private void add(Map<String, Object> part) {
        heap.add(HeapUse.SMALL_MAP);
        if (open.isEmpty()) {
            root = part;
        } else {
            open.peek().children().add(part);
        }
    }
}
