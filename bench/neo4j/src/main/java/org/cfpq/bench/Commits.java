package org.cfpq.bench;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Embedded;
import org.cfpq.harness.Graphs;
import org.cfpq.harness.Home;

/** What the plugin costs a writer: two databases take turns at the same small commits, and one has no plugin. */
final class Commits {
    private static final int NODES = 2000;
    private static final int WATCHES = 10;
    private static final int COMMITS = 500;
    private static final int WARM_UP = 20;
    private static final int ROUNDS = 21;

    private Commits() {}

    static void run(Report report) throws IOException {
        report.table(
                "commits",
                "Small commits a second: the median of " + ROUNDS + " rounds, between which the watches are refreshed.",
                "plugin",
                "with it",
                "without",
                "ratio",
                "target");
        String row = "a warm cache and ten watches";
        if (!report.wants(row)) {
            return;
        }
        try (Embedded with = new Embedded(Home.temporary());
                Embedded without = new Embedded(Home.temporary().plugins())) {
            for (Embedded db : List.of(with, without)) {
                Graphs.create(db, Edge.chain(0, NODES - 1, "a"));
                db.run("MATCH (n) SET n:V");
                db.run("CREATE CONSTRAINT FOR (n:V) REQUIRE n.id IS UNIQUE");
            }
            for (int length = 1; length <= WATCHES; length++) {
                with.run("CALL cfpq.watch.create($name, '*', $name)", "name", grammar(length));
            }
            double[][] figures = new double[3][ROUNDS];
            for (int round = -WARM_UP; round < ROUNDS; round++) {
                boolean isFirst = round % 2 == 0;
                double before = rate(isFirst ? with : without, round);
                double after = rate(isFirst ? without : with, round);
                int at = Math.max(0, round);
                figures[0][at] = isFirst ? before : after;
                figures[1][at] = isFirst ? after : before;
                figures[2][at] = figures[0][at] / figures[1][at];
                check(with, without);
            }
            Arrays.stream(figures).forEach(Arrays::sort);
            double ratio = figures[2][ROUNDS / 2];
            report.row(row, figures[0][ROUNDS / 2], figures[1][ROUNDS / 2], ratio, Report.atLeast(ratio, 0.9));
        }
    }

    private static String grammar(int length) {
        return "a{" + length + "} b";
    }

    /** Each commit moves a node's one {@code b} relationship, and sets a property. */
    private static double rate(Embedded db, int seed) {
        Random random = new Random(seed);
        long start = System.nanoTime();
        for (int commit = 0; commit < COMMITS; commit++) {
            db.run("""
                    MATCH (u:V {id: $u}), (v:V {id: $v}) OPTIONAL MATCH (u)-[old:b]->()
                    DELETE old CREATE (u)-[:b]->(v) SET u.moved = $v""", "u", random.nextInt(NODES), "v", random.nextInt(NODES));
        }
        return COMMITS * 1e9 / (System.nanoTime() - start);
    }

    /** On the chain, each {@code b} at or beyond the node {@code length} gives one pair. */
    private static void check(Embedded with, Embedded without) {
        for (int length = 1; length <= WATCHES; length++) {
            long expected = without.number("MATCH (u)-[:b]->() WHERE u.id >= $least RETURN count(*)", "least", length);
            for (String call : List.of("watch.refresh($name)", "gll.countReachabilities('*', $name)")) {
                long count = with.number("CALL cfpq." + call + " YIELD count RETURN count", "name", grammar(length));
                new Timing(0, count).agreeing(expected, call);
            }
        }
    }
}
