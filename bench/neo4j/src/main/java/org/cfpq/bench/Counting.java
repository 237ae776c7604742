package org.cfpq.bench;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cfpq.harness.Built;
import org.cfpq.harness.Data;
import org.cfpq.harness.Embedded;

/** What the database adds to the solver: a warm count from every node, beside the program on the same graph. */
final class Counting {
    static final String COUNT = "CALL cfpq.gll.countReachabilities('*', $grammar, $config)";

    private static final Pattern SOLVE_SECONDS = Pattern.compile("\"solveSeconds\":\\s*([-+.\\deE]+)");
    private static final String[][] CASES = {
        {"bio/go-closure", "g2"},
        {"bio/taxonomy", "g2"},
        {"bio/taxonomy", "ancestors"},
        {"spec-flow/x264", "value-flow"},
        {"spec-alias/povray", "field-alias"}
    };

    private Counting() {}

    static void run(Report report) throws IOException, InterruptedException {
        report.table(
                "count",
                "Milliseconds for all pairs, each run with a new grammar. The target is for solves of over 100 ms.",
                "graph",
                "query",
                "pairs",
                "countReachabilities, warm",
                "the program's solve",
                "ratio",
                "target");
        for (String[] each : CASES) {
            String graph = each[0];
            String query = each[1];
            if (report.wants(graph + " " + query)) {
                String grammar = Data.query(query);
                Timing plugin;
                try (Embedded db = new Embedded(Stores.published(graph))) {
                    plugin = Timing.warm(
                            () -> db.number(COUNT, "grammar", Workload.unseen(grammar), "config", Map.of()));
                }
                double program = Double.MAX_VALUE;
                for (int run = 0; run < 3; run++) {
                    program = Math.min(
                            program,
                            solve(graph, query)
                                    .agreeing(plugin.result(), "the program")
                                    .millis());
                }
                double ratio = plugin.millis() / program;
                report.row(
                        graph,
                        query,
                        plugin.result(),
                        plugin.millis(),
                        program,
                        ratio,
                        program > 100 ? Report.atMost(ratio, 1.5) : "");
            }
        }
    }

    private static Timing solve(String graph, String query) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(
                        Built.program().toString(),
                        "reach",
                        Data.graphFile(graph).toString(),
                        Data.queryFile(query).toString(),
                        "--count",
                        "--stats")
                .start();
        String stats = new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8);
        String count = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        Matcher seconds = SOLVE_SECONDS.matcher(stats);
        if (process.waitFor() != 0 || !seconds.find()) {
            throw new IOException("The program failed: " + stats);
        }
        return new Timing(Double.parseDouble(seconds.group(1)) * 1000, Long.parseLong(count.strip()));
    }
}
