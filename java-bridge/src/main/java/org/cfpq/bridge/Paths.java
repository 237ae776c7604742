package org.cfpq.bridge;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cfpq.bridge.Protocol.Event;
import org.cfpq.bridge.Protocol.Order;

/** Matching paths, found as they are asked for. Any thread may close it. */
public final class Paths implements AutoCloseable {
    /** As a number of paths or a length: no bound. */
    public static final long ALL = -1;

    private final Search search;
    private Reply rows;
    private Grammar.Symbols symbols;

    /** What a path may repeat, as GQL names it. */
    public enum Mode {
        WALK(Protocol.Mode.WALK),
        TRAIL(Protocol.Mode.TRAIL),
        ACYCLIC(Protocol.Mode.ACYCLIC),
        SIMPLE(Protocol.Mode.SIMPLE);

        private final int code;

        Mode(int code) {
            this.code = code;
        }
    }

    /**
     * Which paths are wanted.
     *
     * @param weight the key of the edges' weights, or null for the shortest paths
     */
    public record Options(long perPair, long maxLength, boolean ties, Mode mode, String weight, boolean trees) {}

    /** Past which sizes a path is an error. */
    public record Limits(int steps, int treeNodes, int treeDepth) {}

    /** Follows a derivation from left to right. */
    public interface TreeVisitor {
        void enter(String nonterminal);

        void leave();

        /** The path's next step. */
        void step();

        /** A test of the current node. */
        void test();

        void checkpoint(String name);
    }

    /** One path, with one of its derivations. */
    public static final class Match {
        private final Grammar.Symbols symbols;
        private final long start;
        private final double cost;

        // As the order PATHS lays them out: see Protocol.
        private final long[] steps;
        private final long[] marks;
        private final long[] tree;

        private Match(Grammar.Symbols symbols, Reply row) {
            this.symbols = symbols;
            start = row.next();
            cost = Double.longBitsToDouble(row.next());
            steps = row.nextLongs();
            marks = row.nextLongs();
            tree = row.nextLongs();
        }

        public int length() {
            return steps.length / 2;
        }

        /** The sum of its weights, if a key was given. */
        public double cost() {
            return cost;
        }

        /** Where the path is after so many steps. */
        public long node(int step) {
            return step == 0 ? start : steps[2 * step - 1];
        }

        public long edge(int step) {
            return isBackward(step) ? ~steps[2 * step] : steps[2 * step];
        }

        public boolean isBackward(int step) {
            return steps[2 * step] < 0;
        }

        /** Whether the grammar has any. */
        public boolean hasCheckpoints() {
            return !symbols.checkpoints().isEmpty();
        }

        /** For every checkpoint of the grammar, the nodes where the path passes it, in order. */
        public Map<String, List<Long>> checkpoints() {
            Map<String, List<Long>> nodes = new LinkedHashMap<>();
            symbols.checkpoints().forEach(name -> nodes.put(name, new ArrayList<>()));
            for (int at = 0; at < marks.length; at += 2) {
                nodes.get(symbols.checkpoints().get((int) marks[at])).add(marks[at + 1]);
            }
            return nodes;
        }

        /** The number of calls that {@link #visitTree} makes; 0 unless trees were asked for. */
        public int treeSize() {
            return tree.length;
        }

        public void visitTree(TreeVisitor visitor) {
            for (long event : tree) {
                int symbol = (int) (event >>> Protocol.KIND_BITS);
                switch ((int) (event & ((1 << Protocol.KIND_BITS) - 1))) {
                    case Event.ENTER -> visitor.enter(symbols.nonterminals().get(symbol));
                    case Event.LEAVE -> visitor.leave();
                    case Event.STEP -> visitor.step();
                    case Event.TEST -> visitor.test();
                    case Event.CHECKPOINT ->
                        visitor.checkpoint(symbols.checkpoints().get(symbol));
                    default -> throw new IllegalStateException("unknown event " + event);
                }
            }
        }
    }

    public Paths(Question question, Options options, Limits limits) {
        Words opening = question.toWords(Order.PATHS);
        opening.put(options.perPair())
                .put(options.maxLength())
                .put(options.ties())
                .put(options.mode().code);
        opening.put(options.weight() != null);
        if (options.weight() != null) {
            opening.put(options.weight());
        }
        opening.put(options.trees()).put(limits.steps()).put(limits.treeNodes()).put(limits.treeDepth());
        search = new Search(question, opening);
    }

    /** The next path, or null after the last. */
    public Match next() {
        while (rows == null || !rows.hasNext()) {
            rows = search.nextRows();
            if (rows == null) {
                return null;
            }
            symbols = search.symbols();
        }
        return new Match(symbols, rows);
    }

    @Override
    public void close() {
        search.close();
    }
}
