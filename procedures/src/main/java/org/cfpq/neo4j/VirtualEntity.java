package org.cfpq.neo4j;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;

/**
 * A node or relationship that is in no store. Neo4j passes such an entity on whole if its id is negative.
 *
 * <p>It is a proxy because most methods of those interfaces write or traverse, and releases add to them.
 *
 * @param name a node's label or a relationship's type
 * @param start null for a node
 * @param end null for a node
 */
record VirtualEntity(long id, String name, Map<String, Object> properties, Node start, Node end)
        implements InvocationHandler {

    /** Far below the ids that APOC and Neo4j give their virtual entities, and exact as a JavaScript number. */
    private static final AtomicLong IDS = new AtomicLong(-(1L << 40));

    static Node node(String label, Map<String, Object> properties) {
        return new VirtualEntity(IDS.decrementAndGet(), label, properties, null, null).as(Node.class);
    }

    static Relationship relationship(Node start, String type, Node end, Map<String, Object> properties) {
        return new VirtualEntity(IDS.decrementAndGet(), type, properties, start, end).as(Relationship.class);
    }

    @Override
    @SuppressWarnings("ReferenceEquality")
    public Object invoke(Object self, Method method, Object[] arguments) throws Throwable {
        if (method.isDefault()) {
            return InvocationHandler.invokeDefault(self, method, arguments);
        }
        return switch (method.getName()) {
            case "getId" -> id;
            case "getElementId" -> Long.toString(id);
            case "getAllProperties" -> new HashMap<>(properties);
            case "getPropertyKeys" -> List.copyOf(properties.keySet());
            case "hasProperty" -> properties.containsKey((String) arguments[0]);
            case "getProperty" -> property(arguments);
            case "getProperties" -> some((String[]) arguments[0]);
            case "getLabels" -> List.of(Label.label(name));
            case "hasLabel" -> ((Label) arguments[0]).name().equals(name);
            case "getType" -> RelationshipType.withName(name);
            case "isType" -> ((RelationshipType) arguments[0]).name().equals(name);
            case "getStartNode" -> start;
            case "getEndNode" -> end;
            case "getNodes" -> new Node[] {start, end};
            case "getOtherNode" -> start.equals(arguments[0]) ? end : start;
            case "equals" -> self == arguments[0];
            case "hashCode" -> Long.hashCode(id);
            case "toString" -> name + properties;
            default -> throw new UnsupportedOperationException("a forest is virtual: it has no " + method.getName());
        };
    }

    private <T> T as(Class<T> type) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, this));
    }

    /** The arguments are the key, and perhaps a default. */
    private Object property(Object[] arguments) {
        Object value = properties.get((String) arguments[0]);
        if (value == null && arguments.length == 1) {
            throw new NotFoundException("no property " + arguments[0]);
        }
        return value == null ? arguments[1] : value;
    }

    private Map<String, Object> some(String[] keys) {
        Map<String, Object> some = new HashMap<>(properties);
        some.keySet().retainAll(List.of(keys));
        return some;
    }
}
