package org.cfpq.neo4j;

import static org.cfpq.neo4j.KernelIndexes.NO_TOKEN;

import java.util.Arrays;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.cfpq.bridge.Graph;
import org.cfpq.bridge.Values;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Transaction;
import org.neo4j.internal.kernel.api.EntityCursor;
import org.neo4j.internal.kernel.api.NodeCursor;
import org.neo4j.internal.kernel.api.PropertyCursor;
import org.neo4j.internal.kernel.api.Read;
import org.neo4j.internal.kernel.api.RelationshipScanCursor;
import org.neo4j.internal.kernel.api.RelationshipTraversalCursor;
import org.neo4j.internal.kernel.api.TokenRead;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.storageengine.api.PropertySelection;
import org.neo4j.storageengine.api.RelationshipSelection;

/** Reads with kernel cursors. They honour the transaction's changes and its user's permissions. */
final class KernelReader implements Graph.Reader {
    private static final int MOST_TYPE_LISTS = 1024;

    private final KernelTransaction transaction;
    private final Transaction owned;
    private final Read read;
    private final TokenRead tokens;
    private final boolean seesEverything;
    private final KernelIndexes indexes;
    private final Graph.Reader publicApi;
    private final CursorNode node = new CursorNode();
    private final CursorEdge edge = new CursorEdge();

    // Made on first use.
    private NodeCursor nodes;
    private RelationshipTraversalCursor traversal;
    private RelationshipScanCursor relationships;
    private PropertyCursor properties;
    private IdentityHashMap<Collection<String>, int[]> typeTokens;

    // The property that was read last, which is mostly the next one too.
    private String selectedKey;
    private PropertySelection selection;

    /**
     * It closes {@code owned}, if there is one, along with itself. That is a second transaction, which uses no index:
     * the lock on one could make it wait for a third that waits for the caller, and Neo4j would see no deadlock.
     */
    KernelReader(InternalTransaction source, Transaction owned) {
        this.owned = owned;
        transaction = source.kernelTransaction();
        read = transaction.dataRead();
        tokens = transaction.tokenRead();
        seesEverything = KernelRights.traversesEverything(transaction);
        indexes = new KernelIndexes(transaction, owned == null);
        publicApi = new PublicStore(source).open();
    }

    @Override
    public List<String> types() {
        return publicApi.types();
    }

    @Override
    public List<String> labels() {
        return publicApi.labels();
    }

    @Override
    public List<String> propertyKeys() {
        return publicApi.propertyKeys();
    }

    @Override
    public boolean hasEdges(String type) {
        int token = tokens.relationshipType(type);
        if (token == NO_TOKEN || countsAreExact()) {
            return hasCommittedEdges(type);
        } else if (owned == null) {
            return publicApi.hasEdges(type);
        }
        boolean found = false;
        boolean mayHave = indexes.storedEdges(token) > 0;
        read.allRelationshipsScan(relationships());
        while (mayHave && !found && relationships.next()) {
            found = relationships.type() == token;
        }
        return found;
    }

    boolean hasCommittedEdges(String type) {
        int token = tokens.relationshipType(type);
        return token != NO_TOKEN && indexes.storedEdges(token) > 0;
    }

    @Override
    public Graph.Vertex node(long id) {
        return node.moveTo(id, null).load() ? node : null;
    }

    @Override
    public Graph.Edge edge(long id) {
        read.singleRelationship(id, relationships());
        return relationships.next() ? edge.of(relationships) : null;
    }

    @Override
    public void scanNodes(List<String> labels, Consumer<Graph.Vertex> visitor) {
        if (scanNodesByIndex(labels, visitor)) {
            return;
        }
        read.allNodesScan(nodes());
        while (nodes.next()) {
            visitor.accept(node.atCursor());
        }
    }

    /** Returns false, having visited nothing, if all nodes must be scanned. */
    boolean scanNodesByIndex(List<String> labels, Consumer<Graph.Vertex> visitor) {
        String rarest = indexes.rarest(labels);
        return rarest != null && indexes.scanLabel(rarest, id -> visitor.accept(node.moveTo(id, rarest)));
    }

    /** Likewise. */
    boolean scanEdgesByIndex(Collection<String> types, Consumer<Graph.Edge> visitor) {
        return indexes.scanTypes(tokensOf(types), at -> {
            long id = at.relationshipReference();
            visitor.accept(edge.of(at, id, at.sourceNodeReference(), at.targetNodeReference(), at.type()));
        });
    }

    @Override
    public boolean seekNodes(String label, Map<String, Object> valuesByKey, Consumer<Graph.Vertex> visitor) {
        return owned == null && publicApi.seekNodes(label, valuesByKey, visitor);
    }

    @Override
    public void scanEdges(Collection<String> types, Consumer<Graph.Edge> visitor) {
        if (scanEdgesByIndex(types, visitor)) {
            return;
        }
        read.allRelationshipsScan(relationships());
        while (relationships.next()) {
            visitor.accept(edge.of(relationships));
        }
    }

    @Override
    public long nodeScanSize(List<String> labels) {
        return indexes.nodeScanSize(labels);
    }

    @Override
    public long edgeScanSize(Collection<String> types) {
        return indexes.edgeScanSize(tokensOf(types));
    }

    @Override
    public OptionalLong countNodes(List<String> labels) {
        if (labels.size() > 1 || !countsAreExact()) {
            return OptionalLong.empty();
        }
        return OptionalLong.of(
                labels.isEmpty() ? read.estimateCountsForNode(NO_TOKEN) : indexes.storedNodes(labels.get(0)));
    }

