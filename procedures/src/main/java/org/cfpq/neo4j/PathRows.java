package org.cfpq.neo4j;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.cfpq.bridge.CfpqException;
import org.cfpq.bridge.Graph;
import org.cfpq.bridge.Paths;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;

/** The rows of {@code getPaths} and {@code getCheapestPaths}. */
final class PathRows<T> implements Caller.RowSource<T> {
    /** A tree is this shallow since Neo4j and its drivers recurse over nested maps, several frames a level. */
    private static final Paths.Limits LIMITS = new Paths.Limits(5_000_000, 500_000, 200);

    /** The lists of a longer path grow as their memory is booked. */
    private static final int SHORT = 64;

    private final Call call;
    private final HeapUse heap;
    private final Paths paths;
    private final boolean mayRepeat;
    private final BiFunction<Rows.MatchedPath, Paths.Match, T> row;

    private PathRows(Call call, BiFunction<Rows.MatchedPath, Paths.Match, T> row) {
        this.call = call;
        this.row = row;
        heap = new HeapUse(call);
        Paths.Mode mode = call.config().paths().mode();
        // A simple path may go there and back along one relationship.
        mayRepeat = mode == Paths.Mode.WALK || mode == Paths.Mode.SIMPLE;
        paths = new Paths(call.question(), call.config().paths(), LIMITS);
    }

    static PathRows<Rows.MatchedPath> shortest(Call call) {
        return new PathRows<>(call, (path, match) -> path);
    }

    static PathRows<Rows.CheapestPath> cheapest(Call call) {
        if (call.config().paths().weight() == null) {
            throw new CfpqException("cfpq.gll.getCheapestPaths needs the key of the weights in its config, as in {"
                    + Config.WEIGHT + ": 'cost'}");
        }
        return new PathRows<>(
                call,
                (it, match) -> new Rows.CheapestPath(
                        it.first(), it.second(), it.path(), it.checkpoints(), it.tree(), match.cost()));
    }

    @Override
    public T next() {
        for (Paths.Match match = paths.next(); match != null; match = paths.next()) {
            // Whoever keeps a row past this point accounts for it.
            heap.release();
            WalkedPath path = walk(match);
            boolean hasTree = call.config().paths().trees();
            List<String> types = path != null && hasTree ? types(match) : List.of();
            if (path != null && types != null) {
                Map<String, Object> tree = hasTree ? Derivation.of(match, path, types, heap) : null;
                return row.apply(
                        new Rows.MatchedPath(
                                path.startNode(),
                                path.endNode(),
                                mayRepeat ? path.toValue(call.store(), heap) : path.wrapped(),
                                checkpoints(match),
                                tree),
                        match);
            }
        }
        return null;
    }

    @Override
    public void close() {
        paths.close();
    }

    /** Null if a part of the path is gone. */
    private WalkedPath walk(Paths.Match match) {
        int room = Math.min(match.length(), SHORT);
        List<Node> nodes = new ArrayList<>(room + 1);
        List<Relationship> relationships = new ArrayList<>(room);
        nodes.add(call.store().node(match.node(0)));
        for (int step = 0; step < match.length(); step++) {
            heap.add(2 * HeapUse.ENTITY);
            relationships.add(call.store().relationship(match.edge(step)));
            nodes.add(call.store().node(match.node(step + 1)));
        }
        return nodes.contains(null) || relationships.contains(null) ? null : new WalkedPath(nodes, relationships);
    }

    /** The type of each step, as the search sees it. Null if another transaction has deleted one. */
    private List<String> types(Paths.Match match) {
        List<String> types = new ArrayList<>();
        try (Graph.Reader graph = call.store().open()) {
            for (int step = 0; step < match.length(); step++) {
                Graph.Edge edge = graph.edge(match.edge(step));
                if (edge == null) {
                    return null;
                }
                types.add(edge.type());
            }
        }
        return types;
    }

    private Map<String, Object> checkpoints(Paths.Match match) {
        if (!match.hasCheckpoints()) {
            return Map.of();
        }
        Map<String, Object> checkpoints = new HashMap<>();
        match.checkpoints().forEach((name, ids) -> {
            heap.add(HeapUse.ENTITY * ids.size());
            checkpoints.put(name, ids.stream().map(call.store()::node).toList());
        });
        return checkpoints;
    }
}
