package org.cfpq.test.bolt;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.cfpq.harness.Bolt;
import org.cfpq.harness.Case;
import org.cfpq.harness.Cypher;
import org.cfpq.test.Checks;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.neo4j.driver.Session;
import org.neo4j.driver.Transaction;

/** The current and the released case files, through every procedure that gives pairs. A case in both runs once. */
@Tag("notation")
class CaseFilesTest extends BoltSuite {
    private static final String ENDS = """
            WITH CASE WHEN $given.from IS NULL THEN '*' ELSE COLLECT { UNWIND $given.from AS id MATCH (n {vertex: id}) RETURN n } END AS nodes,
                 CASE WHEN $given.to IS NULL THEN '*' ELSE COLLECT { UNWIND $given.to AS id MATCH (n {vertex: id}) RETURN n } END AS to
            WITH nodes, {targetNodes: to, start: $given.start, params: $given.params, algorithm: $given.algorithm, cache: $given.cache} AS config
            """;

    @TestFactory
    Stream<DynamicTest> cases() throws IOException {
        return Case.all().stream().map(each -> DynamicTest.dynamicTest(each.name(), () -> check(each)));
    }

    private static void check(Case each) {
        db.run("MATCH (n) DETACH DELETE n");
        String name = each.name();
        try (Session session = db.session();
                Transaction transaction = session.beginTransaction()) {
            Cypher open = Bolt.in(transaction);
            create(open, each);
            if (!each.lines().containsKey("error")) {
                assertEquals(
                        each.pairs(), pairs(open, "getReachabilities", each, "auto", true), name + ", uncommitted");
            }
            transaction.commit();
        }
        if (each.lines().containsKey("error")) {
            Checks.assertRefused(() -> pairs(db, "getReachabilities", each, "auto", true), each.text("error"));
            return;
        }
        List<String> expected = each.pairs();
        assertEquals(expected, pairs(db, "getReachabilities", each, "gll", false), name + ", uncached");
        assertEquals(expected, pairs(db, "getReachabilities", each, "auto", true), name);
        assertEquals(expected, pairs(db, "getReachabilities", each, "matrix", true), name + ", matrix");
        assertEquals(expected, pairs(db, "getPaths", each, "auto", true), name + ", paths");
        String count =
                ENDS + "CALL cfpq.gll.countReachabilities(nodes, $given.grammar, config) YIELD count RETURN count";
        assertEquals(expected.size(), db.number(count, parameters(each, "auto", true)), name + ", count");
    }

    private static List<String> pairs(Cypher in, String procedure, Case each, String algorithm, boolean cache) {
        String statement = ENDS + "CALL cfpq.gll." + procedure
                + "(nodes, $given.grammar, config) YIELD first, second RETURN first.vertex + '-' + second.vertex";
        return in.column(statement, parameters(each, algorithm, cache)).stream()
                .map(String::valueOf)
                .sorted()
                .toList();
    }

    /** One map, since Neo4j plans a statement anew for each type and size of its parameters. */
    private static Object[] parameters(Case each, String algorithm, boolean cache) {
        Map<String, Object> given = new HashMap<>();
        given.put("grammar", each.text("grammar"));
        given.put("from", each.vertices("from"));
        given.put("to", each.vertices("to"));
        given.put("start", each.text("start"));
        given.put("params", each.params());
        given.put("algorithm", algorithm);
        given.put("cache", cache);
        return new Object[] {"given", given};
    }

    private static void create(Cypher in, Case each) {
        Set<Long> vertices = new TreeSet<>();
        each.nodes().forEach(node -> vertices.add(node.id()));
        each.links().forEach(link -> vertices.addAll(List.of(link.tail(), link.head())));
        in.run("UNWIND $ids AS id CREATE ({vertex: id})", "ids", List.copyOf(vertices));
        for (Case.Node node : each.nodes()) {
            Object[] given = {"id", node.id(), "labels", node.labels(), "properties", node.properties()};
            in.run("MATCH (n {vertex: $id}) SET n:$($labels), n += $properties", given);
        }
        for (Case.Link link : each.links()) {
            Object[] given = {"u", link.tail(), "v", link.head(), "type", link.type(), "all", link.properties()};
            in.run("MATCH (u {vertex: $u}) MATCH (v {vertex: $v}) CREATE (u)-[r:$($type)]->(v) SET r = $all", given);
        }
    }
}
