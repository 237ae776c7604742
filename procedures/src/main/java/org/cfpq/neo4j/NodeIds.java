package org.cfpq.neo4j;

import java.util.Arrays;
import java.util.List;
import org.cfpq.bridge.CfpqException;
import org.neo4j.graphdb.Node;

/** Reads an argument that names nodes. */
@SuppressWarnings("removal") // Element ids are strings; the engine and the kernel work with these numbers.
final class NodeIds {
    private static final String EXPECTED = " must be a node, a list of nodes, or '*' for every node, but ";

    private NodeIds() {}

    /** The ids, or null for every node. */
    static long[] of(String name, Object argument) {
        if (argument instanceof Node node) {
            return new long[] {node.getId()};
        } else if (argument instanceof List<?> list) {
            return of(name, list);
        } else if (argument == null) {
            return new long[0];
        } else if (argument.equals("*")) {
            return null;
        }
        throw new CfpqException("`" + name + "`" + EXPECTED + "is " + CypherValues.describe(argument));
    }

    private static long[] of(String name, List<?> list) {
        long[] ids = new long[list.size()];
        int count = 0;
        for (Object item : list) {
            if (item instanceof Node node) {
                ids[count++] = node.getId();
            } else if (item != null) {
                throw new CfpqException("`" + name + "`" + EXPECTED + "the list holds " + CypherValues.describe(item));
            }
        }
        return count == ids.length ? ids : Arrays.copyOf(ids, count);
    }
}
