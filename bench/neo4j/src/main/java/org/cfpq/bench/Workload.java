package org.cfpq.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import org.cfpq.harness.Data;

/**
 * One query of the multi-source experiment of Abzalov et al. (2023), in each contestant's language.
 *
 * @param rsm for the published plugin
 * @param cypher variable-length patterns, matched one after another; none if Cypher cannot ask the question
 */
record Workload(String graph, String name, int starts, String grammar, String rsm, List<String> cypher) {
    static List<Workload> all() throws IOException {
        String g1 = rsm(
                "3",
                "0 subClassOf_r 1, 1 S 2, 1 subClassOf 3, 2 subClassOf 3",
                "0 type_r 4, 4 S 5, 4 type 3, 5 type 3");
        String g2 = rsm("3", "0 subClassOf_r 1, 1 S 2, 2 subClassOf 3, 0 subClassOf 3");
        String geo = Data.query("geo");
        // The four commonest types of bio/go.
        String a = "subClassOf";
        String b = "part_of";
        String c = "regulates";
        String d = "negatively_regulates";
        String ab = a + "|" + b;
        String cd = c + "|" + d;
        String abc = ab + "|" + c;
        return List.of(
                contextFree("bio/go", "g1", 4000, Data.query("g1"), g1),
                sameGeneration("bio/go", 100),
                regular("bio/go", "reg1", 4000, rsm("0", "0 " + ab + " 0"), ab + "*0.."),
                regular(
                        "bio/go",
                        "reg2",
                        4000,
                        rsm("0 1", "0 " + a + " 0", "0 " + b + " 1", "1 " + b + " 1"),
                        a + "*0..",
                        b + "*0.."),
                regular("bio/go", "reg3", 4000, rsm("1", "0 " + abc + " 1", "1 " + abc + " 1"), abc + "*1.."),
                regular(
                        "bio/go",
                        "reg4",
                        4000,
                        rsm("2", "0 " + ab + " 1", "1 " + ab + " 1", "1 " + cd + " 2", "2 " + cd + " 2"),
                        ab + "*1..",
                        cd + "*1.."),
                contextFree("bio/go-closure", "g1", 1000, Data.query("g1"), g1),
                contextFree("bio/go-closure", "g2", 1000, Data.query("g2"), g2),
                contextFree("bio/chebi", "g1", 4000, Data.query("g1"), g1),
                sameGeneration("bio/chebi", 50),
                contextFree("bio/taxonomy", "g2", 10_000, Data.query("g2"), g2),
                sameGeneration("bio/taxonomy", 10),
                regular("bio/taxonomy", "ancestors", 10_000, rsm("1", "0 " + a + " 1", "1 " + a + " 1"), a + "*1.."),
                contextFree("rdf/enzyme", "geo", 500, geo, upAndDown("broaderTransitive")));
    }

    /** The same grammar under a text of which the plugin has kept nothing. */
    static String unseen(String grammar) {
        return grammar + "\n# " + System.nanoTime();
    }

    private static Workload contextFree(String graph, String name, int starts, String grammar, String rsm) {
        return new Workload(graph, name, starts, grammar, rsm, List.of());
    }

    private static Workload sameGeneration(String graph, int starts) {
        return contextFree(graph, "same-generation", starts, "S -> subClassOf S? ^subClassOf", upAndDown("subClassOf"));
    }

    private static Workload regular(String graph, String name, int starts, String rsm, String... parts) {
        String grammar = "(" + String.join(" (", parts).replace("*0..", ")*").replace("*1..", ")+");
        return new Workload(graph, name, starts, grammar, rsm, List.of(parts));
    }

    private static String upAndDown(String type) {
        return rsm("3", "0 %1$s 1, 1 S 2, 1 %1$s_r 3, 2 %1$s_r 3".formatted(type));
    }

    /** The text of one box, S, that starts in state 0. A transition is "tail symbol|symbol head". */
    private static String rsm(String finalStates, String... transitions) {
        TreeSet<String> states = new TreeSet<>();
        List<String> edges = new ArrayList<>();
        for (String transition : String.join(", ", transitions).split(", ", -1)) {
            String[] parts = transition.split(" ", -1);
            states.addAll(List.of(parts[0], parts[2]));
            for (String symbol : parts[1].split("\\|", -1)) {
                String form = symbol.equals("S")
                        ? "NonterminalEdge(tail=%s,head=%s,nonterminal=Nonterminal(%s))"
                        : "TerminalEdge(tail=%s,head=%s,terminal=Terminal(%s))";
                edges.add(form.formatted(parts[0], parts[2], symbol));
            }
        }
        List<String> records = new ArrayList<>();
        for (String state : states) {
            boolean start = state.equals("0");
            records.add("%sState(id=%s,nonterminal=Nonterminal(S),isStart=%b,isFinal=%b)"
                    .formatted(start ? "Start" : "", state, start, finalStates.contains(state)));
        }
        records.addAll(edges);
        return String.join(";", records);
    }
}
