package org.cfpq.test.embedded;

import static org.cfpq.test.Checks.assertContains;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.cfpq.harness.Data;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Embedded;
import org.cfpq.harness.Home;
import org.cfpq.harness.Import;
import org.cfpq.harness.Published;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/**
 * The rows of cases.tsv and the published plugin's RSM files. All graphs share one store, each under a label of its
 * own. With {@code -Dcfpq.test.slow}, it runs the rows that it otherwise leaves out.
 */
@Tag("slow")
class PublishedCountsTest {
    private static final boolean SLOW = Boolean.getBoolean("cfpq.test.slow");
    private static final String STARTS = "MATCH (n:`%s`) WHERE n.id %% $step = 0 WITH collect(n) AS nodes ";

    private static List<Published> rows = List.of();
    private static Embedded db;

    @BeforeAll
    static void importGraphs() throws IOException, InterruptedException {
        if (!Data.isPresent()) {
            return;
        }
        // The program's own benchmark runs the largest program graphs.
        rows = Published.all().stream()
                .filter(row -> SLOW ? !row.isQuick() && row.graph().matches("(rdf|c-alias|bio)/.*") : row.isQuick())
                .toList();
        Home home = Home.temporary();
        Import.into(home, "id:long", "", into -> {
            long offset = 0;
            for (String graph : rows.stream().map(Published::graph).distinct().toList()) {
                List<Edge> edges = Data.edges(graph);
                for (long vertex : Edge.vertices(edges)) {
                    into.node(offset + vertex, graph, vertex);
                }
                for (Edge edge : edges) {
                    into.relationship(offset + edge.tail(), offset + edge.head(), edge.type());
                }
                offset += 1L << 32;
            }
        });
        db = new Embedded(home);
    }

    @BeforeEach
    void needsData() {
        assumeTrue(Data.isPresent(), Data.ABSENT);
    }

    @AfterAll
    static void stop() throws IOException {
        if (db != null) {
            db.close();
        }
    }

    /** Also what reports the class as skipped: a skipped factory is not counted. */
    @Test
    void thereAreRows() {
        assertFalse(rows.isEmpty());
    }

    @TestFactory
    Stream<DynamicTest> countsAndDigests() {
        return rows.stream()
                .map(row -> DynamicTest.dynamicTest(row.toString(), () -> check(row, Data.query(row.query()))));
    }

    @TestFactory
    Stream<DynamicTest> rsmFiles() throws IOException {
        assumeTrue(!SLOW);
        List<Path> files = new ArrayList<>();
        for (String folder : List.of("formats/rsm", "formats/rsm-quoted")) {
            try (Stream<Path> listed = Files.list(Data.path(folder))) {
                files.addAll(listed.sorted().toList());
            }
        }
        return files.stream().map(file -> DynamicTest.dynamicTest(file.toString(), () -> checkRsm(file)));
    }

    private static void checkRsm(Path file) throws IOException {
        String text = Files.readString(file);
        assertContains(
                (String) db.row("CALL cfpq.gll.explain($text)", "text", text).get("rsm"), "StartState");
        String name = file.getFileName().toString().replace(".txt", "").replace("c_analysis", "c-alias");
        List<Published> twins =
                rows.stream().filter(row -> row.query().equals(name)).toList();
        assertEquals(Files.exists(Data.queryFile(name)), !twins.isEmpty(), name);
        for (Published twin : twins) {
            // The published plugin's users join the records with semicolons.
            check(twin, String.join(";", text.lines().toList()));
        }
    }

    private static void check(Published row, String grammar) {
        String starts = STARTS.formatted(row.graph());
        Object[] parameters = {"step", row.step(), "grammar", grammar};
        long pairs = 0;
        long digest = 0;
        for (Map<String, Object> start : db.run(
                starts + "CALL cfpq.gll.getReachabilities(nodes, $grammar) YIELD first, second"
                        + " WITH first, count(*) AS ends, sum(second.id) AS sum RETURN first.id AS u, ends, sum",
                parameters)) {
            long ends = (Long) start.get("ends");
            pairs += ends;
            digest += Published.digest((Long) start.get("u"), ends, (Long) start.get("sum"));
        }
        assertEquals(row.pairs(), pairs, row.toString());
        assertEquals(row.digest(), digest, row.toString());
        String count = "CALL cfpq.gll.countReachabilities(nodes, $grammar, {cache: false}) YIELD count RETURN count";
        assertEquals(row.pairs(), db.number(starts + count, parameters), row.toString());
    }
}
