package org.cfpq.bridge;

import java.util.function.Consumer;
import org.cfpq.bridge.Protocol.RecordKind;

/** The records that answer a search's request. A long answer goes over in parts. */
final class Answer {
    private static final int PART_WORDS = 1 << 14;
    private static final int VISITS_PER_CHECK = 256;

    private final Words words = new Words(128);
    private final Consumer<Words> supply;
    private final Host host;
    private int visits;
    private ReadAhead ahead;

    Answer(Consumer<Words> supply, Host host) {
        this.supply = supply;
        this.host = host;
    }

    void begin() {
        words.clear();
        ahead = null;
    }

    /** For the rest of this answer, it is told where the steps lead. */
    void inform(ReadAhead ahead) {
        this.ahead = ahead;
    }

    /** What has not been handed over yet. */
    Words rest() {
        return words;
    }

    /** Called for everything that is read, whether or not it matches. */
    void visit() {
        if (++visits % VISITS_PER_CHECK == 0) {
            host.checkStop();
        }
    }

    void nodeExists(long node) {
        record(RecordKind.NODE, 0).put(node);
    }

    void allNodesListed() {
        record(RecordKind.ALL_NODES, 0);
    }

    /** The terminal's records in this answer are all that it has. */
    void whole(Terminal terminal) {
        record(RecordKind.WHOLE, terminal.number);
    }

    /** They are all that can pass its condition. */
    void sought(Terminal terminal) {
        record(RecordKind.SOUGHT, terminal.number);
    }

    /** The terminal's row at this node comes next, unasked. */
    void ahead(Terminal terminal, long node) {
        record(RecordKind.AHEAD, terminal.number).put(node);
    }

    void name(String name) {
        record(RecordKind.NAME, 0).put(name);
    }

    /** Adds the node if it has the terminal's labels. The engine judges its properties. */
    void node(Terminal terminal, Graph.Vertex node) {
        if (terminal.admits(node)) {
            record(RecordKind.FORWARD, terminal.number)
                    .put(node.id())
                    .put(node.id())
                    .put(0);
            properties(terminal, node);
        }
    }

    /** Adds the terminal's steps along the edge, in the directions that are wanted. Tells whether the type fits. */
    boolean edge(Terminal terminal, Graph.Edge edge, boolean forward, boolean backward) {
        Terminal.Walk[] walks = terminal.walks(edge.type());
        for (Terminal.Walk walk : walks) {
            long tail = edge.tail();
            long head = edge.head();
            if (forward && walk.forward()) {
                step(RecordKind.FORWARD, terminal, tail, head, edge, walk);
            }
            // A loop that may be walked either way is one step.
            if (backward && walk.backward() && !(tail == head && walk.forward())) {
                step(RecordKind.BACKWARD, terminal, head, tail, edge, walk);
            }
        }
        return walks.length > 0;
    }

    private void step(int kind, Terminal terminal, long source, long target, Graph.Edge edge, Terminal.Walk walk) {
        record(kind, terminal.number).put(source).put(target).put(edge.id());
        if (walk.index().length > 0) {
            words.append(walk.index());
        }
        properties(terminal, edge);
        if (ahead != null) {
            ahead.reached(target, terminal);
        }
    }

    private void properties(Terminal terminal, Graph.Element entity) {
        for (int at = 0; at < terminal.keys.size(); at++) {
            Values.put(words, entity.property(terminal.keys.get(at)));
        }
    }

    private Words record(int kind, int terminal) {
        if (words.length() >= PART_WORDS) {
            host.checkStop();
            supply.accept(words);
            words.clear();
        }
        return words.put(((long) terminal << Protocol.KIND_BITS) | kind);
    }
}
