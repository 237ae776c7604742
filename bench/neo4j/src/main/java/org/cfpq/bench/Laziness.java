package org.cfpq.bench;

import java.io.IOException;
import org.cfpq.harness.Cypher;
import org.cfpq.harness.Data;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Embedded;
import org.cfpq.harness.Home;

/** A query costs what it touches, and only as much of that as its caller asks for. */
final class Laziness {
    private static final String FROM_ZERO = "MATCH (nodes:V {id: 0}) ";
    private static final String CALL =
            "CALL cfpq.gll.getReachabilities(nodes, $grammar, {cache: $cache}) YIELD first, second ";
    private static final int CALLS = 500;

    private Laziness() {}

    static void run(Report report) throws IOException, InterruptedException {
        report.table(
                "limit",
                "Milliseconds for ten rows and for all of them.",
                "graph",
                "cache",
                "rows",
                "LIMIT 10",
                "all",
                "all / LIMIT 10",
                "target");
        if (Data.isPresent() && report.wants("rdf/pathways")) {
            limit(
                    report,
                    "rdf/pathways",
                    Stores.published("rdf/pathways"),
                    "WITH '*' AS nodes ",
                    Data.query("same-layer"));
        }
        if (report.wants("chain of a million")) {
            limit(report, "chain of a million", chain(1_000_000), FROM_ZERO, "a+");
        }
        report.table(
                "locality",
                "A query that touches 100 nodes of a chain, in chains of two lengths.",
                "cache",
                "µs, 10,000 nodes",
                "µs, a million",
                "ratio",
                "bytes, 10,000 nodes",
                "bytes, a million");
        if (report.wants("")) {
            locality(report);
        }
    }

    static Home chain(int nodes) throws IOException, InterruptedException {
        return Stores.home("chain-" + nodes, "id:long", "", into -> Stores.write(into, Edge.chain(0, nodes - 1, "a")));
    }

    private static void limit(Report report, String graph, Home home, String starts, String grammar)
            throws IOException {
        try (Embedded db = new Embedded(home)) {
            for (boolean cache : new boolean[] {false, true}) {
                Object[] parameters = {"grammar", grammar, "cache", cache};
                Timing all = Timing.best(() -> db.number(starts + CALL + "RETURN count(*)", parameters));
                Timing ten = Timing.warm(
                                () -> db.number(starts + CALL + "WITH first LIMIT 10 RETURN count(*)", parameters))
                        .agreeing(10, "LIMIT 10");
                double ratio = all.millis() / ten.millis();
                report.row(graph, cache, all.result(), ten.millis(), all.millis(), ratio, Report.atLeast(ratio, 50));
            }
        }
    }

    private static void locality(Report report) throws IOException, InterruptedException {
        try (Embedded small = new Embedded(chain(10_000));
                Embedded large = new Embedded(chain(1_000_000))) {
            for (boolean cache : new boolean[] {false, true}) {
                // In turns, so that neither side has the better-compiled code.
                double smallMicros = Double.MAX_VALUE;
                double largeMicros = Double.MAX_VALUE;
                for (int round = 0; round < 3; round++) {
                    smallMicros = Math.min(smallMicros, micros(small, cache));
                    largeMicros = Math.min(largeMicros, micros(large, cache));
                }
                report.row(
                        cache,
                        smallMicros,
                        largeMicros,
                        largeMicros / smallMicros,
                        bytes(small, cache),
                        bytes(large, cache));
            }
        }
    }

    private static double micros(Cypher db, boolean cache) {
        String statement = FROM_ZERO + "UNWIND range(1, $calls) AS call " + CALL + "RETURN count(*)";
        return Timing.best(() -> db.number(statement, "grammar", "a{99}", "cache", cache, "calls", CALLS))
                        .agreeing(CALLS, "a{99}")
                        .millis()
                * 1000
                / CALLS;
    }

    /** What the plugin holds in mid-query. Pairs would be done by their first row, so this asks for endless paths. */
    private static long bytes(Embedded db, boolean cache) {
        return db.number(FROM_ZERO + """
                CALL cfpq.gll.getPaths(nodes, 'a{99} (^a a)*', {cache: $cache, pathsPerPair: -1}) YIELD path
                WITH path LIMIT 1
                CALL cfpq.status() YIELD queryBytes, cacheBytes RETURN queryBytes + cacheBytes""", "cache", cache);
    }
}
