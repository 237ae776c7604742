package org.cfpq.neo4j;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.cfpq.bridge.CfpqException;
import org.cfpq.bridge.Graph;
import org.cfpq.bridge.Host;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.Statement;
import org.neo4j.kernel.api.query.ExecutingQuery;
import org.neo4j.kernel.impl.api.KernelStatement;
import org.neo4j.kernel.impl.api.KernelTransactionImplementation;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.kernel.internal.GraphDatabaseAPI;

/** The database through Neo4j's kernel. No class names any part of that unless its own name begins with Kernel. */
final class KernelStore implements Store {
    /** To Neo4j, a timeout of zero is none. */
    private static final long NO_TIMEOUT = 0;

    private final GraphDatabaseAPI database;
    private final InternalTransaction transaction;
    private final boolean beganUnchanged;

    /** Whether the call sees exactly what is committed: it began unchanged, and its user may read all that it will. */
    private final boolean seesCommitted;

    /** Set once what is read will be kept. */
    private KernelDatabase keeper;

    KernelStore(GraphDatabaseService database, Transaction transaction) {
        this.database = (GraphDatabaseAPI) database;
        this.transaction = (InternalTransaction) transaction;
        beganUnchanged = !hasChanges(this.transaction.kernelTransaction());
        seesCommitted = false;
    }

    private KernelStore(KernelStore store, List<String> keys) {
        database = store.database;
        transaction = store.transaction;
        beganUnchanged = store.beganUnchanged;
        seesCommitted = beganUnchanged && KernelRights.readsEverything(transaction.kernelTransaction(), keys);
    }

    /** Throws unless this release of Neo4j has every internal that is used. */
    static void link() throws ReflectiveOperationException, IOException {
        Linkage.check(KernelStore.class);
        Linkage.check(KernelReader.class);
        Linkage.check(KernelIndexes.class);
        Linkage.check(KernelRecords.class);
        Linkage.check(KernelRights.class);
        Linkage.check(KernelDatabase.class);
        Linkage.check(KernelCommits.class);
    }

    static boolean accepts(GraphDatabaseService database, Transaction transaction) {
        return database instanceof GraphDatabaseAPI
                && transaction instanceof InternalTransaction internal
                && internal.kernelTransaction() instanceof KernelTransactionImplementation;
    }

    @Override
    public String access() {
        return "kernel";
    }

    @Override
    public Store reading(List<String> keys) {
        return new KernelStore(this, keys);
    }

    @Override
    public Version version(Host host) {
        if (!seesCommitted || database.databaseId().isSystemDatabase()) {
            return null;
        }
        keeper = KernelDatabase.of(database);
        return keeper.cache.version(host);
    }

    @Override
    public Watches watches() {
        if (database.databaseId().isSystemDatabase()) {
            throw new CfpqException("the system database cannot be watched");
        }
        return KernelDatabase.of(database).watches;
    }

    @Override
    public String user() {
        return transaction.securityContext().subject().executingUser();
    }

    @Override
    public Graph committed(List<String> keys) {
        return KernelRights.readsEverything(transaction.kernelTransaction(), keys)
                ? () -> new KernelRecords(transaction, watches().log())
                : null;
    }

    /**
     * The transaction may begin to write after the call, perhaps from the call's own rows. The search must neither meet
     * those changes nor put them into the shared cache, so it reads below them, in the store's own records.
     *
     * <p>Permissions are checked above that level. A user with restricted ones reads on through a new transaction.
     */
    @Override
    public Reader open() {
        if (seesCommitted) {
            return new KernelRecords(transaction, keeper == null ? null : keeper.log);
        } else if (!beganUnchanged || !hasChanges(transaction.kernelTransaction())) {
            return new KernelReader(transaction, null);
        }
        // The caller's own timeout ends the search.
        InternalTransaction unchanged = database.beginTransaction(
                KernelTransaction.Type.EXPLICIT,
                transaction.securityContext(),
                transaction.clientInfo(),
                NO_TIMEOUT,
                TimeUnit.MILLISECONDS);
        try {
            return new KernelReader(unchanged, unchanged);
        } catch (RuntimeException | Error e) {
            unchanged.close();
            throw e;
        }
    }

    /** {@link #open} hides this transaction's writes, but not those that the statement commits as it goes. */
    @Override
    public boolean hidesWrites() {
        return beganUnchanged && (transaction.transactionType() == KernelTransaction.Type.EXPLICIT || !mayCommit());
    }

    /** A procedure such as {@code apoc.cypher.run} runs one statement inside another. */
    @Override
    public boolean mayCommit() {
        try (Statement statement = transaction.kernelTransaction().acquireStatement()) {
            ExecutingQuery query = statement instanceof KernelStatement kernel
                    ? kernel.queryRegistry().executingQuery().orElse(null)
                    : null;
            while (query != null && !Statements.mayCommit(query.rawQueryText())) {
                query = query.getPreviousQuery();
                if (query == null) {
                    return false;
                }
            }
            return true;
        }
    }

    @Override
    public Node node(long id) {
        return transaction.newNodeEntity(id);
    }

    @Override
    public Relationship relationship(long id) {
        return transaction.newRelationshipEntity(id);
    }

    static boolean hasChanges(KernelTransaction transaction) {
        return transaction.dataRead().transactionStateHasChanges();
    }
}
