package org.cfpq.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.function.Supplier;

/** Answers one search's requests from the graph: node by node, or by a scan once that is the cheaper way. */
final class Feeder {
    /** A search that reads less than this for a terminal never scans for it, nor asks what a scan would cost. */
    private static final int SMALL = 1000;

    /** A scan reads about this many edges in the time that it takes to read at one node. */
    private static final int SCAN_SPEED = 10;

    /** Properties cost the same either way, and are not read far beyond what the search reaches unless they are kept. */
    private static final int SCAN_SPEED_WITH_KEYS = 2;

    /** With every node a start, edges up to this multiple of the nodes would mostly be read anyway. */
    private static final int EDGES_PER_NODE = 4;

    private static final int MOST_EXPANSIONS = 256;
    private static final long UNKNOWN = -1;

    private final Question question;
    private final Answer answer;
    private final Supplier<long[]> followers;
    private List<Terminal> terminals;

    /** Null unless the search reads ahead. */
    private ReadAhead ahead;

    // By terminal.
    private long[] reads;
    private long[] scanSizes;
    private boolean[] scanned;

    /** The terminals of the request or the node at hand. */
    private final List<Terminal> wanted = new ArrayList<>();

    private final Map<List<Terminal>, Expansion> expansions = new HashMap<>();

    Feeder(Question question, Answer answer, Supplier<long[]> followers) {
        this.followers = followers;
        this.question = question;
        this.answer = answer;
    }

    /** Tells which of some ids are nodes. */
    Words nodes(Reply request, Graph.Reader graph) {
        answer.begin();
        while (request.hasNext()) {
            answer.visit();
            long id = request.next();
            if (id >= 0 && graph.node(id) != null) {
                answer.nodeExists(id);
            }
        }
        return answer.rest();
    }

    /** Makes every node known that a path may start at: those that pass the opening tests, or all that can match. */
    Words cover(Reply request, Graph.Reader graph) {
        begin(request, graph);
        boolean matchesEmptyPath = request.nextFlag();
        if (request.hasNext()) {
            while (request.hasNext()) {
                scan(terminals.get(request.nextInt()), graph);
            }
        } else if (!scanWithin(EDGES_PER_NODE * graph.nodeScanSize(List.of()), graph) || matchesEmptyPath) {
            graph.scanNodes(List.of(), node -> {
                answer.visit();
                answer.nodeExists(node.id());
            });
            answer.allNodesListed();
        }
        return answer.rest();
    }

    /** Scans for the terminals that are wanted at many nodes, and reads the others node by node. */
    Words edges(Reply request, Graph.Reader graph) {
        begin(request, graph);
        wanted.clear();
        for (int left = request.nextInt(); left > 0; left--) {
            Terminal terminal = terminals.get(request.nextInt());
            reads[terminal.number] += request.next();
            wanted.add(terminal);
        }
        for (Terminal terminal : wanted) {
            if (terminal.isVoid()) {
                scan(terminal, graph);
            } else if (!scanned[terminal.number] && isTimeToScan(terminal, graph)) {
                scan(terminal, graph);
                scanWithin(scanSize(terminal, graph), graph);
            }
        }
        ahead = ahead == null || ahead.isSpent() ? null : ahead;
        answer.inform(ahead);
        boolean isAsked = request.hasNext();
        while (request.hasNext()) {
            expand(request, graph);
        }
        if (ahead != null && isAsked) {
            readAhead(graph);
        }
        return answer.rest();
    }

    /** Names nodes, or the types of edges. */
    Words names(Reply request, Graph.Reader graph, LongFunction<String> nodeNames) {
        answer.begin();
        boolean ofNodes = request.nextFlag();
        while (request.hasNext()) {
            answer.visit();
            if (ofNodes) {
                answer.name(nodeNames.apply(request.next()));
            } else {
                Graph.Edge edge = graph.edge(request.next());
                if (edge == null) {
                    throw question.graph().outdated();
                }
                answer.name(edge.type());
            }
        }
        return answer.rest();
    }

    /** A request for edges opens with terminals that the search has whole, and the first one with its layout. */
    private void begin(Reply request, Graph.Reader graph) {
        answer.begin();
        if (terminals == null) {
            int layout = request.nextInt();
            Grammar grammar = question.grammar();
            // The search's own hold may end at any time, if another thread closes it.
            if (!grammar.hold()) {
                throw new CfpqException("the search was closed");
            }
            try (grammar) {
                terminals = grammar.terminals(layout, graph, question.host());
            }
            reads = new long[terminals.size()];
            scanned = new boolean[terminals.size()];
            scanSizes = new long[terminals.size()];
            Arrays.fill(scanSizes, UNKNOWN);
            // A shared snapshot may have the rows already, and with targets the search may run from those.
            if (question.version() == null && question.starts() != null && question.targets() == null) {
                ahead = hasFollowers() ? new ReadAhead() : null;
            }
        }
        for (int left = request.nextInt(); left > 0; left--) {
            scanned[request.nextInt()] = true;
        }
    }

