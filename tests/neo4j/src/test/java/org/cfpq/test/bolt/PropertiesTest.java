package org.cfpq.test.bolt;

import static org.cfpq.test.Checks.pairs;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.cfpq.harness.Bolt;
import org.junit.jupiter.api.Test;
import org.neo4j.driver.Session;
import org.neo4j.driver.Transaction;

/** What the case files cannot say of properties: Neo4j's own values, parameters and transactions. */
class PropertiesTest extends BoltSuite {
    @Test
    void theMirroredRoute() {
        db.run("""
                CREATE (:City {id: 0, country: 'PT'})-[:ROAD]->(:City {id: 1, country: 'ES'})-[:ROAD]->
                       (:City {id: 2, country: 'AD', name: 'Ordino'})-[:ROAD]->
                       (es:City {id: 3, country: 'ES'})-[:ROAD]->(:City {id: 4, country: 'PT'}),
                       (es)-[:ROAD]->(:City {id: 5, country: 'FR'}), (es)-[:ROAD]->(:Port {id: 6, country: 'PT'})""");
        String grammar = "P -> (:City {country: c}) ROAD P ROAD (:City {country: c}) | ({name: $middle})";
        Map<String, ?> config = Map.of("params", Map.of("middle", "Ordino"));
        assertEquals("0>4 1>3 2>2", pairs(db, grammar, config));
        assertEquals(List.of("PT", "ES", "AD", "ES", "PT"), db.value("""
                MATCH (u {id: 0}) CALL cfpq.gll.getPaths(u, $grammar, $config) YIELD path
                RETURN [n IN nodes(path) | n.country]""", "grammar", grammar, "config", config));
        assertEquals(
                4,
                db.number(
                        "CALL cfpq.gll.getSubgraph('*', $grammar, $config) YIELD relationships RETURN size(relationships)",
                        "grammar",
                        grammar,
                        "config",
                        config));
    }

    @Test
    void anIndexChangesNoAnswer() {
        db.run("""
                CREATE (:User {id: 0, name: 'Ann', age: 30})-[:KNOWS]->(:User {id: 1, name: 'Bo', age: 30.0})
                       -[:KNOWS]->(:User:Admin {id: 2, name: 'Ann', age: 7})-[:KNOWS]->({id: 3, name: 'Ann'})
                       -[:KNOWS]->(:User {id: 4})""");
        Map<String, String> answers = Map.of(
                "(:User {name: 'Ann'}) KNOWS", "0>1 2>3",
                "(:User {age: 30}) KNOWS", "0>1 1>2",
                "(:Admin:User {name: 'Ann', age: 7}) KNOWS*", "2>2 2>3 2>4",
                "(u:User WHERE u.name = 'Bo' OR u.age = 7)", "1>1 2>2",
                "(u:User WHERE NOT u.name = 'Ann' AND 30 = u.age)", "1>1",
                "S -> A KNOWS | ({id: 3}); A -> (:User {name: 'Bo'})", "1>2 3>3",
                "(:User {name: 'Bo'})? KNOWS KNOWS KNOWS", "0>3 1>4",
                "(:User {name: 'Cy'}) KNOWS", "");
        answers.forEach((grammar, expected) -> assertEquals(expected, pairs(db, grammar), grammar));
        db.run("CREATE INDEX names FOR (u:User) ON (u.name)");
        db.run("CREATE INDEX ages FOR (u:User) ON (u.age)");
        try {
            db.run("CALL db.awaitIndexes()");
            answers.forEach((grammar, expected) -> assertEquals(expected, pairs(db, grammar), grammar));
            try (Session session = db.session();
                    Transaction transaction = session.beginTransaction()) {
                transaction.run("MATCH (u {id: 1}) SET u.name = 'Ann'").consume();
                assertEquals("0>1 1>2 2>3", pairs(Bolt.in(transaction), "(:User {name: 'Ann'}) KNOWS"));
            }
        } finally {
            db.run("DROP INDEX names");
            db.run("DROP INDEX ages");
        }
    }

    @Test
    void aCallReturnsToItsOwnSite() {
        db.run("""
                CREATE ({id: 0})-[:CALL {site: 1}]->(f {id: 2})<-[:CALL {site: 2.0}]-({id: 1}),
                       (f)-[:RETURN {site: 1}]->({id: 3}), (f)-[:RETURN {site: 2}]->({id: 4}),
                       (f)-[:RETURN {site: '1'}]->({id: 5}), ({id: 6})-[:CALL]->(f)-[:RETURN]->({id: 7})""");
        assertEquals("0>3 1>4", pairs(db, "-[:CALL {site: s}]-> -[:RETURN {site: s}]->"));
    }

    @Test
    void aParameterIsAValueEachTime() {
        String grammarLike = "x'}) | (";
        db.run(
                "CREATE ({id: 0, v: $text}), ({id: 1, v: date('2020-02-02')}), ({id: 2, v: [1, 2]})",
                "text",
                grammarLike);
        List<Object> values = List.of(grammarLike, LocalDate.of(2020, 2, 2), List.of(1, 2));
        for (int id = 0; id < values.size(); id++) {
            assertEquals(id + ">" + id, pairs(db, "({v: $v})", Map.of("params", Map.of("v", values.get(id)))));
        }
    }

    @Test
    void changedLabelsAndPropertiesAreSeenAtOnce() {
        db.run("CREATE ({id: 0})-[:RATED {stars: 2}]->(:Film {id: 1})");
        String grammar = "-[r:RATED WHERE r.stars > 3]-> (:Film)";
        assertEquals("", pairs(db, grammar));
        try (Session session = db.session();
                Transaction transaction = session.beginTransaction()) {
            transaction.run("MATCH ()-[r]->() SET r.stars = 5").consume();
            assertEquals("0>1", pairs(Bolt.in(transaction), grammar));
            assertEquals("", pairs(db, grammar));
            transaction.commit();
        }
        assertEquals("0>1", pairs(db, grammar));
        assertEquals("0>1", pairs(db, "RATED (:Film)"));
        db.run("MATCH (n:Film) REMOVE n:Film");
        assertEquals("", pairs(db, "RATED (:Film)"));
    }
}
