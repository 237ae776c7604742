package org.cfpq.bench;

import java.nio.file.Path;
import org.cfpq.harness.Data;
import org.cfpq.harness.Release;

/** {@code make bench-neo4j}. Arguments, either of which may be empty: a pattern for rows, the published plugin's jar. */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) throws Exception {
        Report report = new Report(arguments[0]);
        Path publishedJar = arguments[1].isEmpty() ? null : Path.of(arguments[1]);
        System.out.println("## The plugin in " + Release.OLDEST + ", embedded");
        if (Data.isPresent()) {
            new MultiSource(report, publishedJar).run();
            Counting.run(report);
            new LiveQueries(report).run();
        } else {
            System.out.println("\nSKIPPED: the rows on published graphs, since " + Data.ABSENT);
        }
        new OnePair(report).run();
        new PathOptions(report).run();
        Commits.run(report);
        Laziness.run(report);
        PropertyQueries.run(report);
        PathPatterns.run(report);
        Faults.run(report);
    }
}
