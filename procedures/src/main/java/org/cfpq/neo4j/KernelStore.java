package org.cfpq.neo4j;

import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.ref.Cleaner;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.WeakHashMap;
import org.cfpq.bridge.Engine;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;
import org.neo4j.internal.kernel.api.security.AccessMode;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.Statement;
import org.neo4j.kernel.impl.api.KernelStatement;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.storageengine.api.TransactionIdStore;

/** The database through Neo4j's internals. No class but this one and {@link KernelReader} names any of them. */
final class KernelStore implements Store {
    private static final MethodHandle LAST_CLOSED = lastClosedId();

    private final GraphDatabaseAPI database;
    private final InternalTransaction transaction;
    private final boolean beganUnchanged;

    KernelStore(GraphDatabaseService database, Transaction transaction) {
        this.database = (GraphDatabaseAPI) database;
        this.transaction = (InternalTransaction) transaction;
        beganUnchanged = !hasChanges(this.transaction.kernelTransaction());
    }

    /** Throws unless this release of Neo4j has every internal that is used. */
    static void link() throws ReflectiveOperationException, IOException {
        Linkage.check(KernelStore.class);
        Linkage.check(KernelReader.class);
        if (LAST_CLOSED == null) {
            throw new NoSuchMethodException("TransactionIdStore does not tell the last closed transaction");
        }
    }

    static boolean accepts(GraphDatabaseService database, Transaction transaction) {
        return database instanceof GraphDatabaseAPI && transaction instanceof InternalTransaction;
    }

    @Override
    public String access() {
        return "kernel";
    }

    /**
     * A commit takes its id before it touches the store, and is closed after. So when the last committed transaction
     * is closed too, the store holds exactly the state of that id, until a later call finds a higher one.
     */
    @Override
    public Version version() {
        if (!beganUnchanged || !seesEverything(transaction.kernelTransaction())) {
            return null;
        }
        TransactionIdStore ids = database.getDependencyResolver().resolveDependency(TransactionIdStore.class);
        long committed = ids.getLastCommittedTransactionId();
        return lastClosed(ids) == committed ? new Version(GraphNumbers.of(ids), committed) : null;
    }

    /**
     * If the transaction has begun to write since the call, perhaps from the call's own rows, the rest is read through
     * a new one. The search then neither meets those changes nor puts them into the shared cache.
     */
    @Override
    public Reader open() {
        if (!beganUnchanged || !hasChanges(transaction.kernelTransaction())) {
            return new KernelReader(transaction, null);
        }
        InternalTransaction unchanged =
                database.beginTransaction(KernelTransaction.Type.EXPLICIT, transaction.securityContext());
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

    private boolean mayCommit() {
        try (Statement statement = transaction.kernelTransaction().acquireStatement()) {
            return !(statement instanceof KernelStatement kernel)
                    || kernel.queryRegistry()
                            .executingQuery()
                            .map(query -> Statements.mayCommit(query.rawQueryText()))
                            .orElse(true);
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

    static boolean seesEverything(KernelTransaction transaction) {
        AccessMode mode = transaction.securityContext().mode();
        return mode.allowsTraverseAllLabels() && mode.allowsTraverseAllRelTypes();
    }

    private static long lastClosed(TransactionIdStore ids) {
        try {
            return (long) LAST_CLOSED.invokeExact(ids);
        } catch (RuntimeException | Error e) {
            throw e;
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
    }

    /** The method was renamed after 5.26. */
    private static MethodHandle lastClosedId() {
        for (String name : new String[] {"getHighestGapFreeClosedTransactionId", "getLastClosedTransactionId"}) {
            try {
                return MethodHandles.lookup()
                        .findVirtual(TransactionIdStore.class, name, MethodType.methodType(long.class));
            } catch (ReflectiveOperationException absent) {
                // The next name may be there.
            }
        }
        return null;
    }

    /** Numbers each run of each database, by its id store: a name can be reused, and a store can be restored. */
    private static final class GraphNumbers {
        private static final Map<Object, Entry> ENTRIES = new WeakHashMap<>();
        private static final Cleaner CLEANER = Cleaner.create();
        private static long issued;
        private static volatile Entry latest = new Entry(new WeakReference<>(null), 0);

        private record Entry(WeakReference<Object> store, long number) {}

        static long of(Object store) {
            Entry entry = latest;
            return entry.store().refersTo(store) ? entry.number() : find(store);
        }

        private static synchronized long find(Object store) {
            Entry entry = ENTRIES.get(store);
            if (entry == null) {
                long number = ++issued;
                entry = new Entry(new WeakReference<>(store), number);
                ENTRIES.put(store, entry);
                CLEANER.register(store, () -> Engine.forget(number));
            }
            latest = entry;
            return entry.number();
        }
    }
}
