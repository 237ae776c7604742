package org.cfpq.test.bolt;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Every signature, with its descriptions. To change the snapshot, copy the file that a failure writes over it. */
class SignaturesTest extends BoltSuite {
    @Test
    void matchTheSnapshot() throws IOException {
        StringBuilder found = new StringBuilder();
        describe(found, "SHOW PROCEDURES", "mode AS kind, returnDescription AS columns");
        describe(found, "SHOW FUNCTIONS", "'function' AS kind, [] AS columns");
        Path snapshot = Path.of("tests/neo4j/signatures.txt");
        Path actual = Files.writeString(Path.of("tests/neo4j/target/signatures.txt"), found);
        assertEquals(Files.readString(snapshot), found.toString(), "Compare " + snapshot + " with " + actual);
    }

    private static void describe(StringBuilder text, String command, String columns) {
        for (Map<String, Object> row : db.run(command + " YIELD * WHERE name STARTS WITH 'cfpq.'"
                + " RETURN name, signature, description, argumentDescription, " + columns + " ORDER BY name")) {
            text.append("%s\n  %s: %s\n".formatted(row.get("signature"), row.get("kind"), row.get("description")));
            fields(text, "takes", row.get("argumentDescription"));
            fields(text, "yields", row.get("columns"));
        }
    }

    private static void fields(StringBuilder text, String verb, Object fields) {
        for (Object each : (List<?>) fields) {
            Map<?, ?> field = (Map<?, ?>) each;
            assertFalse(((String) field.get("description")).isBlank(), field + " has no description");
            text.append("  %s %s: %s\n".formatted(verb, field.get("name"), field.get("description")));
        }
    }
}
