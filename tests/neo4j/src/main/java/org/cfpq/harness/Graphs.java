package org.cfpq.harness;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Writes graphs through Cypher. A vertex becomes a node with its number in {@code id}, and no label. */
public final class Graphs {
    private Graphs() {}

    /** Edges written as {@code 0-a-1, 1-b-2}. */
    public static void create(Cypher db, String edges) {
        List<Edge> parsed = new ArrayList<>();
        for (String edge : edges.split(",", -1)) {
            String[] parts = edge.strip().split("-", -1);
            parsed.add(new Edge(Long.parseLong(parts[0]), parts[1], Long.parseLong(parts[2])));
        }
        create(db, parsed);
    }

    /** Returns each vertex's element id. */
    public static Map<Long, Object> create(Cypher db, List<Edge> edges) {
        long[] vertices = Edge.vertices(edges);
        List<?> created = (List<?>)
                db.value("UNWIND $ids AS id CREATE (n {id: id}) RETURN collect(elementId(n))", "ids", vertices);
        Map<Long, Object> nodes = new HashMap<>();
        for (int i = 0; i < vertices.length; i++) {
            nodes.put(vertices[i], created.get(i));
        }
        Map<String, List<List<Object>>> byType = new LinkedHashMap<>();
        for (Edge edge : edges) {
            byType.computeIfAbsent(edge.type(), type -> new ArrayList<>())
                    .add(List.of(nodes.get(edge.tail()), nodes.get(edge.head())));
        }
        byType.forEach((type, ends) -> db.run("""
                UNWIND $ends AS ends
                MATCH (tail) WHERE elementId(tail) = ends[0]
                MATCH (head) WHERE elementId(head) = ends[1]
                CREATE (tail)-[:$($type)]->(head)""", "ends", ends, "type", type));
        return nodes;
    }

    /** Deletes every node. The database must be able to commit, so not an open transaction. */
    public static void clear(Cypher db) {
        db.run("MATCH ()-[r]->() CALL (r) { DELETE r } IN TRANSACTIONS OF 20000 ROWS");
        db.run("MATCH (n) CALL (n) { DELETE n } IN TRANSACTIONS OF 20000 ROWS");
    }
}
