package org.cfpq.bridge;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * A graph's type names, and for those that the engine asked about, whether they have edges. That decides what
 * {@code x_r} means, and costs a read, so it is looked up on demand.
 */
final class TypeFacts {
    private static final int UNKNOWN = -1;

    final List<String> names;
    private final Map<String, Boolean> occupied = new HashMap<>();

    TypeFacts(List<String> names) {
        this.names = names;
    }

    /** Makes a native call that begins with these facts, and again with more of them for as long as it lacks some. */
    Reply tell(Function<Words, long[]> call, Graph.Reader graph, Host host) {
        while (true) {
            Words words = new Words().put(names);
            for (String type : names) {
                Boolean known = occupied.get(type);
                words.put(known == null ? UNKNOWN : known ? 1 : 0);
            }
            Reply reply = new Reply(call.apply(words));
            long[] lacking = reply.nextLongs();
            if (lacking.length == 0) {
                return reply;
            }
            for (long type : lacking) {
                host.checkStop();
                occupied.computeIfAbsent(names.get((int) type), graph::hasEdges);
            }
        }
    }

    boolean holdFor(List<String> currentNames, Graph.Reader graph) {
        if (!names.equals(currentNames)) {
            return false;
        }
        for (Map.Entry<String, Boolean> fact : occupied.entrySet()) {
            if (graph.hasEdges(fact.getKey()) != fact.getValue()) {
                return false;
            }
        }
        return true;
    }
}
