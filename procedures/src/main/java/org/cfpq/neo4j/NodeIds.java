package org.cfpq.neo4j;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.cfpq.bridge.CfpqException;
import org.neo4j.exceptions.Neo4jException;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Transaction;

/** Reads an argument that names nodes. */
@SuppressWarnings("removal") // Element ids are strings; the engine and the kernel work with these numbers.
final class NodeIds {
    private static final String EXPECTED =
            " must be a node, a list of nodes, or '*' for every node (an element id may stand for a node), but ";

    private NodeIds() {}

    /** The ids, or null for every node. Nulls are skipped, and so are the element ids of nodes that are gone. */
    static long[] of(String name, Object argument, Transaction transaction) {
        if (argument instanceof Node node) {
            return new long[] {node.getId()};
        } else if ("*".equals(argument)) {
            return null;
        }
        List<?> items = argument instanceof List<?> list ? list : Collections.singletonList(argument);
        String verb = argument instanceof List ? "the list holds " : "is ";
        long[] ids = new long[items.size()];
        int count = 0;
        for (Object item : items) {
            if (item instanceof Node node) {
                ids[count++] = node.getId();
            } else if (item instanceof String elementId) {
                try {
                    long id = transaction.getNodeByElementId(elementId).getId();
                    ids[count++] = id;
                } catch (NotFoundException gone) {
                    // Like a deleted node, it matches nothing.
                } catch (IllegalArgumentException | Neo4jException malformed) {
                    throw wrong(
                            name,
                            verb + CypherValues.describe(item) + ", which is no element id of a node in this database");
                }
            } else if (item != null) {
                throw wrong(name, verb + CypherValues.describe(item));
            }
        }
        return count == ids.length ? ids : Arrays.copyOf(ids, count);
    }

    private static CfpqException wrong(String name, String found) {
        return new CfpqException("`" + name + "`" + EXPECTED + found);
    }
}
