package org.cfpq.neo4j;

import java.io.IOException;
import org.cfpq.bridge.CfpqException;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;

/** Chooses how the graph is read: through Neo4j's kernel where that links, else through the public API. */
final class GraphAccess {
    private static final String PROPERTY = "cfpq.graphAccess";
    private static final String WANTED = System.getProperty(PROPERTY, "kernel");

    /** Null until the first call has probed the kernel. */
    private static volatile Boolean useKernel;

    private GraphAccess() {}

    static Store store(GraphDatabaseService database, Transaction transaction) {
        if (useKernel == null) {
            useKernel = probe();
        }
        return useKernel && KernelStore.accepts(database, transaction)
                ? new KernelStore(database, transaction)
                : new PublicStore(transaction);
    }

    private static boolean probe() {
        if (WANTED.equals("public")) {
            return false;
        } else if (!WANTED.equals("kernel")) {
            throw new CfpqException("-D" + PROPERTY + " must be kernel or public, but is '" + WANTED + "'");
        }
        try {
            KernelStore.link();
            return true;
        } catch (LinkageError | ReflectiveOperationException | IOException e) {
            System.getLogger("cfpq").log(System.Logger.Level.WARNING, "cfpq reads through the public API: " + e);
            return false;
        }
    }
}
