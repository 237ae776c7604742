package org.cfpq.neo4j;

import org.cfpq.bridge.Graph;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;

/** The database as one call sees it: with its transaction's changes and under its user's permissions. */
interface Store extends Graph {
    /** As {@code cfpq.status()} reports it. */
    String access();

    /** The committed state that this call sees, or null if it sees more or less than that, or cannot tell. */
    Version version();

    /** A node for a row. It may be null if the node has been deleted since it was read. */
    Node node(long id);

    /** A relationship for a row, likewise. */
    Relationship relationship(long id);
}