    @Override
    public OptionalLong countEdges(Collection<String> types) {
        if (!countsAreExact()) {
            return OptionalLong.empty();
        }
        return OptionalLong.of(types.isEmpty() ? indexes.storedEdges(NO_TOKEN) : indexes.storedEdges(tokensOf(types)));
    }

    @Override
    public void close() {
        try (owned) {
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
        }
    }

    /** The count store knows nothing of this transaction's changes or its user. */
    private boolean countsAreExact() {
        return seesEverything && !KernelStore.hasChanges(transaction);
    }

    /** The tokens of those types that have one, or null for every type. */
    int[] tokensOf(Collection<String> types) {
        if (types.isEmpty()) {
            return null;
        }
        if (typeTokens == null || typeTokens.size() == MOST_TYPE_LISTS) {
            typeTokens = new IdentityHashMap<>(4);
        }
        return typeTokens.computeIfAbsent(types, this::lookUp);
    }

    private int[] lookUp(Collection<String> types) {
        int[] found = new int[types.size()];
        int count = 0;
        for (String type : types) {
            found[count] = tokens.relationshipType(type);
            count += found[count] == NO_TOKEN ? 0 : 1;
        }
        return Arrays.copyOf(found, count);
    }

    private NodeCursor nodes() {
        if (nodes == null) {
            nodes = transaction.cursors().allocateNodeCursor(transaction.cursorContext(), transaction.memoryTracker());
        }
        return nodes;
    }

    private RelationshipScanCursor relationships() {
        if (relationships == null) {
            relationships = transaction
                    .cursors()
                    .allocateRelationshipScanCursor(transaction.cursorContext(), transaction.memoryTracker());
        }
        return relationships;
    }

    /** Null if no property has ever had the key. */
    PropertySelection selection(String key) {
        if (!key.equals(selectedKey)) {
            int token = tokens.propertyKey(key);
            if (token == NO_TOKEN) {
                return null;
            }
            selection = PropertySelection.selection(token);
            selectedKey = key;
        }
        return selection;
    }

    private Object property(EntityCursor entity, String key) {
        if (selection(key) == null) {
            return null;
        }
        if (properties == null) {
            properties = transaction
                    .cursors()
                    .allocatePropertyCursor(transaction.cursorContext(), transaction.memoryTracker());
        }
        entity.properties(properties, selection);
        return properties.next()
                ? CypherValues.property(properties.propertyValue().asObject())
                : null;
    }

    /** A node that an index has named is read from the store only if more is asked than the index told. */
    private final class CursorNode implements Graph.Vertex {
        private long id;
        private String knownLabel;
        private boolean loaded;
        private boolean exists;

        CursorNode moveTo(long id, String knownLabel) {
            this.id = id;
            this.knownLabel = knownLabel;
            loaded = false;
            return this;
        }

        CursorNode atCursor() {
            moveTo(nodes.nodeReference(), null);
            loaded = true;
            exists = true;
            return this;
        }

        boolean load() {
            if (!loaded) {
                read.singleNode(id, nodes());
                exists = nodes.next();
                loaded = true;
            }
            return exists;
        }

        @Override
        public long id() {
            return id;
        }

        @Override
        public Object property(String key) {
            String label = Values.testedLabel(key);
            if (label != null) {
                return label.isEmpty() ? load() && nodes.labels().numberOfTokens() > 0 : hasLabel(label);
            }
            return load() ? KernelReader.this.property(nodes, key) : null;
        }

        @Override
        public boolean hasLabel(String label) {
            if (label.equals(knownLabel)) {
                return true;
            }
            int token = tokens.nodeLabel(label);
            return token != NO_TOKEN && load() && nodes.hasLabel(token);
        }

        /** The store keeps a sparse node's relationships in one chain, and a dense node's in one for each type. */
        @Override
        public boolean isSparse() {
            return seesEverything && load() && !nodes.supportsFastDegreeLookup();
        }

        @Override
        public void edges(Consumer<Graph.Edge> visitor) {
            traverse(RelationshipSelection.ALL_RELATIONSHIPS, visitor);
        }

        @Override
        public void edges(boolean leaving, Collection<String> types, Consumer<Graph.Edge> visitor) {
            Direction direction = leaving ? Direction.OUTGOING : Direction.INCOMING;
            traverse(RelationshipSelection.selection(tokensOf(types), direction), visitor);
        }

        private void traverse(RelationshipSelection selection, Consumer<Graph.Edge> visitor) {
            if (!load()) {
                return;
            }
            if (traversal == null) {
                traversal = transaction
                        .cursors()
                        .allocateRelationshipTraversalCursor(transaction.cursorContext(), transaction.memoryTracker());
            }
            RelationshipTraversalCursor at = traversal;
            nodes.relationships(at, selection);
            while (at.next()) {
                long id = at.relationshipReference();
                visitor.accept(edge.of(at, id, at.sourceNodeReference(), at.targetNodeReference(), at.type()));
            }
        }
    }

    /** It copies from the three kinds of cursor, whose common supertype differs between releases. */
    private final class CursorEdge implements Graph.Edge {
        private EntityCursor cursor;
        private long id;
        private long tail;
        private long head;
        private int type = NO_TOKEN;
        private String typeName;

        CursorEdge of(RelationshipScanCursor at) {
            return of(at, at.relationshipReference(), at.sourceNodeReference(), at.targetNodeReference(), at.type());
        }

        CursorEdge of(EntityCursor cursor, long id, long tail, long head, int type) {
            this.cursor = cursor;
            this.id = id;
            this.tail = tail;
            this.head = head;
            if (type != this.type) {
                this.type = type;
                typeName = tokens.relationshipTypeGetName(type);
            }
            return this;
        }

        @Override
        public long id() {
            return id;
        }

        @Override
        public Object property(String key) {
            return KernelReader.this.property(cursor, key);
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
