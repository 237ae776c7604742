package org.cfpq.bridge;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a grammar asks of one node or one edge, with its type names resolved against a graph. */
final class Terminal {
    /**
     * One way in which the terminal walks edges of a type.
     *
     * @param index the value that the type's name gives a variable, as words; empty if it has none
     */
    @SuppressWarnings("ArrayRecordComponent")
    record Walk(boolean forward, boolean backward, long[] index) {}

    private static final Walk[] NONE = {};

    /** Its position among the search's terminals. */
    final int number;

    final boolean testsNode;
    final List<String> labels;

    /** The properties whose values the engine wants. */
    final List<String> keys;

    /** By key, a value that every node that passes has. */
    final Map<String, Object> equalities = new HashMap<>();

    /** A bit for each terminal that is sure to be wanted where its steps lead. Negative until a search has asked. */
    volatile long followers = -1;

    private final Map<String, Walk[]> walks = new HashMap<>();
    private final Walk[] walksOfOtherTypes;
    private final List<String> forwardTypes = new ArrayList<>();
    private final List<String> backwardTypes = new ArrayList<>();

    Terminal(int number, Reply reply, List<String> typeNames) {
        this.number = number;
        keys = reply.nextStrings();
        testsNode = reply.nextFlag();
        labels = testsNode ? reply.nextStrings() : List.of();
        for (int left = testsNode ? reply.nextInt() : 0; left > 0; left--) {
            equalities.put(keys.get(reply.nextInt()), Values.nextSimple(reply));
        }
        boolean anyType = !testsNode && reply.nextFlag();
        walksOfOtherTypes = anyType ? new Walk[] {readWalk(reply)} : NONE;
        for (int left = testsNode || anyType ? 0 : reply.nextInt(); left > 0; left--) {
            String type = typeNames.get(reply.nextInt());
            List<Walk> ofType = new ArrayList<>(List.of(walks(type)));
            ofType.add(readWalk(reply));
            walks.put(type, ofType.toArray(NONE));
        }
        walks.forEach((type, ofType) -> {
            if (goes(ofType, true)) {
                forwardTypes.add(type);
            }
            if (goes(ofType, false)) {
                backwardTypes.add(type);
            }
        });
    }

    @Override
    public int hashCode() {
        return number;
    }

    @Override
    public boolean equals(Object other) {
        return this == other;
    }

    Walk[] walks(String type) {
        return walks.getOrDefault(type, walksOfOtherTypes);
    }

    /** Whether the node has its labels. */
    boolean admits(Graph.Vertex node) {
        for (int at = 0; at < labels.size(); at++) {
            if (!node.hasLabel(labels.get(at))) {
                return false;
            }
        }
        return true;
    }

    /** Whether no edge can match: its names fit no type. */
    boolean isVoid() {
        return !testsNode && walks.isEmpty() && walksOfOtherTypes.length == 0;
    }

    /** Empty for every type, unless {@link #isVoid()}. */
    Set<String> types() {
        return walks.keySet();
    }

    /** The types that it walks one way, if it {@link #goes(boolean)} that way. Empty for every type. */
    List<String> types(boolean forward) {
        return forward ? forwardTypes : backwardTypes;
    }

    boolean goes(boolean forward) {
        return !types(forward).isEmpty() || goes(walksOfOtherTypes, forward);
    }

    /** Whether one scan serves both. */
    boolean scansLike(Terminal other) {
        return testsNode == other.testsNode
                && isVoid() == other.isVoid()
                && labels.equals(other.labels)
                && types().equals(other.types());
    }

    private static boolean goes(Walk[] walks, boolean forward) {
        for (Walk walk : walks) {
            if (forward ? walk.forward() : walk.backward()) {
                return true;
            }
        }
        return false;
    }

    private static Walk readWalk(Reply reply) {
        boolean forward = reply.nextFlag();
        boolean backward = reply.nextFlag();
        Words index = new Words(2);
        if (reply.nextFlag()) {
            index.put(reply.nextString());
        }
        return new Walk(forward, backward, index.toArray());
    }
}
