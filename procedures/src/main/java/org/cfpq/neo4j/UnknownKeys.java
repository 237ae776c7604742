package org.cfpq.neo4j;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.cfpq.bridge.Engine;

/** What to tell the writer of a config key that is not ours. Many are APOC's or GDS's. */
final class UnknownKeys {
    /** By the key in lower case. */
    private static final Map<String, String> OUR_WAY = new HashMap<>();

    static {
        say(
                "paths start at the procedure's first argument",
                "sourceNode sourceNodes source sources startNode startNodes from fromNodes");
        say("the nodes where paths end are `targetNodes`", "endNode endNodes to toNodes");
        say(
                "the nodes where paths end are `targetNodes`, and paths may pass through them; to stop at a label, write "
                        + "`(T (:!Stop))* T (:Stop)`",
                "terminatorNodes");
        say("a least length goes in the grammar, as in `T{2,}`", "minLength minLevel minDepth minHops");
        say(
                "a greatest length goes in the grammar, as in `T{1,5}`, or for paths in `maxLength`",
                "maxLevel maxDepth maxHops depth");
        say(
                "types and directions go in the grammar, as in `(A | ^B)+`",
                "relationshipFilter relationshipTypes relTypes direction orientation");
        say("labels go in the grammar, as in `(T (:A|B))+` or `(T (:!A))+`", "labelFilter nodeLabels");
        say("a sequence goes in the grammar, as in `(A (:X) B (:Y))+`", "sequence beginSequenceAtStart");
        say("a test of the start goes first in the grammar, as in `(:A) T+`", "filterStartNode");
        say(
                "`pathMode` tells what a path may repeat: 'trail' for RELATIONSHIP_PATH, and 'acyclic' for NODE_PATH. "
                        + "As with NODE_GLOBAL, each pair comes once unless `pathsPerPair` asks for more",
                "uniqueness");
        say(
                "the nodes that no path may touch are `denylistNodes`",
                "blacklistNodes excludeNodes excludedNodes avoidNodes");
        say("the only nodes that paths may touch are `allowlistNodes`", "whitelistNodes includeNodes includedNodes");
        say(
                "cfpq.gll.getCheapestPaths takes the weight's key as `relationshipWeightProperty`",
                "weight weightProperty weightPropertyName costProperty");
        say("the number of paths for each pair is `pathsPerPair`", "k");
        say("write `LIMIT` after the call, which ends the search early", "limit");
        say("write `OPTIONAL CALL`", "optional");
        say("the paths of a pair always come shortest first", "bfs");
    }

    private UnknownKeys() {}

    /** A sentence about {@code key}, which is not among the {@code known}. */
    static Optional<String> advice(String key, List<String> known) {
        String ours = OUR_WAY.get(key.toLowerCase(Locale.ROOT));
        return ours != null
                ? Optional.of(ours + ".")
                : Engine.nearest(key, known)
                        .filter(near -> isSlip(key, near))
                        .map(near -> "did you mean `" + near + "`?");
    }

    /**
     * Opposites are spelled alike but for their first word: {@code min} and {@code max}, {@code allow} and {@code deny}.
     * So a slip has the first two letters right, or all but those.
     */
    private static boolean isSlip(String key, String known) {
        int tail = known.length() - 2;
        return key.regionMatches(true, 0, known, 0, 2)
                || (key.length() <= known.length() + 1 && key.regionMatches(true, key.length() - tail, known, 2, tail));
    }

    private static void say(String advice, String keys) {
        for (String key : keys.split(" ", -1)) {
            OUR_WAY.put(key.toLowerCase(Locale.ROOT), advice);
        }
    }
}
