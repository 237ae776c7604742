package org.cfpq.bridge;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Consumer;

/** A property graph whose nodes and edges have ids that are not negative. */
public interface Graph {
    /** Whether readers are sure not to meet what the caller writes while a search is open. */
    default boolean hidesWrites() {
        return false;
    }

    /** What to throw when a part of a result has been deleted before it could be named. */
    default RuntimeException outdated() {
        return new CfpqException("a part of the result was deleted meanwhile; run the query again");
    }

    /** A reader, which is closed before the search hands over its next rows. */
    Reader open();

    /**
     * Names one state of one graph. Searches that give versions of a graph share what they read, so one is given
     * only by a search that sees all that is committed and nothing else. Later states have higher numbers.
     */
    record Version(long graph, long number) {}

    /** Reads on the thread that drives the search. A node or an edge is valid only until the next one is read. */
    interface Reader extends AutoCloseable {
        List<String> types();

        List<String> labels();

        List<String> propertyKeys();

        boolean hasEdges(String type);

        /** The node, or null if there is none. */
        Vertex node(long id);

        /** The edge, or null if there is none. */
        Edge edge(long id);

        /** Visits each node that has all the labels once, and may visit others. */
        void scanNodes(List<String> labels, Consumer<Vertex> visitor);

        /**
         * Visits each node that has the label and all the values once, and may visit others. Without an index for
         * that it visits none, and returns false.
         */
        default boolean seekNodes(String label, Map<String, Object> valuesByKey, Consumer<Vertex> visitor) {
            return false;
        }

        /** Visits each edge of the types once, and may visit others. No types means every type. */
        void scanEdges(Collection<String> types, Consumer<Edge> visitor);

        /** About how many nodes {@link #scanNodes} would visit. */
        long nodeScanSize(List<String> labels);

        /** About how many edges {@link #scanEdges} would visit. */
        long edgeScanSize(Collection<String> types);

        /** The nodes that have all the labels, if it takes no scan to count them. */
        OptionalLong countNodes(List<String> labels);

        /** The edges of the types, if it takes no scan to count them. */
        OptionalLong countEdges(Collection<String> types);

        @Override
        void close();
    }

    /** What nodes and edges share. */
    interface Element {
        long id();

        /** The value, of a class that {@link Values} knows, or null. A node answers a {@link Values#testedLabel} too. */
        Object property(String key);
    }

    /** A node. */
    interface Vertex extends Element {
        boolean hasLabel(String label);

        /** Whether reading all its edges costs about as much as reading some. */
        boolean isSparse();

        /** Visits each edge at this node once. */
        void edges(Consumer<Edge> visitor);

        /** Visits each edge that leaves this node, or that enters it, once. No types means every type. */
        void edges(boolean leaving, Collection<String> types, Consumer<Edge> visitor);
    }

    /** An edge. */
    interface Edge extends Element {
        long tail();

        long head();

        String type();
    }
}
