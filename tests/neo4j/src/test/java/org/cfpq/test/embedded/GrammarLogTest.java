package org.cfpq.test.embedded;

import static org.cfpq.test.Checks.pairs;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.cfpq.harness.Embedded;
import org.cfpq.harness.Graphs;
import org.cfpq.harness.Home;
import org.cfpq.test.Checks;
import org.junit.jupiter.api.Test;

/** The server's log tells of grammars that mean something else than in Cypher. */
class GrammarLogTest {
    @Test
    void eachWarningIsLoggedOnce() throws IOException {
        Home home = Home.temporary();
        try (Embedded db = new Embedded(home)) {
            Graphs.create(db, "0-a-1, 1-T-2");
            for (int round = 0; round < 3; round++) {
                assertEquals("0>2", pairs(db, "(a)-[:T]->(b)"));
                assertEquals("1>2", pairs(db, "(x)-[:T]->(y)"));
            }
            List<String> lines = Files.readAllLines(home.root().resolve("logs/debug.log")).stream()
                    .filter(line -> line.contains("cfpq: in the grammar"))
                    .toList();
            assertEquals(1, lines.size(), lines.toString());
            Checks.assertContains(lines.get(0), "WARN", "(a)-[:T]->(b)", "`a` is read as a relationship type");
        }
    }
}
