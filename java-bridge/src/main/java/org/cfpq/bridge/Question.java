package org.cfpq.bridge;

/**
 * What every kind of search is asked.
 *
 * @param starts the nodes where paths start, or null for all; ids of no node are skipped, and repeats count once
 * @param targets the nodes where paths end, likewise
 * @param threads the most threads to use, or 0 for the default
 * @param version the state of the graph that is being read, or null to share nothing
 */
@SuppressWarnings("ArrayRecordComponent")
public record Question(
        Grammar grammar,
        long[] starts,
        long[] targets,
        Algorithm algorithm,
        int threads,
        Graph graph,
        Graph.Version version,
        Host host) {

    /** The algorithm that finds pairs. */
    public enum Algorithm {
        AUTO(0),
        GLL(1),
        MATRIX(2);

        private final int code;

        Algorithm(int code) {
            this.code = code;
        }
    }

    /** What is wanted; {@code job.rs} has the same codes. */
    enum Goal {
        PAIRS(0),
        COUNT(1),
        ANY_PAIR(2),
        PATHS(3),
        SUBGRAPH(4),
        FOREST(5),
        EXPORT(6);

        private final int code;

        Goal(int code) {
            this.code = code;
        }
    }

    /** The opening of a search. The goal's own options follow. */
    Words toWords(Goal goal) {
        Words words = new Words(20 + (starts == null ? 0 : starts.length) + (targets == null ? 0 : targets.length));
        words.put(version != null);
        if (version != null) {
            words.put(version.graph()).put(version.number());
        }
        words.put(!graph.hidesWrites());
        putNodes(words, starts);
        putNodes(words, targets);
        return words.put(algorithm.code).put(threads).put(goal.code);
    }

    private static void putNodes(Words words, long[] nodes) {
        words.put(nodes != null);
        if (nodes != null) {
            words.put(nodes);
        }
    }
}
