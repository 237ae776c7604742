package org.cfpq.neo4j;

import static org.cfpq.neo4j.KernelIndexes.NO_TOKEN;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.cfpq.bridge.CommitLog;
import org.cfpq.bridge.Graph;
import org.cfpq.bridge.Values;
import org.neo4j.graphdb.Direction;
import org.neo4j.internal.kernel.api.TokenRead;
import org.neo4j.kernel.impl.api.KernelTransactionImplementation;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.storageengine.api.PropertySelection;
import org.neo4j.storageengine.api.RelationshipSelection;
import org.neo4j.storageengine.api.StorageEntityCursor;
import org.neo4j.storageengine.api.StorageNodeCursor;
import org.neo4j.storageengine.api.StoragePropertyCursor;
import org.neo4j.storageengine.api.StorageReader;
import org.neo4j.storageengine.api.StorageRelationshipCursor;
import org.neo4j.storageengine.api.StorageRelationshipScanCursor;
import org.neo4j.storageengine.api.StorageRelationshipTraversalCursor;

/**
 * Reads what is committed, with the storage engine's cursors. They know nothing of the transaction's changes, and
 * <em>check no permission</em>: see {@link KernelRights}.
 *
 * <p>Indexes would show those changes, so they are used only while there are none.
 */
final class KernelRecords implements Graph.Reader {
    private final KernelTransactionImplementation transaction;
    private final KernelReader kernel;
    private final CommitLog log;
    private final TokenRead tokens;
    private final StorageReader store;
    private final RecordNode node = new RecordNode();
    private final RecordEdge edge = new RecordEdge();

    // Made on first use.
    private StorageNodeCursor nodes;
    private StorageRelationshipTraversalCursor traversal;
    private StorageRelationshipScanCursor relationships;
    private StoragePropertyCursor properties;

    /** The log is told for how long this reads, unless it is null. */
    KernelRecords(InternalTransaction source, CommitLog log) {
        this.log = log;
        transaction = (KernelTransactionImplementation) source.kernelTransaction();
        kernel = new KernelReader(source, null);
        tokens = transaction.tokenRead();
        store = transaction.newStorageReader();
        if (log != null) {
            log.beginRead();
        }
    }

    @Override
    public List<String> types() {
        return kernel.types();
    }

    @Override
    public List<String> labels() {
        return kernel.labels();
    }

    @Override
    public List<String> propertyKeys() {
        return kernel.propertyKeys();
    }

    @Override
    public boolean hasEdges(String type) {
        return kernel.hasCommittedEdges(type);
    }

    @Override
    public Graph.Vertex node(long id) {
        nodes().single(id);
        return nodes.next() ? node : null;
    }

    @Override
    public Graph.Edge edge(long id) {
        relationships().single(id);
        return relationships.next() ? edge.at(relationships) : null;
    }

    @Override
    public void scanNodes(List<String> labels, Consumer<Graph.Vertex> visitor) {
        if (isUnchanged() && kernel.scanNodesByIndex(labels, visitor)) {
            return;
        }
        nodes().scan();
        while (nodes.next()) {
            visitor.accept(node);
        }
    }

    @Override
    public boolean seekNodes(String label, Map<String, Object> valuesByKey, Consumer<Graph.Vertex> visitor) {
        return isUnchanged() && kernel.seekNodes(label, valuesByKey, visitor);
    }

    @Override
    public void scanEdges(Collection<String> types, Consumer<Graph.Edge> visitor) {
        if (isUnchanged() && kernel.scanEdgesByIndex(types, visitor)) {
            return;
        }
        relationships().scan();
        while (relationships.next()) {
            visitor.accept(edge.at(relationships));
        }
    }

    @Override
    public long nodeScanSize(List<String> labels) {
        return kernel.nodeScanSize(isUnchanged() ? labels : List.of());
    }

    @Override
    public long edgeScanSize(Collection<String> types) {
        return kernel.edgeScanSize(isUnchanged() ? types : List.of());
    }

