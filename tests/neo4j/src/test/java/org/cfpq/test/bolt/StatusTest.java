package org.cfpq.test.bolt;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Map;
import org.junit.jupiter.api.Test;

class StatusTest extends BoltSuite {
    @Test
    void reportsTheVersionAndTheGraphAccess() {
        String version = System.getProperty("cfpq.test.version");
        Map<String, Object> status = db.row("CALL cfpq.status()");
        assertEquals(version, status.get("version"));
        assertEquals(ACCESS, status.get("graphAccess"));
        assertEquals(version, db.value("RETURN cfpq.version()"));
    }
}
