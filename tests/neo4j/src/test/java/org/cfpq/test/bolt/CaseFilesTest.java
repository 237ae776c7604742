package org.cfpq.test.bolt;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.cfpq.harness.Bolt;
import org.cfpq.harness.Cypher;
import org.cfpq.test.Checks;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.neo4j.driver.Session;
import org.neo4j.driver.Transaction;

/** The current and the released case files, through every procedure that gives pairs. A case in both runs once. */
@Tag("once-a-line")
class CaseFilesTest extends BoltSuite {
    private static final String ENDS = """
            WITH CASE WHEN $given.from IS NULL THEN '*' ELSE COLLECT { UNWIND $given.from AS id MATCH (n {vertex: id}) RETURN n } END AS nodes,
                 CASE WHEN $given.to IS NULL THEN '*' ELSE COLLECT { UNWIND $given.to AS id MATCH (n {vertex: id}) RETURN n } END AS to
            WITH nodes, {targetNodes: to, start: $given.start, params: $given.params, algorithm: $given.algorithm, cache: $given.cache} AS config
            """;

    /** Each keyword's values, in order. */
    private record Case(Map<String, List<String>> lines) {
        String text(String keyword, String separator) {
            return lines.containsKey(keyword) ? String.join(separator, lines.get(keyword)) : null;
        }

        List<String> items(String keyword, String separator) {
            return lines.getOrDefault(keyword, List.of()).stream()
                    .flatMap(line -> Arrays.stream(line.split(separator, -1)))
                    .map(String::strip)
                    .filter(item -> !item.isEmpty())
                    .toList();
        }

        List<Long> vertices(String keyword) {
            return lines.containsKey(keyword)
                    ? items(keyword, " ").stream().map(Long::valueOf).toList()
                    : null;
        }
    }

    @TestFactory
    Stream<DynamicTest> cases() throws IOException {
        return Stream.concat(readAll("tests/cases").stream(), readAll("tests/released/cases").stream())
                .distinct()
                .map(each -> DynamicTest.dynamicTest(each.text("case", ""), () -> check(each)));
    }

    private static List<Case> readAll(String folder) throws IOException {
        List<Case> cases = new ArrayList<>();
        try (Stream<Path> files = Files.list(Path.of(folder))) {
            for (Path file : files.filter(path -> path.toString().endsWith(".cases"))
                    .sorted()
                    .toList()) {
                read(file, cases);
            }
        }
        assertFalse(cases.isEmpty());
        return cases;
    }

    private static void read(Path file, List<Case> cases) throws IOException {
        for (String line : Files.readAllLines(file)) {
            if (!line.isEmpty() && !line.startsWith("#")) {
                String[] parts = line.split(" ", 2);
                if (parts[0].equals("case")) {
                    cases.add(new Case(new HashMap<>()));
                }
                cases.get(cases.size() - 1)
                        .lines
                        .computeIfAbsent(parts[0], keyword -> new ArrayList<>())
                        .add(parts.length > 1 ? parts[1] : "");
            }
        }
    }

    private static void check(Case each) {
        db.run("MATCH (n) DETACH DELETE n");
        String name = each.text("case", "");
        try (Session session = db.session();
                Transaction transaction = session.beginTransaction()) {
            Cypher open = Bolt.in(transaction);
            create(open, each);
            if (!each.lines.containsKey("error")) {
                assertEquals(
                        expected(each), pairs(open, "getReachabilities", each, "auto", true), name + ", uncommitted");
            }
            transaction.commit();
        }
        if (each.lines.containsKey("error")) {
            Checks.assertRefused(() -> pairs(db, "getReachabilities", each, "auto", true), each.text("error", "\n"));
            return;
        }
        List<String> expected = expected(each);
        assertEquals(expected, pairs(db, "getReachabilities", each, "gll", false), name + ", uncached");
        assertEquals(expected, pairs(db, "getReachabilities", each, "auto", true), name);
        assertEquals(expected, pairs(db, "getReachabilities", each, "matrix", true), name + ", matrix");
        assertEquals(expected, pairs(db, "getPaths", each, "auto", true), name + ", paths");
        String count =
                ENDS + "CALL cfpq.gll.countReachabilities(nodes, $given.grammar, config) YIELD count RETURN count";
        assertEquals(expected.size(), db.number(count, parameters(each, "auto", true)), name + ", count");
    }

    private static List<String> expected(Case each) {
        return each.items("pairs", " ").stream().sorted().toList();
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
        given.put("grammar", each.text("grammar", "\n"));
        given.put("from", each.vertices("from"));
        given.put("to", each.vertices("to"));
        given.put("start", each.text("start", ""));
        given.put("params", properties(each.items("params", ",")));
        given.put("algorithm", algorithm);
        given.put("cache", cache);
        return new Object[] {"given", given};
    }

    private static void create(Cypher in, Case each) {
        Set<Long> vertices = new TreeSet<>();
        List<Object[]> nodes = new ArrayList<>();
        List<Object[]> edges = new ArrayList<>();
        for (String node : each.items("nodes", ",")) {
            List<String> parts = List.of(node.split(";", -1));
            List<String> names = List.of(parts.get(0).split(":", -1));
            Long id = Long.valueOf(names.get(0));
            vertices.add(id);
            nodes.add(new Object[] {"id", id, "labels", rest(names), "properties", properties(rest(parts))});
        }
        for (String edge : each.items("edges", ",")) {
            List<String> parts = List.of(edge.split(";", -1));
            String ends = parts.get(0);
            Long tail = Long.valueOf(ends.substring(0, ends.indexOf('-')));
            Long head = Long.valueOf(ends.substring(ends.lastIndexOf('-') + 1));
            String type = ends.substring(ends.indexOf('-') + 1, ends.lastIndexOf('-'));
            vertices.addAll(List.of(tail, head));
            edges.add(new Object[] {"tail", tail, "head", head, "type", type, "properties", properties(rest(parts))});
        }
        in.run("UNWIND $ids AS id CREATE ({vertex: id})", "ids", List.copyOf(vertices));
        nodes.forEach(node -> in.run("MATCH (n {vertex: $id}) SET n:$($labels), n += $properties", node));
        edges.forEach(edge -> in.run(
                "MATCH (u {vertex: $tail}) MATCH (v {vertex: $head}) CREATE (u)-[r:$($type)]->(v) SET r = $properties",
                edge));
    }

    private static List<String> rest(List<String> items) {
        return items.subList(1, items.size());
    }

    private static Map<String, Object> properties(List<String> assignments) {
        Map<String, Object> properties = new HashMap<>();
        for (String assignment : assignments) {
            String[] parts = assignment.split("=", 2);
            properties.put(parts[0], value(parts[1]));
        }
        return properties;
    }

    private static Object value(String text) {
        if (text.startsWith("'")) {
            return text.substring(1, text.length() - 1);
        }
        if (text.equals("true") || text.equals("false")) {
            return Boolean.valueOf(text);
        }
        return text.matches("-?\\d+") ? (Object) Long.valueOf(text) : (Object) Double.valueOf(text);
    }
}
