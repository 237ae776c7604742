package org.cfpq.bridge;

/**
 * What every kind of search is asked.
 *
 * @param starts the nodes where paths start, or null for all; ids of no node are skipped, and repeats count once
 * @param targets the nodes where paths end, likewise
 * @param fence the nodes that paths may touch
 * @param threads the most threads to use, or 0 for the default
 * @param version the state of the graph that is being read, or null to share nothing
 */
@SuppressWarnings("ArrayRecordComponent")
public record Question(
        Grammar grammar,
        long[] starts,
        long[] targets,
        Fence fence,
        Algorithm algorithm,
        int threads,
        Graph graph,
        Graph.Version version,
        Host host) {

    /** No path touches a denied node and, unless {@code allowed} is null, any that is not allowed. */
    public record Fence(long[] denied, long[] allowed) {
        public static final Fence NONE = new Fence(null, null);
    }

    /** The algorithm that finds pairs. */
    public enum Algorithm {
        AUTO(Protocol.Algorithm.AUTO),
        GLL(Protocol.Algorithm.GLL),
        MATRIX(Protocol.Algorithm.MATRIX);

        private final int code;

        Algorithm(int code) {
            this.code = code;
        }
    }

    /** The opening of a search. The order's own options follow. */
    Words toWords(int order) {
        Words words = new Words(28 + (starts == null ? 0 : starts.length) + (targets == null ? 0 : targets.length));
        Host.Limit limit = host.limit();
        words.put(limit != null);
        if (limit != null) {
            words.put(limit.bytes()).put(limit.setting());
        }
        words.put(version != null);
        if (version != null) {
            words.put(version.graph()).put(version.number());
        }
        words.put(!graph.hidesWrites());
        return putEnds(words).put(algorithm.code).put(threads).put(order);
    }

    Words putEnds(Words words) {
        putNodes(words, starts);
        putNodes(words, targets);
        putNodes(words, fence.denied());
        putNodes(words, fence.allowed());
        return words;
    }

    private static void putNodes(Words words, long[] nodes) {
        words.put(nodes != null);
        if (nodes != null) {
            words.put(nodes);
        }
    }
}
