package org.cfpq.test.embedded;

import static org.cfpq.test.Checks.assertRefused;
import static org.cfpq.test.Checks.pairs;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Embedded;
import org.cfpq.harness.Graphs;
import org.cfpq.harness.Home;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each released setting has its effect. Added to and never edited: see tests/released. */
class ReleasedSettingsTest {
    private static final String CLOSURE = "0>1 0>2 1>2";

    @Test
    void memoryIsCappedAndTheCacheSwitchedOff() throws IOException {
        Map<String, String> settings =
                Map.of("cfpq.memory.max", "4m", "cfpq.cache.max", "0", "cfpq.graphAccess", "kernel");
        try (Embedded db = Configured.start(Home.temporary(), settings)) {
            assertEquals(CLOSURE, pairs(db, "a+"));
            assertEquals(0, db.status("cacheBytes"));
            assertEquals("kernel", db.row("CALL cfpq.status()").get("graphAccess"));

            // The forest has a node for each of the 79,800 pairs, and one for each way to split a pair.
            Graphs.create(db, Edge.chain(10, 399, "b"));
            assertRefused(() -> db.run("CALL cfpq.gll.exportForest('*', 'S -> S S | b')"), "cfpq.memory.max");
        }
    }

    @Test
    void thePublicApiAloneGivesTheSameAnswer() throws IOException {
        Map<String, String> settings = Map.of("cfpq.graphAccess", "public", "cfpq.memory.max", "1g");
        try (Embedded db = Configured.start(Home.temporary(), settings)) {
            assertEquals(CLOSURE, pairs(db, "a+"));
            assertEquals("public", db.row("CALL cfpq.status()").get("graphAccess"));
        }
    }

    /** There is no folder or library at that path, so only a plugin that ignores the setting would start. */
    @ParameterizedTest
    @ValueSource(strings = {"cfpq.library.tmpdir", "cfpq.library.path"})
    void theLibraryIsLookedForWhereTheSettingSays(String setting, @TempDir Path folder) throws IOException {
        String file =
                Files.createFile(folder.resolve("file")).resolve("nothing").toString();
        try (Embedded db = Configured.start(Home.temporary(), Map.of(setting, file))) {
            assertRefused(() -> pairs(db, "a+"), file);
            assertEquals(3, db.number("MATCH (n) RETURN count(n)"));
        }
    }
}
