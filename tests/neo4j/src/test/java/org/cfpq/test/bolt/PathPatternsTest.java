package org.cfpq.test.bolt;

import static org.cfpq.test.Checks.assertContains;
import static org.cfpq.test.Checks.assertNothingLeft;
import static org.cfpq.test.Checks.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.cfpq.harness.Bolt;
import org.cfpq.harness.Cypher;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Graphs;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.neo4j.driver.Session;
import org.neo4j.driver.Transaction;
import org.neo4j.driver.TransactionConfig;
import org.neo4j.driver.exceptions.Neo4jException;

/** {@code cfpq.cypher}: openCypher's path patterns in whole statements. */
@Tag("notation")
class PathPatternsTest extends BoltSuite {
    private static final String RUN = "CALL cfpq.cypher.run($statement, $params) YIELD value RETURN value";
    private static final Map<String, Object> PARAMS = Map.of("id", 3, "two", 2, "evil", "') RETURN 1 //");

    /** A tree, so that one path joins each pair and Cypher's rows are ours. */
    @BeforeEach
    void createGraph() {
        db.run("""
                CREATE (n0:Top {id: 0}), (n1:Mid {id: 1}), (n2:Mid {id: 2}), (n3:Leaf {id: 3}), (n4:Leaf {id: 4}),
                       (n5:Leaf {id: 5}), (n6 {id: 6, name: "it's \\\\u0027 -/"}),
                       (n1)-[:up {w: 1}]->(n0), (n2)-[:up {w: 2}]->(n0), (n3)-[:up {w: 1}]->(n1), (n4)-[:up {w: 2}]->(n1),
                       (n5)-[:up {w: 2}]->(n2), (n6)-[:`a'b``\\`]->(n3)""");
    }

    @Test
    void namedPatternsMayRecurse() {
        assertEquals(List.of("{id=4}", "{id=5}"), run(db, """
                PATH PATTERN Level = ()-/ :up [~Level | ()] <:up /->()
                MATCH (a:Leaf {id: $id})-/ ~Level /->(b:Leaf) WHERE b <> a
                RETURN b.id AS id ORDER BY id"""));
    }

    @Test
    void pathExpressionsMatchWhatTheirCypherDoes() {
        String declared = """
                PATH PATTERN alpha = ()-[:up {w: 1}]->()-[:up]->() // a comment
                PATH PATTERN beta = (up)<-[:up]-(S)<-[:up {w: 1}]-();
                PATH PATTERN rising = (x)-[r:up]->(y:!Top) WHERE x.id > y.id + $two AND r.w > 0
                """;
        Map.of(
                        "-/ :up*2..$two /->", "-[:up*2]->",
                        "<-/ :up+ /-", "<-[:up*]-",
                        "-/ - (:Mid|Top) :up? /->", "-->(:Mid|Top)-[:up*0..1]->",
                        "-/ <[:up {w: $two}]* /->", "<-[:up*0.. {w: 2}]-",
                        "-/ :up | :`a'b``\\` (:Leaf) /->", "-[:up|`a'b``\\`]->(:Leaf)-[*0]->",
                        "-/ :up ({id: 0}) /-", "-[:up]-({id: 0})-[*0]->",
                        "<-/ ~beta /-", "-[:up {w: 1}]->()-[:up]->",
                        "-/ <~alpha /->", "<-[:up]-()<-[:up {w: 1}]-",
                        "-/ ~rising /->", "(()-[:up {w: 2}]->(:Mid)){1}",
                        "-/ <[:up :up]> /->", "-[:up*2]-")
                .forEach((ours, cyphers) -> {
                    String rest = "(b) %s RETURN a.id AS a, b.id AS b";
                    String straight = ours.contains("]>") ? "WHERE a:Top OR b:Top" : "";
                    check(
                            declared + "MATCH (a)" + ours + rest.formatted(""),
                            "MATCH (a)" + cyphers + rest.formatted(straight));
                });
    }

