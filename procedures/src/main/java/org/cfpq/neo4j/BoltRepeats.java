package org.cfpq.neo4j;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.neo4j.graphdb.Path;
import org.neo4j.graphdb.Relationship;

/**
 * Gets a path that repeats a relationship through Neo4j 5's Bolt encoder.
 *
 * <p>That encoder announces a step for each of the path's relationships but writes one for each distinct numeric id,
 * which no driver can read. So it, and it alone, is shown the repeats under other numeric ids. Their element ids, types
 * and properties stay. Neo4j asks a path for its relationships in the same way for Cypher and for Bolt, and only the
 * stack tells the two apart.
 */
final class BoltRepeats {
    /** The earliest release that is known to encode such paths correctly. */
    private static final String SOUND_RELEASE = "2026.08";

    private static final boolean NEEDED = isNeeded(Path.class.getPackage().getImplementationVersion());

    private BoltRepeats() {}

    private static boolean isNeeded(String release) {
        return release == null || release.startsWith("5.") || release.compareTo(SOUND_RELEASE) < 0;
    }

    /** The relationships as whoever is asking must see them. */
    static List<Relationship> forCaller(List<Relationship> walked) {
        if (!NEEDED || walked.size() < 2 || new HashSet<>(walked).size() == walked.size() || !isEncoding()) {
            return walked;
        }
        Set<Relationship> seen = new HashSet<>();
        List<Relationship> shown = new ArrayList<>(walked.size());
        for (Relationship relationship : walked) {
            shown.add(seen.add(relationship) ? relationship : withId(relationship, -1L - shown.size()));
        }
        return shown;
    }

    /** Whether values are being written, and the nearest caller that is no value is Bolt. */
    private static boolean isEncoding() {
        return StackWalker.getInstance()
                .walk(frames -> frames.map(StackWalker.StackFrame::getClassName)
                        .dropWhile(name -> name.startsWith("org.cfpq.")
                                || name.startsWith("org.neo4j.values.")
                                || name.startsWith("org.neo4j.kernel.impl.util.")
                                || name.startsWith("java.")
                                || name.startsWith("org.eclipse.collections."))
                        .findFirst()
                        .filter(name -> name.startsWith("org.neo4j.bolt.") || name.startsWith("org.neo4j.packstream."))
                        .isPresent());
    }

    private static Relationship withId(Relationship real, long id) {
        return (Relationship) Proxy.newProxyInstance(
                Relationship.class.getClassLoader(),
                new Class<?>[] {Relationship.class},
                (proxy, method, arguments) -> {
                    try {
                        return method.getName().equals("getId") ? id : method.invoke(real, arguments);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
    }
}