    @Override
    public OptionalLong countNodes(List<String> labels) {
        return kernel.countNodes(labels);
    }

    @Override
    public OptionalLong countEdges(Collection<String> types) {
        return kernel.countEdges(types);
    }

    @Override
    public void close() {
        try (kernel;
                store) {
            if (nodes != null) {
                nodes.close();
            }
            if (traversal != null) {
                traversal.close();
            }
            if (relationships != null) {
                relationships.close();
            }
            if (properties != null) {
                properties.close();
            }
        } finally {
            if (log != null) {
                log.endRead();
            }
        }
    }

    private boolean isUnchanged() {
        return !KernelStore.hasChanges(transaction);
    }

    private StorageNodeCursor nodes() {
        if (nodes == null) {
            nodes = store.allocateNodeCursor(
                    transaction.cursorContext(), transaction.storeCursors(), transaction.memoryTracker());
        }
        return nodes;
    }

    private StorageRelationshipScanCursor relationships() {
        if (relationships == null) {
            relationships = store.allocateRelationshipScanCursor(
                    transaction.cursorContext(), transaction.storeCursors(), transaction.memoryTracker());
        }
        return relationships;
    }

    private Object property(StorageEntityCursor entity, String key) {
        PropertySelection selection = kernel.selection(key);
        if (selection == null) {
            return null;
        }
        if (properties == null) {
            properties = store.allocatePropertyCursor(
                    transaction.cursorContext(), transaction.storeCursors(), transaction.memoryTracker());
        }
        entity.properties(properties, selection);
        return properties.next()
                ? CypherValues.property(properties.propertyValue().asObject())
                : null;
    }

    /** The one at the cursor. */
    private final class RecordNode implements Graph.Vertex {
        @Override
        public long id() {
            return nodes.entityReference();
        }

        @Override
        public Object property(String key) {
            String label = Values.testedLabel(key);
            if (label != null) {
                return label.isEmpty() ? nodes.labels().length > 0 : hasLabel(label);
            }
            return KernelRecords.this.property(nodes, key);
        }

        @Override
        public boolean hasLabel(String label) {
            int token = tokens.nodeLabel(label);
            return token != NO_TOKEN && nodes.hasLabel(token);
        }

        @Override
        public boolean isSparse() {
            return !nodes.supportsFastDegreeLookup();
        }

        @Override
        public void edges(Consumer<Graph.Edge> visitor) {
            traverse(RelationshipSelection.ALL_RELATIONSHIPS, visitor);
        }

        @Override
        public void edges(boolean leaving, Collection<String> types, Consumer<Graph.Edge> visitor) {
            Direction direction = leaving ? Direction.OUTGOING : Direction.INCOMING;
            traverse(RelationshipSelection.selection(kernel.tokensOf(types), direction), visitor);
        }

        private void traverse(RelationshipSelection selection, Consumer<Graph.Edge> visitor) {
            if (traversal == null) {
                traversal = store.allocateRelationshipTraversalCursor(
                        transaction.cursorContext(), transaction.storeCursors(), transaction.memoryTracker());
            }
            nodes.relationships(traversal, selection);
            while (traversal.next()) {
                visitor.accept(edge.at(traversal));
            }
        }
    }

    private final class RecordEdge implements Graph.Edge {
        private StorageRelationshipCursor cursor;
        private long tail;
        private long head;
        private int type = NO_TOKEN;
        private String typeName;

        RecordEdge at(StorageRelationshipCursor cursor) {
            this.cursor = cursor;
            tail = cursor.sourceNodeReference();
            head = cursor.targetNodeReference();
            if (cursor.type() != type) {
                type = cursor.type();
                typeName = tokens.relationshipTypeGetName(type);
            }
            return this;
        }

        @Override
        public long id() {
            return cursor.entityReference();
        }

        @Override
        public Object property(String key) {
            return KernelRecords.this.property(cursor, key);
        }

        @Override
        public long tail() {
            return tail;
        }

        @Override
        public long head() {
            return head;
        }

        @Override
        public String type() {
            return typeName;
        }
    }
}
