package org.cfpq.neo4j;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Path;
import org.neo4j.graphdb.Relationship;
import org.neo4j.kernel.impl.util.ValueUtils;
import org.neo4j.values.virtual.PathValue;

/** A path in which each relationship joins the nodes before and after it, in either direction. */
record WalkedPath(List<Node> nodes, List<Relationship> steps) implements Path {
    /** The earliest release that is known to send a path with repeats over Bolt correctly. */
    private static final String SOUND_RELEASE = "2026.08";

    private static final boolean GARBLES_REPEATS =
            garblesRepeats(Path.class.getPackage().getImplementationVersion());

    private static boolean garblesRepeats(String release) {
        return release == null || release.startsWith("5.") || release.compareTo(SOUND_RELEASE) < 0;
    }

    /** As the value of a row. */
    PathValue toValue(Store store, HeapUse heap) {
        boolean needsHelp = GARBLES_REPEATS && length() > 1 && new HashSet<>(steps).size() < length();
        return needsHelp ? RepeatingPath.of(this, store, heap) : wrapped();
    }

    /** What Neo4j makes of a path that a procedure yields. */
    @SuppressWarnings("deprecation")
    PathValue wrapped() {
        return (PathValue) ValueUtils.maybeWrapPath(this);
    }

    @Override
    public Iterable<Relationship> relationships() {
        return steps;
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
