package org.cfpq.bridge;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * What a grammar reads of a graph, for a host that loads only that.
 *
 * @param forward the types that it walks from tail to head, or null for every type
 * @param backward those that it walks from head to tail, likewise
 * @param nodeKeys the keys of the nodes' properties, without those that stand for labels
 */
public record Usage(
        Set<String> forward,
        Set<String> backward,
        List<String> edgeKeys,
        List<String> nodeKeys,
        boolean testsNodes,
        boolean testsLabels,
        boolean matchesEmptyPath) {

    static Usage of(List<Terminal> terminals, boolean matchesEmptyPath) {
        Set<String> edgeKeys = new TreeSet<>();
        Set<String> nodeKeys = new TreeSet<>();
        terminals.forEach(terminal -> (terminal.testsNode ? nodeKeys : edgeKeys).addAll(terminal.keys));
        boolean hasLabelKeys = nodeKeys.removeIf(key -> Values.testedLabel(key) != null);
        return new Usage(
                types(terminals, true),
                types(terminals, false),
                List.copyOf(edgeKeys),
                List.copyOf(nodeKeys),
                terminals.stream().anyMatch(terminal -> terminal.testsNode),
                hasLabelKeys || terminals.stream().anyMatch(terminal -> !terminal.labels.isEmpty()),
                matchesEmptyPath);
    }

    private static Set<String> types(List<Terminal> terminals, boolean forward) {
        Set<String> types = new TreeSet<>();
        for (Terminal terminal : terminals) {
            if (terminal.goes(forward) && terminal.types(forward).isEmpty()) {
                return null;
            }
            types.addAll(terminal.types(forward));
        }
        return types;
    }
}
