package org.cfpq.neo4j;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongFunction;
import org.cfpq.bridge.CfpqException;
import org.cfpq.bridge.Explanation;
import org.cfpq.bridge.Forest;
import org.cfpq.bridge.Graph;
import org.cfpq.bridge.Subgraph;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;

/** The results that are one row. */
final class WholeResults {
    private static final int MAX_DRAWN_NODES = 250_000;
    private static final int MAX_EXPORTED_NODES = 5_000_000;
    private static final int MAX_EXPORTED_CHARS = 256 << 20;

    /** A character of an export is held as a piece, in the joined text, and in Neo4j's encoding of that. */
    private static final int BYTES_PER_CHAR = 3;

    private WholeResults() {}

    static Rows.Subgraph subgraph(Call call) {
        HeapUse heap = new HeapUse(call);
        List<Node> nodes = new ArrayList<>();
        List<Relationship> relationships = new ArrayList<>();
        Subgraph.visit(
                call.question(),
                node -> {
                    heap.add(HeapUse.ENTITY);
                    nodes.add(call.store().node(node));
                },
                edge -> {
                    heap.add(HeapUse.ENTITY);
                    relationships.add(call.store().relationship(edge));
                });
        nodes.removeIf(Objects::isNull);
        relationships.removeIf(Objects::isNull);
        return new Rows.Subgraph(nodes, relationships);
    }

    static Rows.Forest forest(Call call) {
        HeapUse heap = new HeapUse(call);
        List<Node> nodes = new ArrayList<>();
        List<long[]> children = new ArrayList<>();
        try (Graph.Reader graph = call.store().open()) {
            Forest.visit(call.question(), MAX_DRAWN_NODES, node -> {
                heap.add(HeapUse.ENTITY + HeapUse.SMALL_MAP);
                String label = node.kind().substring(0, 1).toUpperCase(Locale.ROOT)
                        + node.kind().substring(1);
                nodes.add(VirtualEntity.node(label, properties(node, call.store(), graph)));
                children.add(node.children());
            });
        }
        List<Relationship> relationships = new ArrayList<>();
        for (int parent = 0; parent < nodes.size(); parent++) {
            long index = 0;
            for (long child : children.get(parent)) {
                heap.add(HeapUse.ENTITY + HeapUse.SMALL_MAP / 2);
                relationships.add(VirtualEntity.relationship(
                        nodes.get(parent), "CHILD", nodes.get((int) child), Map.of("index", index++)));
            }
        }
        return new Rows.Forest(nodes, relationships);
    }

    static Rows.Text export(Call call) {
        HeapUse heap = new HeapUse(call);
        Forest.Format format = call.config().format();
        // Programs read JSON and look the nodes up; people read the other two, where element ids would drown the rest.
        LongFunction<String> names =
                format == Forest.Format.JSON ? node -> elementId(node, call.store()) : Long::toString;
        List<String> pieces = new ArrayList<>();
        long[] length = {0};
        Forest.export(call.question(), MAX_EXPORTED_NODES, format, names, piece -> {
            length[0] += piece.length();
            if (length[0] > MAX_EXPORTED_CHARS) {
                throw new CfpqException("too many characters in an export: the limit is " + MAX_EXPORTED_CHARS
                        + "; give fewer starts or targets, or ask for the subgraph");
            }
            heap.add((long) BYTES_PER_CHAR * piece.length());
            pieces.add(piece);
        });
        return new Rows.Text(String.join("", pieces));
    }

    static Rows.Explanation explanation(Call call) {
        Explanation explanation = call.grammar().explain(call.store(), call);
        List<Map<String, Object>> terminals = explanation.terminals().stream()
                .map(each -> Map.<String, Object>of(
                        "terminal", each.terminal(), "kind", each.kind(), "types", each.types(), "edges", each.edges()))
                .toList();
        return new Rows.Explanation(explanation.rsm(), explanation.dot(), terminals, explanation.warnings());
    }

    private static Map<String, Object> properties(Forest.Node node, Store store, Graph.Reader graph) {
        Map<String, Object> properties = new HashMap<>();
        String symbol = node.symbol();
        if (node.edge() != Forest.NONE) {
            symbol = present(graph.edge(node.edge())).type();
            properties.put(
                    "relationship", present(store.relationship(node.edge())).getElementId());
            properties.put("backward", node.backward());
        }
        if (node.middle() != Forest.NONE) {
            properties.put("middle", elementId(node.middle(), store));
        }
        if (!symbol.isEmpty()) {
            properties.put("symbol", symbol);
        }
        // Neo4j Browser takes `name` as the caption.
        String caption = (node.backward() ? "^" : "") + (symbol.isEmpty() ? node.kind() : symbol);
        properties.put("name", caption + " " + node.from() + "→" + node.to());
        properties.put("kind", node.kind());
        properties.put("root", node.isRoot());
        properties.put("from", elementId(node.from(), store));
        properties.put("to", elementId(node.to(), store));
        return properties;
    }

    private static String elementId(long node, Store store) {
        return present(store.node(node)).getElementId();
    }

    private static <T> T present(T entity) {
        if (entity == null) {
            throw new Outdated();
        }
        return entity;
    }
}
