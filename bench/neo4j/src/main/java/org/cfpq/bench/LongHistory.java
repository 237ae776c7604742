package org.cfpq.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.cfpq.harness.Embedded;
import org.cfpq.harness.History;
import org.cfpq.harness.Home;
import org.cfpq.harness.Release;

/** A {@link History} of a given number of commits, in an embedded database. A wrong answer ends it with an error. */
public final class LongHistory {
    private static final int MOST_WRITERS = 4;

    private LongHistory() {}

    public static void main(String[] arguments) throws IOException {
        long commits = Long.parseLong(arguments[0]);
        try (Embedded db = new Embedded(Home.temporary());
                History history = new History(db, commits)) {
            Random random = new Random(commits);
            List<Long> kilobytes = new ArrayList<>();
            long batches = 0;
            for (int tenth = 1; tenth <= 10; tenth++) {
                for (; history.committed() < commits * tenth / 10; batches++) {
                    history.batch(1 + random.nextInt(MOST_WRITERS), 1 << random.nextInt(10));
                }
                long watched = db.number("CALL cfpq.watch.list() YIELD bytes RETURN sum(bytes)");
                kilobytes.add((db.status("cacheBytes") + watched) >> 10);
                System.err.println(history.committed() + " commits, KiB " + kilobytes);
            }
            Report report = new Report("");
            report.table("history", "Up to four writers and a reader, on " + Release.OLDEST + ".", "what", "figure");
            report.row("transactions committed", history.committed());
            report.row("batches judged", batches);
            report.row("rows judged, all of them right", history.compared());
            report.row("KiB of the cache and the watches after each tenth", kilobytes);
        }
    }
}
