package org.cfpq.neo4j;

import java.util.List;
import org.cfpq.bridge.Graph;
import org.cfpq.bridge.Host;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;

/** The database as one call sees it: with its transaction's changes and under its user's permissions. */
interface Store extends Graph {
    /** As {@code cfpq.status()} reports it. */
    String access();

    /** The same for a search that reads no properties but these. */
    Store reading(List<String> keys);

    /** The committed state that such a search sees, or null if it sees more or less than that, or cannot tell. */
    Version version(Host host);

    /** The database's standing queries. */
    Watches watches();

    /** Whose call it is. */
    String user();

    /** What is committed, for a watch that reads these properties. Null unless the user may read all of that. */
    Graph committed(List<String> keys);

    /** False only if the statement surely commits nothing before its end. */
    boolean mayCommit();

    @Override
    default RuntimeException outdated() {
        return new Outdated();
    }

    /** A node for a row. It may be null if the node has been deleted since it was read. */
    Node node(long id);

    /** A relationship for a row, likewise. */
    Relationship relationship(long id);
}
