package org.cfpq.harness;

import java.util.ArrayList;
import java.util.List;

/**
 * Statements that run for far longer than anyone waits and return nothing meanwhile, each in another part of the
 * plugin. Those whose work is finite repeat it. They find their start, {@code n}, by its {@code id}.
 */
public enum Endless {
    SEARCH(0, "CALL cfpq.gll.countReachabilities(n, 'S -> a S? b', {concurrency: 1}) YIELD count"),
    WORKER_THREADS(0, "CALL cfpq.gll.countReachabilities('*', 'S -> a S? b', {concurrency: 4}) YIELD count"),
    // A grammar that compiles slowly but within the limits, and differs each time so that no cache has it.
    COMPILING(0, "CALL cfpq.gll.countReachabilities([], '(a|b)* a (a|b){14} c' + round) YIELD count"),
    SCANNING(0, "CALL cfpq.gll.countReachabilities('*', 'ray ray', {cache: false}) YIELD count"),
    HUB(Endless.HUB_ID, "CALL cfpq.gll.countReachabilities(n, 'ray ray', {cache: false}) YIELD count"),
    PATHS(Endless.DIAMONDS_ID, "CALL cfpq.gll.getPaths(n, 'd{80}', {pathsPerPair: -1}) YIELD path"),
    SUBGRAPH(0, "CALL cfpq.gll.getSubgraph(n, 'S -> a S? b') YIELD nodes"),
    REFINEMENT(0, "CALL cfpq.gll.refineReachabilities(n, ['S -> a S? b', 'a+ b+']) YIELD first"),
    FUNCTION(0, "WITH n WHERE cfpq.gll.isReachable(n, n, 'S -> a S? b', {cache: round < 0})");

    private static final long DIAMONDS_ID = 100_000;
    private static final long HUB_ID = 200_000;

    private final long start;
    private final String call;

    Endless(long start, String call) {
        this.start = start;
        this.call = call;
    }

    /** The graph that they run on, with a hub of so many edges. */
    public static List<Edge> graph(int rays) {
        List<Edge> edges = new ArrayList<>(Edge.twoCycles(20_000));
        edges.addAll(Edge.diamonds(DIAMONDS_ID, 40, "d"));
        edges.addAll(Edge.star(HUB_ID, rays, "ray"));
        return edges;
    }

    /** The label may be empty. */
    public String statement(String label) {
        return "MATCH (n%s {id: %d}) WITH n LIMIT 1 UNWIND range(1, 100000000) AS round %s RETURN count(*)"
                .formatted(label, start, call);
    }
}
