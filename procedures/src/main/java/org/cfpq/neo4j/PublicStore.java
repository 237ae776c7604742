package org.cfpq.neo4j;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.cfpq.bridge.CfpqException;
import org.cfpq.bridge.Graph;
import org.cfpq.bridge.Host;
import org.cfpq.bridge.Values;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.ResourceIterable;
import org.neo4j.graphdb.ResourceIterator;
import org.neo4j.graphdb.Result;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.schema.IndexDefinition;
import org.neo4j.graphdb.schema.IndexType;
import org.neo4j.graphdb.schema.Schema;
import org.neo4j.graphdb.security.AuthorizationViolationException;

/** Reads through Neo4j's public API alone. That cannot tell what is committed, so nothing read here is shared. */
@SuppressWarnings("removal") // Element ids are strings; the engine works with the numeric ids.
record PublicStore(Transaction transaction) implements Store {
    /** Each count is a Cypher query, to be planned. */
    private static final int MAX_COUNTED_TYPES = 16;

    @Override
    public String access() {
        return "public";
    }

    @Override
    public Store reading(List<String> keys) {
        return this;
    }

    @Override
    public Version version(Host host) {
        return null;
    }

    @Override
    public Watches watches() {
        throw withoutWatches();
    }

    @Override
    public String user() {
        throw withoutWatches();
    }

    @Override
    public Graph committed(List<String> keys) {
        throw withoutWatches();
    }

    private static CfpqException withoutWatches() {
        return new CfpqException("watches need graphAccess 'kernel', and cfpq.status() shows 'public':"
                + " the public API cannot tell what is committed");
    }

    @Override
    public boolean mayCommit() {
        return true;
    }

    @Override
    public Node node(long id) {
        try {
            return transaction.getNodeById(id);
        } catch (NotFoundException e) {
            return null;
        }
    }

    @Override
    public Relationship relationship(long id) {
        try {
            return transaction.getRelationshipById(id);
        } catch (NotFoundException e) {
            return null;
        }
    }

    @Override
    public Reader open() {
        return new PublicReader();
    }

    private final class PublicReader implements Reader {
        @Override
        public List<String> types() {
            return names(transaction.getAllRelationshipTypes(), RelationshipType::name);
        }

        @Override
        public List<String> labels() {
            return names(transaction.getAllLabels(), Label::name);
        }

        @Override
        public List<String> propertyKeys() {
            return names(transaction.getAllPropertyKeys(), key -> key);
        }

        @Override
        public boolean hasEdges(String type) {
            try (ResourceIterator<Relationship> all = transaction.findRelationships(RelationshipType.withName(type))) {
                return all.hasNext();
            }
        }

        @Override
        public Graph.Vertex node(long id) {
            Node node = PublicStore.this.node(id);
            return node == null ? null : new PublicNode(node);
        }

        @Override
        public Edge edge(long id) {
            Relationship relationship = relationship(id);
            return relationship == null ? null : new PublicEdge(relationship);
        }

        @Override
        public void scanNodes(List<String> labels, Consumer<Graph.Vertex> visitor) {
            if (labels.isEmpty()) {
                visit(transaction.getAllNodes(), PublicNode::new, visitor);
            } else {
                visit(transaction.findNodes(Label.label(labels.get(0))), PublicNode::new, visitor);
            }
        }

        @Override
        public boolean seekNodes(String label, Map<String, Object> valuesByKey, Consumer<Graph.Vertex> visitor) {
            Map<String, Object> sought = indexed(Label.label(label), valuesByKey);
            if (!sought.isEmpty()) {
                visit(transaction.findNodes(Label.label(label), sought), PublicNode::new, visitor);
            }
            return !sought.isEmpty();
        }

        /** The values that some index takes. Without one, {@code findNodes} would scan and could not be stopped. */
        private Map<String, Object> indexed(Label label, Map<String, Object> valuesByKey) {
            Schema schema = transaction.schema();
            try {
                for (IndexDefinition index : schema.getIndexes(label)) {
                    List<String> keys = names(index.getPropertyKeys(), key -> key);
                    if (index.getIndexType() == IndexType.RANGE
                            && valuesByKey.keySet().containsAll(keys)
                            && schema.getIndexState(index) == Schema.IndexState.ONLINE) {
                        return keys.stream().collect(Collectors.toMap(key -> key, valuesByKey::get));
                    }
                }
            } catch (NotFoundException | AuthorizationViolationException droppedOrHidden) {
                // A scan gives the same nodes.
            }
            return Map.of();
        }