    /** {@code ~>} stands for one or more steps up. */
    @Test
    void statementsGiveWhatTheirCypherDoes() {
        for (String statement : List.of(
                "MATCH (a)~>(b {id: 1}) RETURN a.id",
                "OPTIONAL MATCH (a {id: 3})~>(b) WHERE b.id = 0 RETURN b.id, {n: COUNT { ()~>(b) }} AS below",
                "MATCH (a:Leaf)~>(b) WHERE a.id >= $id AND b.id IN [0, 2] AND a.id > b.id + 3 RETURN a.id, b.id",
                "MATCH (a {id: 3}), (b) WITH a, b MATCH (a)~>(b) RETURN b.id",
                "MATCH (b:Mid) WITH b AS top MATCH (:Leaf)~>(top) RETURN top.id, count(*)",
                "MATCH (a) OPTIONAL MATCH (a)~>(b:Mid) WHERE b.id = 1 OR a.id = 5 RETURN a.id, b.id",
                "MATCH (a), (b:Mid) OPTIONAL MATCH (a)~>(b) OPTIONAL MATCH (b)~>(c {id: 9}) MATCH (b)~>() RETURN count(*), count(c)",
                "MATCH (x)-[r]->(a:Leaf)~>(b)<-[:up]-(c:Leaf), (c)~>(d:Top) RETURN x.id, type(r), b.id, c.id, d.id ORDER BY c.id SKIP 1",
                "MATCH (a)-[:up]->(m)~>(t), (m)<-[:up]-(b) RETURN a.id, b.id",
                "MATCH (:Leaf)~>(cfpq1)~>() RETURN *",
                "MATCH (a) WHERE NOT EXISTS { (a)~>(:Mid) } RETURN a.id, COUNT { MATCH (b)~>(a) } AS b",
                "UNWIND [3, 5] AS id MATCH (a {id: id}) CALL (a) { MATCH (a)~>(b) RETURN b } CALL { WITH b MATCH (c:Leaf)~>(b) RETURN c } RETURN id, c.id",
                "MATCH (a:Mid) WITH collect(a) AS mids RETURN size([m IN mids WHERE EXISTS { ({id: 4})~>(m) }]) AS n",
                "CYPHER 5 MATCH (a {id: 3})~>(b) RETURN b.id AS id UNION ALL MATCH (b {id: 5})~>(a) RETURN a.id AS id",
                "MATCH (`-/ a`:Leaf) /* -/ */ ~> (b) // -/ :up /->\n WHERE b.id < 1 RETURN `-/ a`.id, '-/ PATH PATTERN' AS s")) {
            // One pair of a path pattern's ends is one row, however far the two are apart.
            String cyphers = statement
                    .replace(", (c)~>", " MATCH (c)~>")
                    .replace("~>(b)<-[:up]-(c:Leaf)", "~>(b) MATCH (b)<-[:up]-(c:Leaf)");
            check(statement.replace("~>", "-/ :up+ /->"), cyphers.replace("~>", "-[:up*]->"));
        }
    }

    @Test
    void theSearchStartsFromWhatIsBound() {
        assertContains(translate("MATCH (b {id: 0}) MATCH (a)-/:up+/->(b) RETURN a"), "getReachabilities(b, 'S -> ^");
        assertContains(translate("MATCH (a), (b) MATCH (a)-/:up+/->(b) RETURN a"), "isReachable(a, b, ");
        assertContains(
                translate("MATCH (a:Leaf)-/:up+/->(b) WHERE b.id = 0 RETURN a"),
                "MATCH (b) WHERE (b.id = 0)\nWITH collect(b)");
        assertContains(translate("MATCH (a)-/:up+/->(b) RETURN a"), "getReachabilities('*', ");
        String plain = " MATCH (n) /* c */ RETURN n.a -1/ 2, '-/' // -/";
        assertEquals(plain, translate(plain));
    }

    @Test
    void valuesStayValues() {
        assertEquals(
                List.of("{id=3}"), run(db, "MATCH (a)-/ ({name: \"it's \\\\u0027 -/\"}) - /->(b) RETURN b.id AS id"));
        assertEquals(List.of(), run(db, "MATCH (a)-/ ({name: $evil}) - /->(b) RETURN b.id AS id"));
        assertEquals(
                List.of("{id=6}"),
                run(
                        db,
                        "PATH PATTERN odd = (n WHERE n.name STARTS WITH 'it\\'s \\\\u0027') MATCH (a)-/~odd/->() RETURN a.id AS id"));
        assertEquals(List.of("{id=1}"), run(db, "MATCH (a {id: 3})-/ :up ({id: a.id - 2}) /->(b) RETURN b.id AS id"));
    }

    @Test
    void runsInTheCallersTransactionAndCannotWrite() {
        try (Session session = db.session();
                Transaction transaction = session.beginTransaction()) {
            transaction.run("MATCH (top:Top) CREATE (top)-[:up]->({id: 9})").consume();
            assertEquals(List.of("{id=9}"), run(Bolt.in(transaction), "MATCH (:Top)-/:up/->(b) RETURN b.id AS id"));
        }
        for (String writing : List.of(
                "MATCH (a)-/:up/->(b) SET a.id = -1",
                "MATCH (a)-/:up/->(b) CALL (a) { DETACH DELETE a } IN TRANSACTIONS",
                "CALL db.createLabel('New')",
                "CREATE INDEX FOR (n:Leaf) ON (n.id)")) {
            assertRefused(() -> run(db, writing), "only reads");
        }
        assertEquals(21, db.number("MATCH (n) RETURN sum(n.id)"));
        db.run(translate("MATCH (a:Leaf)-/:up :up/->(b) CREATE (a)-[:under]->(b)"));
        assertEquals(3, db.number("MATCH ()-[r:under]->() RETURN count(r)"));
    }

