package org.cfpq.neo4j;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Path;
import org.neo4j.graphdb.Relationship;

/** A path in which each relationship joins the nodes before and after it, in either direction. */
record WalkedPath(List<Node> nodes, List<Relationship> steps) implements Path {
    @Override
    public Iterable<Relationship> relationships() {
        return BoltRepeats.forCaller(steps);
    }

    @Override
    public Node startNode() {
        return nodes.get(0);
    }

    @Override
    public Node endNode() {
        return nodes.get(length());
    }

    @Override
    public Relationship lastRelationship() {
        return steps.isEmpty() ? null : steps.get(length() - 1);
    }

    @Override
    public Iterable<Relationship> reverseRelationships() {
        return reversed(steps);
    }

    @Override
    public Iterable<Node> reverseNodes() {
        return reversed(nodes);
    }

    @Override
    public int length() {
        return steps.size();
    }

    @Override
    public Iterator<Entity> iterator() {
        return IntStream.rangeClosed(0, 2 * length())
                .<Entity>mapToObj(at -> at % 2 == 0 ? nodes.get(at / 2) : steps.get(at / 2))
                .iterator();
    }

    private static <T> List<T> reversed(List<T> items) {
        List<T> reversed = new ArrayList<>(items);
        Collections.reverse(reversed);
        return reversed;
    }
}
