package org.cfpq.spark;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.cfpq.bridge.Grammar;
import org.cfpq.bridge.Graph;
import org.cfpq.bridge.Host;
import org.cfpq.bridge.Question;

/**
 * What every task must know of a query. It compiles the grammar itself, once for each executor.
 *
 * @param types those of the whole graph, or none if the grammar means the same whichever there are
 * @param edgeKeys the properties in the order of their columns
 */
record Job(
        String grammar,
        String start,
        Map<String, Object> params,
        Set<String> types,
        List<String> edgeKeys,
        List<String> nodeKeys,
        long taskBytes)
        implements Serializable {

    static Grammar compile(String grammar, String start, Map<String, Object> params, Graph graph, Host host) {
        Map<String, Object> values = new HashMap<>();
        params.forEach((name, value) -> values.put(name, Cells.forEngine(value)));
        return Grammar.of(grammar, start, values, graph, host);
    }

    /** A task has one core. */
    static Question question(Grammar grammar, long[] starts, long[] targets, Graph graph, Host host) {
        return new Question(
                grammar, starts, targets, Question.Fence.NONE, Question.Algorithm.AUTO, 1, graph, null, host);
    }

    /** The caller closes the question's grammar. */
    Question ask(LocalGraph graph, long[] starts, long[] targets, Host host) {
        Graph reader = new GraphReader(graph, this);
        return question(compile(grammar, start, params, reader, host), starts, targets, reader, host);
    }
}
