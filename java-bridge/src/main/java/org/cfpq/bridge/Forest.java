package org.cfpq.bridge;

import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.cfpq.bridge.Protocol.Order;

/** The shared packed parse forest of all matching paths. */
public final class Forest {
    /** As an id: there is none. */
    public static final long NONE = Protocol.NONE;

    private Forest() {}

    /**
     * A node of the forest, which stands for paths between two nodes of the graph.
     *
     * @param symbol the nonterminal or checkpoint, or empty
     * @param middle for an intermediate node, where its two children meet
     * @param edge for a terminal node, the edge that it walks
     * @param children positions in the order of visiting
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Node(
            String kind,
            String symbol,
            boolean isRoot,
            long from,
            long to,
            long middle,
            long edge,
            boolean backward,
            long[] children) {}

    /** A notation for forests. */
    public enum Format {
        JSON(Protocol.Format.JSON),
        DOT(Protocol.Format.DOT),
        GRAMMAR(Protocol.Format.GRAMMAR);

        private final int code;

        Format(int code) {
            this.code = code;
        }
    }

    /** Visits each node once. More than {@code maxNodes} are an error. */
    public static void visit(Question question, int maxNodes, Consumer<Node> visitor) {
        try (Search search = new Search(question, question.toWords(Order.FOREST).put(maxNodes))) {
            for (Reply rows = search.nextRows(); rows != null; rows = search.nextRows()) {
                while (rows.hasNext()) {
                    visitor.accept(new Node(
                            rows.nextString(),
                            rows.nextString(),
                            rows.nextFlag(),
                            rows.next(),
                            rows.next(),
                            rows.next(),
                            rows.next(),
                            rows.nextFlag(),
                            rows.nextLongs()));
                }
            }
        }
    }

    /** Writes the forest a piece at a time. */
    public static void export(
            Question question, int maxNodes, Format format, LongFunction<String> nodeNames, Consumer<String> pieces) {
        Words opening = question.toWords(Order.EXPORT).put(maxNodes).put(format.code);
        try (Search search = new Search(question, opening, nodeNames)) {
            for (Reply rows = search.nextRows(); rows != null; rows = search.nextRows()) {
                while (rows.hasNext()) {
                    pieces.accept(rows.nextString());
                }
            }
        }
    }
}
