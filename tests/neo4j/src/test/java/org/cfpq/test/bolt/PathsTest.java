package org.cfpq.test.bolt;

import static org.cfpq.test.Checks.assertContains;
import static org.cfpq.test.Checks.assertRefused;
import static org.cfpq.test.Checks.pairs;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Graphs;
import org.junit.jupiter.api.Test;
import org.neo4j.driver.types.Node;
import org.neo4j.driver.types.Path;
import org.neo4j.driver.types.Relationship;

/** Paths, trees, subgraphs and forests, as a driver receives them. */
class PathsTest extends BoltSuite {
    /** The worked example of Grigorev and Ragozina (2017). */
    private static final String CYCLES = "0-a-1, 1-a-2, 2-a-0, 0-b-3, 3-b-0";

    private static final String MIDDLE = "S -> a (S | @middle) b";
    private static final String ALL = """
            MATCH (u {id: $from}), (v {id: $to})
            CALL cfpq.gll.getPaths(u, $grammar, {targetNodes: v, pathsPerPair: -1}) YIELD path
            """;

    private static List<Object> all(int from, int to, String grammar, String rest) {
        return db.column(ALL + rest, "from", from, "to", to, "grammar", grammar);
    }

    private static List<Integer> lengths(int from, int to, String grammar, int limit) {
        List<Object> paths = all(from, to, grammar, "RETURN path LIMIT " + limit);
        assertEquals(paths.size(), Set.copyOf(paths).size(), "A path came twice");
        return paths.stream().map(path -> ((Path) path).length()).toList();
    }

    @Test
    void theWorkedExample() {
        Graphs.create(db, CYCLES);
        assertEquals(List.of("0 0 0", "0 3 0", "1 0 0", "1 3 0", "2 0 0", "2 3 0"), db.column("""
                CALL cfpq.gll.getPaths('*', $grammar) YIELD first, second, checkpoints
                UNWIND checkpoints.middle AS middle
                RETURN first.id + ' ' + second.id + ' ' + middle.id AS line ORDER BY line""", "grammar", MIDDLE));
        assertEquals(List.of(6, 18, 30), lengths(0, 3, MIDDLE, 3));
        String bounded = "MATCH (u {id: 0}) CALL cfpq.gll.getPaths(u, $grammar, $config) YIELD second, path"
                + " WHERE second.id = 3 RETURN length(path) AS length ORDER BY length";
        for (Map<String, Integer> config :
                List.of(Map.of("pathsPerPair", 2), Map.of("pathsPerPair", -1, "maxLength", 29))) {
            assertEquals(List.of(6L, 18L), db.column(bounded, "grammar", MIDDLE, "config", config));
        }
    }

    @Test
    void aPathHoldsTheRealRelationshipsWalkedEitherWay() {
        db.run("CREATE ({id: 0})-[:a {n: 1}]->({id: 1})<-[:b {n: 2}]-({id: 2})");
        List<String> steps = new ArrayList<>();
        for (Path.Segment step : (Path) all(0, 2, "a ^b", "RETURN path").get(0)) {
            Relationship walked = step.relationship();
            boolean forward = walked.startNodeElementId().equals(step.start().elementId());
            steps.add(step.start().get("id") + " " + walked.type() + walked.get("n") + " " + forward + " "
                    + step.end().get("id"));
        }
        assertEquals(List.of("0 a1 true 1", "1 b2 false 2"), steps);
    }

    /** Neo4j 5's encoder garbles such a path unless the plugin helps it. */
    @Test
    void aPathMayWalkARelationshipTwice() {
        Object id = db.value("CREATE ({id: 0})-[r:a {n: 7}]->({id: 1}) RETURN elementId(r)");
        for (String whole : List.of("RETURN path", "WITH collect({p: path}) AS all RETURN all")) {
            Object found = all(0, 1, "a ^a a", whole).get(0);
            Path path = (Path) (found instanceof List<?> list ? ((Map<?, ?>) list.get(0)).get("p") : found);
            List<String> steps = new ArrayList<>();
            for (Path.Segment step : path) {
                Relationship walked = step.relationship();
                assertEquals(
                        List.of(id, "a", 7),
                        List.of(
                                walked.elementId(),
                                walked.type(),
                                walked.get("n").asInt()));
                assertEquals(path.start().elementId(), walked.startNodeElementId());
                steps.add(step.start().get("id") + ">" + step.end().get("id"));
            }
            assertEquals(List.of("0>1", "1>0", "0>1"), steps);
        }
        String inCypher = "UNWIND relationships(path) AS r RETURN [count(DISTINCT r), sum(r.n)]";
        assertEquals(List.of(List.of(1L, 21L)), all(0, 1, "a ^a a", inCypher));
    }

    @Test
    void endlessPathsComeShortestFirst() {
        Graphs.create(db, "0-a-0, 1-a-2, 2-a-1");
        assertEquals(List.of(0, 1, 2), lengths(0, 0, "a*", 3));
        assertEquals(List.of(0, 2, 4, 6, 8), lengths(1, 1, "S -> S S | S | a | eps", 5));
    }

    @Test
    void eachWayThroughADiamondIsAPath() {
        Graphs.create(db, Edge.diamonds(0, 40, "a"));
        assertEquals(List.of(2, 2), lengths(0, 3, "a a", 10));
        assertEquals(Collections.nCopies(20, 80), lengths(0, 120, "a+", 20));
        String held = "WITH path SKIP 19 LIMIT 1 CALL cfpq.status() YIELD queryBytes RETURN queryBytes";
        long bytes = (Long) all(0, 120, "a+", held).get(0);
        assertTrue(0 < bytes && bytes < 8 << 20, bytes + " bytes");
    }