        @Override
        public void scanEdges(Collection<String> types, Consumer<Edge> visitor) {
            if (types.isEmpty() || types.size() > MAX_COUNTED_TYPES) {
                visit(transaction.getAllRelationships(), PublicEdge::new, visitor);
                return;
            }
            for (String type : types) {
                visit(transaction.findRelationships(RelationshipType.withName(type)), PublicEdge::new, visitor);
            }
        }

        @Override
        public long nodeScanSize(List<String> labels) {
            return countNodes(labels.subList(0, Math.min(1, labels.size()))).orElseGet(() -> nodeScanSize(List.of()));
        }

        @Override
        public long edgeScanSize(Collection<String> types) {
            return countEdges(types).orElseGet(() -> edgeScanSize(List.of()));
        }

        @Override
        public OptionalLong countNodes(List<String> labels) {
            return labels.size() > 1 ? OptionalLong.empty() : count("(x%s)", labels);
        }

        @Override
        public OptionalLong countEdges(Collection<String> types) {
            return types.size() > MAX_COUNTED_TYPES ? OptionalLong.empty() : count("()-[x%s]->()", types);
        }

        @Override
        public void close() {}

        private OptionalLong count(String pattern, Collection<String> names) {
            // These two characters could end a quoted name, and a name is never run as Cypher.
            if (names.stream().anyMatch(name -> name.contains("`") || name.contains("\\"))) {
                return OptionalLong.empty();
            }
            String test = names.isEmpty() ? "" : ":`" + String.join("`|`", names) + "`";
            try (Result result = transaction.execute("MATCH " + pattern.formatted(test) + " RETURN count(x) AS n")) {
                return OptionalLong.of((Long) result.next().get("n"));
            }
        }
    }

    private record PublicNode(Node node) implements Graph.Vertex {
        @Override
        public long id() {
            return node.getId();
        }

        @Override
        public Object property(String key) {
            String label = Values.testedLabel(key);
            if (label == null) {
                return propertyOf(node, key);
            }
            try {
                return label.isEmpty() ? node.getLabels().iterator().hasNext() : hasLabel(label);
            } catch (NotFoundException deletedMeanwhile) {
                return false;
            }
        }

        @Override
        public boolean hasLabel(String label) {
            return node.hasLabel(Label.label(label));
        }

        @Override
        public boolean isSparse() {
            return false;
        }

        @Override
        public void edges(Consumer<Edge> visitor) {
            edges(Direction.BOTH, List.of(), visitor);
        }

        @Override
        public void edges(boolean leaving, Collection<String> types, Consumer<Edge> visitor) {
            edges(leaving ? Direction.OUTGOING : Direction.INCOMING, types, visitor);
        }

        private void edges(Direction direction, Collection<String> names, Consumer<Edge> visitor) {
            RelationshipType[] types =
                    names.stream().map(RelationshipType::withName).toArray(RelationshipType[]::new);
            try {
                visit(
                        types.length == 0 ? node.getRelationships(direction) : node.getRelationships(direction, types),
                        PublicEdge::new,
                        visitor);
            } catch (NotFoundException deletedMeanwhile) {
                // It has no edges now.
            }
        }
    }

    private record PublicEdge(Relationship relationship) implements Edge {
        @Override
        public long id() {
            return relationship.getId();
        }

        @Override
        public Object property(String key) {
            return propertyOf(relationship, key);
        }

        @Override
        public long tail() {
            return relationship.getStartNodeId();
        }

        @Override
        public long head() {
            return relationship.getEndNodeId();
        }

        @Override
        public String type() {
            return relationship.getType().name();
        }
    }

    private static Object propertyOf(Entity entity, String key) {
        try {
            return CypherValues.property(entity.getProperty(key, null));
        } catch (NotFoundException deletedMeanwhile) {
            return null;
        }
    }

    private static <T> List<String> names(Iterable<T> tokens, Function<T, String> name) {
        List<String> names = new ArrayList<>();
        tokens.forEach(token -> names.add(name.apply(token)));
        return names;
    }

    private static <T, V> void visit(ResourceIterable<T> items, Function<T, V> view, Consumer<V> visitor) {
        try (items) {
            visit(items.iterator(), view, visitor);
        }
    }

    private static <T, V> void visit(ResourceIterator<T> items, Function<T, V> view, Consumer<V> visitor) {
        try (items) {
            while (items.hasNext()) {
                visitor.accept(view.apply(items.next()));
            }
        }
    }
}
