package org.cfpq.test.bolt;

import static org.cfpq.test.Checks.assertRefused;
import static org.cfpq.test.Checks.pairs;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.cfpq.harness.Graphs;
import org.cfpq.test.HugeGrammars;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every entry point names what is wrong, and the database goes on serving. */
class BadInputTest extends BoltSuite {
    /** A call of each entry point, around its grammar and config. */
    static List<String> calls() {
        List<String> calls = new ArrayList<>();
        for (String name : List.of(
                "getReachabilities", "countReachabilities", "getPaths", "getSubgraph", "getForest", "exportForest")) {
            calls.add("CALL cfpq.gll." + name + "('*', $grammar, $config)");
        }
        calls.add("CALL cfpq.gll.explain($grammar, $config)");
        calls.add("MATCH (n {id: 0}) RETURN cfpq.gll.isReachable(n, n, $grammar, $config)");
        return calls;
    }

    @BeforeEach
    void createGraph() {
        Graphs.create(db, "0-a-1, 1-knows-2");
    }

    @AfterEach
    void stillServes() {
        assertEquals("0>1", pairs(db, "a"));
    }

    @ParameterizedTest
    @MethodSource("calls")
    void namesTheFault(String call) {
        refused(call, "S -> a\nT -> (a b", Map.of(), "line 2", "T -> (a b", "^", ")");
        refused(call, "a + b", Map.of(), "line 1", "column 3", "|");
        refused(call, "", Map.of(), "grammar");
        refused(call, null, Map.of(), "grammar");
        refused(call, "State(id=0,nonterminal=Nonterminal(S),isStart=maybe)", Map.of(), "line 1", "maybe");
        refused(call, "(n WHERE n.age > $least)", Map.of(), "least", "^");
        refused(call, "S -> a", Map.of("start", "Missing"), "Missing");
        refused(call, "a", Map.of("strat", "S"), "`strat`", "`start`");
        refused(call, "a", Map.of("strict", "yes"), "strict");
        refused(call, "a", Map.of("params", 3), "params");
        refused(call, "knwos", Map.of("strict", true), "`knwos`", "`knows`");
        refused(call, "(:NoSuchLabel)", Map.of("strict", true), "NoSuchLabel");
        refused(call, "({noSuchKey: 1})", Map.of("strict", true), "noSuchKey");
    }

    private static void refused(String call, String grammar, Map<String, ?> config, String... parts) {
        assertRefused(() -> db.run(call, "grammar", grammar, "config", config), parts);
    }

    @Test
    void valuesOutOfRangeAreNamed() {
        String paths = "CALL cfpq.gll.getPaths('*', $grammar, $config)";
        refused(paths, "a", Map.of("concurrency", 0), "concurrency");
        refused(paths, "a", Map.of("algorithm", "matirx"), "algorithm", "matrix");
        refused(paths, "a", Map.of("pathsPerPair", 0), "pathsPerPair");
        refused(paths, "a", Map.of("maxLength", -1), "maxLength");
        refused(paths, "a", Map.of("targetNodes", List.of(1)), "targetNodes");
        refused("CALL cfpq.gll.exportForest('*', $grammar, $config)", "a", Map.of("format", "xml"), "format", "dot");
    }

    @Test
    void startsMustBeNodes() {
        for (Object nodes : List.of(7, "all", List.of(1, 2), Map.of("id", 0), List.of(List.of()))) {
            assertRefused(() -> db.run("CALL cfpq.gll.getReachabilities($nodes, 'a')", "nodes", nodes), "nodes");
        }
    }

    @Test
    void hugeGrammarsAreAnsweredOrRefusedByALimit() {
        HugeGrammars.checkAll(db);
    }
}
