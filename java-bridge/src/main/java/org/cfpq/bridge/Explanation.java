package org.cfpq.bridge;

import java.util.ArrayList;
import java.util.List;

/**
 * A grammar as it meets one graph.
 *
 * @param rsm the machine, as text that compiles to the same language
 */
public record Explanation(String rsm, String dot, List<TerminalReport> terminals, List<String> warnings) {
    /**
     * One terminal.
     *
     * @param edges the edges of its types, or the nodes with its labels, whatever their properties
     */
    public record TerminalReport(String terminal, String kind, List<String> types, long edges) {}

    static Explanation read(Reply reply) {
        String rsm = reply.nextString();
        String dot = reply.nextString();
        List<String> warnings = reply.nextStrings();
        List<TerminalReport> terminals = new ArrayList<>();
        while (reply.hasNext()) {
            terminals.add(
                    new TerminalReport(reply.nextString(), reply.nextString(), reply.nextStrings(), reply.next()));
        }
        return new Explanation(rsm, dot, terminals, warnings);
    }

    static long count(Terminal terminal, Graph.Reader graph, Host host) {
        host.checkStop();
        if (terminal.isVoid()) {
            return 0;
        }
        return terminal.testsNode
                ? graph.countNodes(terminal.labels).orElseGet(() -> countNodesByScan(terminal, graph, host))
                : graph.countEdges(terminal.types()).orElseGet(() -> countEdgesByScan(terminal, graph, host));
    }

    private static long countNodesByScan(Terminal terminal, Graph.Reader graph, Host host) {
        long[] count = {0};
        graph.scanNodes(terminal.labels, node -> {
            host.checkStop();
            count[0] += terminal.admits(node) ? 1 : 0;
        });
        return count[0];
    }

    private static long countEdgesByScan(Terminal terminal, Graph.Reader graph, Host host) {
        long[] count = {0};
        graph.scanEdges(terminal.types(), edge -> {
            host.checkStop();
            count[0] += terminal.walks(edge.type()).length > 0 ? 1 : 0;
        });
        return count[0];
    }
}
