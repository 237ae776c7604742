package org.cfpq.test.embedded;

import java.io.IOException;
import java.util.Map;
import java.util.Properties;
import org.cfpq.harness.Embedded;
import org.cfpq.harness.Graphs;
import org.cfpq.harness.Home;

/** Starts databases whose plugin meets system properties of the test's choosing. */
final class Configured {
    private Configured() {}

    /** The plugin reads them at its first call, which is made here whether or not it succeeds. */
    static Embedded start(Home home, Map<String, String> properties) throws IOException {
        Embedded db = new Embedded(home);
        Graphs.create(db, "0-a-1, 1-a-2");
        Properties before = System.getProperties();
        Properties changed = (Properties) before.clone();
        changed.putAll(properties);
        System.setProperties(changed);
        try {
            db.run("CALL cfpq.status()");
        } catch (RuntimeException forTheTestToSee) {
            // Each later call fails for the same reason.
        } finally {
            System.setProperties(before);
        }
        return db;
    }
}
