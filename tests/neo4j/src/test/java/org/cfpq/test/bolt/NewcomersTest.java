package org.cfpq.test.bolt;

import static org.cfpq.test.Checks.assertContains;
import static org.cfpq.test.Checks.assertRefused;
import static org.cfpq.test.Checks.pairs;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.List;
import java.util.Map;
import org.cfpq.harness.Graphs;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What users bring from Cypher, APOC and GDS: words that may be types, element ids, and config keys. */
@Tag("notation")
class NewcomersTest extends BoltSuite {
    private static final String WARNINGS =
            "CALL cfpq.gll.explain($grammar, $config) YIELD warnings UNWIND warnings AS w RETURN w";

    @Test
    void aNodesNameIsATypeOnlyWhileTheGraphHasThat() {
        Graphs.create(db, "0-U-1, 1-T-2");
        String grammar = "(from)-[:T]->(to)";
        assertEquals("1>2", pairs(db, grammar, Map.of("strict", true)));
        assertEquals(List.of(), db.column(WARNINGS, "grammar", grammar, "config", Map.of()));
        db.run("MATCH (a {id: 0}), (b {id: 1}) CREATE (a)-[:from]->(b)");
        assertEquals("0>2", pairs(db, grammar, Map.of("strict", true)));
        assertContains(
                (String) db.value(WARNINGS, "grammar", grammar, "config", Map.of()),
                "`from` is read as a relationship type");
        db.run("MATCH ()-[r:from]->() DELETE r");
        assertEquals("1>2", pairs(db, grammar));
    }

    @Test
    void aForgottenDollarIsToldOfAlthoughTheGrammarWasCompiledBefore() {
        Graphs.create(db, "0-T-1");
        String grammar = "({id: id}) T ^T ({id: id})";
        assertEquals(List.of(), db.column(WARNINGS, "grammar", grammar, "config", Map.of()));
        Map<String, Object> config = Map.of("params", Map.of("id", 7), "strict", true);
        assertContains((String) db.value(WARNINGS, "grammar", grammar, "config", config), "`$id`");
        assertEquals("0>0", pairs(db, grammar, config));
    }

    @Test
    void labelsAndTypesFollowCommits() {
        Graphs.create(db, "0-T-1, 1-U-2");
        String grammar = "-[:!U]-> (:!Closed)";
        assertEquals("0>1", pairs(db, grammar));
        db.run("MATCH (a {id: 1}), (b {id: 2}) CREATE (a)-[:NeverSeenBefore]->(b)");
        assertEquals("0>1 1>2", pairs(db, grammar));
        db.run("MATCH (n {id: 1}) SET n:Closed");
        assertEquals("1>2", pairs(db, grammar));
    }

    @Test
    void anElementIdStandsForItsNode() {
        Graphs.create(db, "0-T-1, 1-T-2, 3-T-2, 4-T-2");
        List<Object> ids = db.column("MATCH (n) RETURN elementId(n) ORDER BY n.id");
        Object relationship = db.value("MATCH ({id: 0})-[r]->() RETURN elementId(r)");
        db.run("MATCH (n {id: 4}) DETACH DELETE n");
        String call =
                "CALL cfpq.gll.getReachabilities($from, 'T*', {targetNodes: $to}) YIELD first RETURN first.id ORDER BY first.id";
        assertEquals(List.of(0L), db.column(call, "from", ids.get(0), "to", ids.get(2)));
        assertEquals(
                List.of(1L, 3L),
                db.column(
                        call,
                        "from",
                        List.of(ids.get(1), ids.get(3), ids.get(4)),
                        "to",
                        List.of(ids.get(2), ids.get(4))));
        for (Object wrong : List.of("7", "", relationship, "4:00000000-0000-0000-0000-000000000000:0")) {
            assertRefused(() -> db.run(call, "from", "*", "to", List.of(wrong)), "`targetNodes`", "no element id");
        }
    }

    @Test
    void aKeyIsNotCorrectedToItsOpposite() {
        Map<String, String> advice = Map.of(
                "minLength", "`T{2,}`",
                "minLenght", "unknown config key",
                "sourceNodes", "first argument",
                "sourceNodez", "unknown config key",
                "relationshipFilter", "in the grammar",
                "endNodes", "`targetNodes`");
        advice.forEach((key, part) -> {
            String message = assertRefused(
                            () -> db.run("CALL cfpq.gll.getPaths('*', 'T', $c)", "c", Map.of(key, 1)), part)
                    .getMessage();
            assertFalse(message.contains("did you mean"), message);
        });
        assertRefused(() -> db.run("CALL cfpq.gll.getPaths('*', 'T', {amxLength: 1})"), "did you mean `maxLength`");
    }
}