    /** {@code ‸} marks the fault. */
    @Test
    void errorsPointIntoTheStatement() {
        Map.ofEntries(
                        Map.entry("MATCH (a)-/:up/->(b)\nRETURN ‸c", "`c` not defined"),
                        Map.entry("MATCH (a)-/:up/->(b) WHERE ‸nope(b) RETURN a", "nope"),
                        Map.entry("MATCH (a)-/ :up ‸up /->(b) RETURN a", "expected `:TYPE`"),
                        Map.entry("MATCH (a)-‸/ :up ->(b) RETURN a", "never closed"),
                        Map.entry("MATCH (a)-/ ~‸missing /->(b) RETURN a", "no `PATH PATTERN`"),
                        Map.entry("MATCH (a)-/ :up‸*3..2 /->(b) RETURN a", "above the most"),
                        Map.entry(
                                "PATH PATTERN p = (a)-->(b)\n WHERE ‸size(a.x) > 1 MATCH (a)-/~p/->(b) RETURN a",
                                "functions"),
                        Map.entry("PATH PATTERN p = (a)-->(‸a) MATCH (a)-/~p/->(b) RETURN a", "used twice"),
                        Map.entry("PATH PATTERN p = ()-->() ‸up MATCH (a)-/~p/->(b) RETURN a", "or a clause"),
                        Map.entry("MATCH ‸p = (a)-/:up/->(b) RETURN p", "a path variable"),
                        Map.entry("MATCH ‸SHORTEST 1 (a)-/:up/->(b) RETURN a", "`SHORTEST`"),
                        Map.entry("MATCH (a)-/ :up (‸m) :up /->(b) RETURN m", "a variable inside"),
                        Map.entry("MATCH (a), (b) WHERE (a)‸-/:up/->(b) RETURN a", "EXISTS"),
                        Map.entry("MATCH (a)-/:up/->(b) RETURN ‸'a", "never closed"))
                .forEach((marked, part) -> {
                    List<String> before =
                            List.of(marked.substring(0, marked.indexOf('‸')).split("\n", -1));
                    String place = "line " + before.size() + ", column "
                            + (before.get(before.size() - 1).length() + 1) + ":";
                    String message = assertRefused(() -> run(db, marked.replace("‸", "")), place, part)
                            .getMessage();
                    assertFalse(message.contains("getReachabilities"), message);
                });
    }

    @Test
    void hugeStatementsAreRefusedByALimit() {
        for (String statement : List.of(
                "MATCH (a)-/" + "[".repeat(100_000) + "]".repeat(100_000) + "/->(b) RETURN a",
                "RETURN " + "EXISTS { MATCH (a) WHERE ".repeat(5_000) + "EXISTS { ()-/:up/->() }" + "}".repeat(5_000),
                "MATCH ()" + "-/:up/->()".repeat(50_000) + " RETURN 1",
                " ".repeat(2 << 20))) {
            assertRefused(() -> run(db, statement), "too many", "the limit is");
        }
    }

    @Test
    void isLazyAndStops() throws InterruptedException {
        Graphs.clear(db);
        Graphs.create(db, Edge.twoCycles(2_000));
        String declared = "PATH PATTERN S = ()-/ :a ~S? :b /->() ";
        assertEquals(
                5,
                db.run(RUN + " LIMIT 5", "statement", "MATCH (a)-/:a+/->(b) RETURN a, b", "params", null)
                        .size());
        assertNothingLeft(db);
        String endless = declared + "UNWIND range(1, 100000000) AS i MATCH (a)-/~S/->(b) RETURN count(*)";
        TransactionConfig timeout =
                TransactionConfig.builder().withTimeout(Duration.ofMillis(300)).build();
        try (Session session = db.session()) {
            Map<String, Object> arguments = Map.of("statement", endless, "params", Map.of());
            Neo4jException error = assertThrows(
                    Neo4jException.class,
                    () -> session.run(RUN, arguments, timeout).consume());
            assertContains(error.code(), "TransactionTimedOut");
        }
    }

    private static void check(String statement, String cyphers) {
        List<String> expected = db.execute(cyphers, PARAMS).stream()
                .map(PathPatternsTest::show)
                .sorted()
                .toList();
        assertFalse(expected.isEmpty(), cyphers);
        assertEquals(expected, run(db, statement), () -> statement + "\n" + translate(statement));
    }

    private static List<String> run(Cypher in, String statement) {
        return in.column(RUN, "statement", statement, "params", PARAMS).stream()
                .map(PathPatternsTest::show)
                .sorted()
                .toList();
    }

    private static String show(Object row) {
        return new TreeMap<>((Map<?, ?>) row).toString();
    }

    private static String translate(String statement) {
        return (String) db.value("RETURN cfpq.cypher.translate($statement)", "statement", statement);
    }
}
