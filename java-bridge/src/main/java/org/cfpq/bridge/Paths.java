package org.cfpq.bridge;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cfpq.bridge.Question.Goal;

/** Matching paths, found as they are asked for. Any thread may close it. */
public final class Paths implements AutoCloseable {
    /** As a number of paths or a length: no bound. */
    public static final long ALL = -1;

    // The kinds of event in a tree, as in rows.rs. A symbol's number stands above the kind.
    private static final int ENTER = 0;
    private static final int LEAVE = 1;
    private static final int STEP = 2;
    private static final int TEST = 3;
    private static final int KIND_BITS = 3;

    private final Search search;
    private Reply rows;

    /** Which paths are wanted, and past which sizes one is an error. */
    public record Options(long perPair, long maxLength, boolean trees, int maxSteps, int maxTreeNodes, int maxDepth) {}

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

        /** For each step its edge, complemented if that is walked backwards, and the node that it leads to. */
        private final long[] steps;

        /** For each checkpoint passed, its number and the node. */
        private final long[] marks;

        private final long[] tree;

        private Match(Grammar.Symbols symbols, Reply row) {
            this.symbols = symbols;
            start = row.next();
            steps = row.nextLongs();
            marks = row.nextLongs();
            tree = row.nextLongs();
        }

        public int length() {
            return steps.length / 2;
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
                int symbol = (int) (event >>> KIND_BITS);
                switch ((int) (event & ((1 << KIND_BITS) - 1))) {
                    case ENTER -> visitor.enter(symbols.nonterminals().get(symbol));
                    case LEAVE -> visitor.leave();
                    case STEP -> visitor.step();
                    case TEST -> visitor.test();
                    default -> visitor.checkpoint(symbols.checkpoints().get(symbol));
                }
            }
        }
    }

    public Paths(Question question, Options options) {
        Words opening = question.toWords(Goal.PATHS);
        opening.put(options.perPair()).put(options.maxLength()).put(options.trees());
        opening.put(options.maxSteps()).put(options.maxTreeNodes()).put(options.maxDepth());
        search = new Search(question, opening);
    }

    /** The next path, or null after the last. */
    public Match next() {
        while (rows == null || !rows.hasNext()) {
            rows = search.nextRows();
            if (rows == null) {
                return null;
            }
        }
        return new Match(search.symbols(), rows);
    }

    @Override
    public void close() {
        search.close();
    }
}
