package org.cfpq.test.bolt;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The Cypher that users of a released version can write. Added to and never edited: see tests/released. */
class ReleasedTest extends BoltSuite {
    static List<Path> pages() throws IOException {
        try (Stream<Path> files = Files.list(Path.of("tests/released/manual"))) {
            return files.sorted().toList();
        }
    }

    @ParameterizedTest
    @MethodSource("pages")
    void examplesGiveThePrintedResults(Path page) throws IOException {
        ManualTest.check(page);
    }

    @Test
    void noSignatureIsLostOrChanged() throws IOException {
        List<String> missing = new ArrayList<>(Files.readAllLines(Path.of("tests/released/signatures.txt")));
        assertFalse(missing.isEmpty());
        db.column("SHOW PROCEDURES YIELD mode, signature RETURN mode + ' ' + signature")
                .forEach(line -> missing.remove((String) line));
        db.column("SHOW FUNCTIONS YIELD signature RETURN 'function ' + signature")
                .forEach(line -> missing.remove((String) line));
        assertEquals(List.of(), missing);
    }
}