    private boolean hasFollowers() {
        long[] known = null;
        boolean any = false;
        for (Terminal terminal : terminals) {
            if (terminal.followers < 0) {
                known = known != null ? known : followers.get();
                terminal.followers = known.length == 0 ? 0 : known[terminal.number];
            }
            any |= terminal.followers > 0;
        }
        return any;
    }

    private void readAhead(Graph.Reader graph) {
        for (long due = ahead.next(); due != 0; due = ahead.next()) {
            answer.visit();
            Graph.Vertex node = graph.node(ahead.node());
            wanted.clear();
            for (; due != 0 && node != null; due &= due - 1) {
                Terminal terminal = terminals.get(Long.numberOfTrailingZeros(due));
                if (!scanned[terminal.number] && !terminal.isVoid()) {
                    answer.ahead(terminal, ahead.node());
                    wanted.add(terminal);
                }
            }
            readWanted(node);
        }
    }

    private void expand(Reply request, Graph.Reader graph) {
        answer.visit();
        long current = request.next();
        wanted.clear();
        Graph.Vertex node = null;
        for (int left = request.nextInt(); left > 0; left--) {
            Terminal terminal = terminals.get(request.nextInt());
            if (scanned[terminal.number]) {
                continue;
            }
            if (ahead != null) {
                ahead.asked(current, terminal);
            }
            node = node != null ? node : graph.node(current);
            if (node != null && terminal.testsNode) {
                answer.node(terminal, node);
            } else if (node != null) {
                wanted.add(terminal);
            }
        }
        readWanted(node);
    }

    private void readWanted(Graph.Vertex node) {
        if (wanted.isEmpty()) {
            return;
        }
        Expansion expansion = expansions.get(wanted);
        if (expansion == null) {
            if (expansions.size() == MOST_EXPANSIONS) {
                expansions.clear();
            }
            expansion = new Expansion(wanted, answer, reads);
            expansions.put(List.copyOf(wanted), expansion);
        }
        expansion.readAt(node);
    }

    /** One visit to a node serves all its terminals, so a scan saves nothing while others keep those visits going. */
    private boolean isTimeToScan(Terminal terminal, Graph.Reader graph) {
        if (!hasReadMuch(terminal, graph)) {
            return false;
        }
        for (Terminal other : wanted) {
            boolean isAlongside = !scanned[other.number] && 2 * reads[other.number] >= reads[terminal.number];
            if (isAlongside && !other.testsNode && !other.isVoid() && !hasReadMuch(other, graph)) {
                return false;
            }
        }
        return true;
    }

    private boolean hasReadMuch(Terminal terminal, Graph.Reader graph) {
        long read = reads[terminal.number];
        int speed = terminal.keys.isEmpty() || question.version() != null ? SCAN_SPEED : SCAN_SPEED_WITH_KEYS;
        return read >= SMALL && read * speed >= scanSize(terminal, graph);
    }

    /**
     * Scans for the terminals that read no property and fit into an allowance, and returns whether that was all of
     * them. The engine is fastest when it has every relation whole.
     */
    private boolean scanWithin(long allowance, Graph.Reader graph) {
        long left = allowance;
        boolean all = true;
        for (Terminal terminal : terminals) {
            question.host().checkStop();
            if (!scanned[terminal.number] && terminal.keys.isEmpty() && scanSize(terminal, graph) <= left) {
                left -= scanSize(terminal, graph);
                scan(terminal, graph);
            }
            all &= scanned[terminal.number];
        }
        return all;
    }

    private long scanSize(Terminal terminal, Graph.Reader graph) {
        if (scanSizes[terminal.number] == UNKNOWN) {
            scanSizes[terminal.number] = terminal.testsNode
                    ? graph.nodeScanSize(terminal.labels)
                    : terminal.isVoid() ? 0 : graph.edgeScanSize(terminal.types());
        }
        return scanSizes[terminal.number];
    }

    private boolean seek(Terminal terminal, Graph.Reader graph) {
        Consumer<Graph.Vertex> offer = node -> {
            answer.visit();
            answer.node(terminal, node);
        };
        return !terminal.equalities.isEmpty()
                && terminal.labels.stream().anyMatch(label -> graph.seekNodes(label, terminal.equalities, offer));
    }

    /** Reads all of a terminal, and with it the terminals that the same scan serves, such as its reverse. */
    private void scan(Terminal terminal, Graph.Reader graph) {
        if (scanned[terminal.number]) {
            return;
        }
        question.host().checkStop();
        if (seek(terminal, graph)) {
            scanned[terminal.number] = true;
            answer.sought(terminal);
            return;
        }
        Terminal[] served = terminals.stream()
                .filter(other -> !scanned[other.number] && other.scansLike(terminal))
                .filter(other -> other.keys.isEmpty() || other.number == terminal.number)
                .toArray(Terminal[]::new);
        if (terminal.testsNode) {
            graph.scanNodes(terminal.labels, node -> {
                answer.visit();
                for (Terminal each : served) {
                    answer.node(each, node);
                }
            });
        } else if (!terminal.isVoid()) {
            graph.scanEdges(terminal.types(), edge -> {
                answer.visit();
                for (Terminal each : served) {
                    answer.edge(each, edge, true, true);
                }
            });
        }
        for (Terminal each : served) {
            scanned[each.number] = true;
            answer.whole(each);
        }
    }
}
