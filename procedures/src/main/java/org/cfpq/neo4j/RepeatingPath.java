package org.cfpq.neo4j;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.StreamSupport;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.NotInTransactionException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.kernel.impl.util.ValueUtils;
import org.neo4j.values.AnyValueWriter;
import org.neo4j.values.storable.Values;
import org.neo4j.values.virtual.ListValue;
import org.neo4j.values.virtual.NodeValue;
import org.neo4j.values.virtual.PathValue;
import org.neo4j.values.virtual.RelationshipValue;
import org.neo4j.values.virtual.VirtualValues;

/**
 * Gets a path that repeats a relationship through Neo4j 5's Bolt encoder.
 *
 * <p>That encoder announces a step for each of the path's relationships but writes one for each distinct numeric id,
 * which no driver can read. So it, and it alone, is shown the repeats under other numeric ids. Their element ids, types
 * and properties stay.
 *
 * <p>It is one of Neo4j's own values, since {@code CALL … IN TRANSACTIONS} reduces any other path to its ids.
 */
final class RepeatingPath extends PathValue {
    private final WalkedPath path;
    private final PathValue real;

    /** For the encoder, if the path may outlive its transaction. Otherwise null. */
    private final PathValue copy;

    private RepeatingPath(WalkedPath path, PathValue copy) {
        this.path = path;
        this.copy = copy;
        real = path.wrapped();
    }

    static PathValue of(WalkedPath path, Store store, HeapUse heap) {
        try {
            return new RepeatingPath(path, store.mayCommit() ? copy(renumbered(path), heap) : null);
        } catch (NotFoundException deleted) {
            return new RepeatingPath(path, null);
        }
    }

    @Override
    public <E extends Exception> void writeTo(AnyValueWriter<E> writer) throws E {
        if (!writer.getClass().getName().startsWith("org.neo4j.bolt.")) {
            real.writeTo(writer);
        } else {
            (copy == null || isTransactionOpen() ? renumbered(path).wrapped() : copy).writeTo(writer);
        }
    }

    @Override
    public NodeValue startNode() {
        return real.startNode();
    }

    @Override
    public NodeValue endNode() {
        return real.endNode();
    }

    @Override
    public long startNodeId() {
        return real.startNodeId();
    }

    @Override
    public long endNodeId() {
        return real.endNodeId();
    }

    @Override
    public NodeValue[] nodes() {
        return real.nodes();
    }

    @Override
    public RelationshipValue[] relationships() {
        return real.relationships();
    }

    @Override
    @SuppressWarnings("removal")
    public long relationshipId(int at) {
        return path.steps().get(at).getId();
    }

    /** Cypher looks these up by their ids, in whichever transaction it is by then. */
    @Override
    public ListValue relationshipsAsList() {
        return VirtualValues.pathReference(nodeIds(), relationshipIds()).relationshipsAsList();
    }

    @Override
    public ListValue asList() {
        return VirtualValues.pathReference(nodeIds(), relationshipIds()).asList();
    }

    @Override
    public int size() {
        return path.length();
    }

    @Override
    public long estimatedHeapUsage() {
        return real.estimatedHeapUsage() + (copy == null ? 0 : copy.estimatedHeapUsage());
    }

    private boolean isTransactionOpen() {
        try {
            path.startNode().getLabels();
            return true;
        } catch (NotFoundException deleted) {
            return true;
        } catch (NotInTransactionException closed) {
            return false;
        }
    }

    private static WalkedPath renumbered(WalkedPath path) {
        Set<Relationship> seen = new HashSet<>();
        List<Relationship> shown = new ArrayList<>(path.length());
        for (Relationship relationship : path.steps()) {
            shown.add(seen.add(relationship) ? relationship : withId(relationship, -1L - shown.size()));
        }
        return new WalkedPath(path.nodes(), shown);
    }

    private static Relationship withId(Relationship real, long id) {
        return (Relationship) Proxy.newProxyInstance(
                Relationship.class.getClassLoader(),
                new Class<?>[] {Relationship.class},
                (proxy, method, arguments) -> {
                    try {
                        return method.getName().equals("getId") ? id : method.invoke(real, arguments);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
    }

    @SuppressWarnings("removal") // The encoder works with the numeric ids.
    private static PathValue copy(WalkedPath path, HeapUse heap) {
        NodeValue[] nodes = new NodeValue[path.length() + 1];
        RelationshipValue[] steps = new RelationshipValue[path.length()];
        nodes[0] = copy(path.startNode());
        for (int at = 0; at < steps.length; at++) {
            Relationship step = path.steps().get(at);
            nodes[at + 1] = copy(path.nodes().get(at + 1));
            int tail = step.getStartNodeId() == nodes[at].id() ? at : at + 1;
            steps[at] = VirtualValues.relationshipValue(
                    step.getId(),
                    step.getElementId(),
                    nodes[tail],
                    nodes[2 * at + 1 - tail],
                    Values.stringValue(step.getType().name()),
                    ValueUtils.asMapValue(step.getAllProperties()));
            heap.add(steps[at].estimatedHeapUsage());
        }
        return VirtualValues.path(nodes, steps);
    }

    @SuppressWarnings("removal")
    private static NodeValue copy(Node node) {
        String[] labels = StreamSupport.stream(node.getLabels().spliterator(), false)
                .map(Label::name)
                .toArray(String[]::new);
        return VirtualValues.nodeValue(
                node.getId(),
                node.getElementId(),
                Values.stringArray(labels),
                ValueUtils.asMapValue(node.getAllProperties()));
    }
}
