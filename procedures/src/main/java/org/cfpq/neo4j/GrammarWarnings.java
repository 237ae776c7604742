package org.cfpq.neo4j;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.neo4j.logging.Log;

/** A procedure cannot warn its client, so the server's log tells of grammars that look like Cypher and mean otherwise. */
final class GrammarWarnings {
    /** Clients must not be able to fill the log. */
    private static final int MOST = 1000;

    private static final Set<String> LOGGED = ConcurrentHashMap.newKeySet();

    private GrammarWarnings() {}

    /** A warning is logged with the first grammar that gives it. */
    static void logOnce(String grammar, List<String> warnings, Log log) {
        for (String warning : warnings) {
            if (!LOGGED.contains(warning) && LOGGED.size() < MOST && LOGGED.add(warning)) {
                String shown = CypherValues.shorten(grammar).replaceAll("[\\p{Cntrl}\\v]", " ");
                log.warn("cfpq: in the grammar '%s', %s", shown, warning);
            }
        }
    }
}