    @Test
    void parallelRelationshipsAreDistinctPaths() {
        Graphs.create(db, "0-a-1, 0-a-1");
        assertEquals(List.of(1, 1), lengths(0, 1, "a | a", 10));
    }

    @Test
    void aTreeSpellsItsPath() {
        Graphs.create(db, CYCLES);
        String call = "MATCH (u {id: 1}), (v {id: 0})"
                + " CALL cfpq.gll.getPaths(u, $grammar, {targetNodes: v, tree: $tree}) YIELD tree RETURN tree";
        assertEquals("S(a S(a @middle b) b)", spell(db.value(call, "grammar", MIDDLE, "tree", true)));
        assertNull(db.value(call, "grammar", MIDDLE, "tree", false));
    }

    private static String spell(Object tree) {
        Map<?, ?> part = (Map<?, ?>) tree;
        if (part.get("children") instanceof List<?> children) {
            return children.stream()
                    .map(PathsTest::spell)
                    .collect(Collectors.joining(" ", part.get("nonterminal") + "(", ")"));
        }
        return part.containsKey("checkpoint") ? "@" + part.get("checkpoint") : (String) part.get("label");
    }

    @Test
    void theDeepestAllowedTreeArrivesAndADeeperOneIsRefused() {
        Graphs.create(db, Edge.chain(0, 300, "a"));
        String call = "MATCH (u {id: 0}), (v {id: $to})"
                + " CALL cfpq.gll.getPaths(u, 'S -> a S?', {targetNodes: v, tree: true}) YIELD tree RETURN tree";
        assertEquals("S(a ".repeat(198) + "S(a" + ")".repeat(199), spell(db.value(call, "to", 199)));
        assertRefused(() -> db.run(call, "to", 300), "200");
    }

    @Test
    void anExponentiallyLongPathIsRefused() {
        Graphs.create(db, "0-a-0");
        String doubling = IntStream.range(0, 100)
                .mapToObj(i -> "N%d -> N%d N%2$d\n".formatted(i, i + 1))
                .collect(Collectors.joining("", "", "N100 -> a"));
        assertEquals("0>0", pairs(db, doubling));
        assertRefused(() -> db.run("CALL cfpq.gll.getPaths('*', $grammar)", "grammar", doubling), "limit");
    }

    @Test
    void theSubgraphLeavesOutDeadEnds() {
        Graphs.create(db, CYCLES + ", 1-a-7, 8-b-0, 3-c-9");
        assertEquals(List.of("0a1", "0b3", "1a2", "2a0", "3b0"), db.column("""
                CALL cfpq.gll.getSubgraph('*', $grammar) YIELD relationships UNWIND relationships AS r
                RETURN startNode(r).id + type(r) + endNode(r).id AS edge ORDER BY edge""", "grammar", MIDDLE));
        assertEquals(
                List.of(0L, 1L, 2L, 3L),
                db.column(
                        "CALL cfpq.gll.getSubgraph('*', $grammar) YIELD nodes UNWIND nodes AS n RETURN n.id ORDER BY n.id",
                        "grammar",
                        MIDDLE));
    }

    @Test
    void theForestArrivesWhole() {
        Graphs.create(db, CYCLES + ", 1-a-7");
        Map<String, Object> forest = db.row("CALL cfpq.gll.getForest('*', $grammar)", "grammar", MIDDLE);
        Set<String> nodes = new HashSet<>();
        Set<String> roots = new HashSet<>();
        Set<Object> walked = new HashSet<>();
        for (Object each : (List<?>) forest.get("nodes")) {
            Node node = (Node) each;
            assertTrue(nodes.add(node.elementId()));
            assertTrue(node.labels()
                    .iterator()
                    .next()
                    .equalsIgnoreCase(node.get("kind").asString()));
            if (node.get("root").asBoolean()) {
                roots.add(node.elementId());
            }
            if (node.hasLabel("Terminal")) {
                walked.add(node.get("relationship").asString());
            }
        }
        assertEquals(6, roots.size());
        assertEquals(Set.copyOf(db.column("MATCH ()-[r]->(n) WHERE n.id <> 7 RETURN elementId(r)")), walked);
        Set<String> attached = new HashSet<>(roots);
        for (Object each : (List<?>) forest.get("relationships")) {
            Relationship child = (Relationship) each;
            assertEquals("CHILD", child.type());
            assertTrue(nodes.contains(child.startNodeElementId()) && child.containsKey("index"));
            attached.add(child.endNodeElementId());
        }
        assertEquals(nodes, attached);
    }

    @Test
    void theExportsAreWellFormed() throws IOException {
        db.run("CREATE ({id: 0})-[:`say \"hi\"`]->({id: 1})-[:b]->({id: 2})-[:b]->({id: 3})");
        String export = "CALL cfpq.gll.exportForest('*', 'S -> `say \"hi\"` b', {format: $format})";
        String json = (String) db.value(export, "format", "json");
        assertTrue(new ObjectMapper().readTree(json).has("version"), json);
        assertContains(json, "\"say \\\"hi\\\"\"", (String) db.value("MATCH (n {id: 2}) RETURN elementId(n)"));
        assertContains((String) db.value(export, "format", "dot"), "digraph", "say \\\"hi\\\"");
        assertEquals("0>2", pairs(db, (String) db.value(export, "format", "grammar")));
    }
}
