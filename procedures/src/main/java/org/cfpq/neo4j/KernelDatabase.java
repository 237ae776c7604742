package org.cfpq.neo4j;

import java.lang.invoke.MethodHandle;
import java.util.IdentityHashMap;
import org.cfpq.bridge.CachedGraph;
import org.cfpq.bridge.CommitLog;
import org.neo4j.common.DependencyResolver;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.graphdb.event.DatabaseEventContext;
import org.neo4j.graphdb.event.DatabaseEventListenerAdapter;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.storageengine.api.TransactionIdStore;
import org.neo4j.token.TokenHolders;

/** One run of one database, from its start to its stop, and what the plugin keeps of it. */
final class KernelDatabase extends DatabaseEventListenerAdapter implements CommitLog.Source {
    /** The method was renamed after 5.26. */
    private static final MethodHandle LAST_CLOSED = Linkage.method(
            TransactionIdStore.class, "getHighestGapFreeClosedTransactionId", "getLastClosedTransactionId");

    /** By their id stores: a name can be reused, and a store can be restored. */
    private static final IdentityHashMap<TransactionIdStore, KernelDatabase> RUNNING = new IdentityHashMap<>();

    private static volatile KernelDatabase latest;

    final CommitLog log = new CommitLog(this);
    final CachedGraph cache = new CachedGraph(log);
    final Watches watches = new Watches(log);

    private final String name;
    private final TransactionIdStore ids;
    private final DatabaseManagementService service;
    private final KernelCommits listener;

    private KernelDatabase(GraphDatabaseAPI database, TransactionIdStore ids) {
        DependencyResolver parts = database.getDependencyResolver();
        this.ids = ids;
        name = database.databaseName();
        service = parts.resolveDependency(DatabaseManagementService.class);
        listener = new KernelCommits(log, parts.resolveDependency(TokenHolders.class));
    }

    static KernelDatabase of(GraphDatabaseAPI database) {
        TransactionIdStore ids = database.getDependencyResolver().resolveDependency(TransactionIdStore.class);
        KernelDatabase known = latest;
        return known != null && known.isRunOf(ids) ? known : find(database, ids);
    }

    private static KernelDatabase find(GraphDatabaseAPI database, TransactionIdStore ids) {
        synchronized (RUNNING) {
            KernelDatabase found = RUNNING.get(ids);
            if (found == null) {
                found = new KernelDatabase(database, ids);
                found.service.registerDatabaseEventListener(found);
                RUNNING.put(ids, found);
            }
            latest = found;
            return found;
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private boolean isRunOf(TransactionIdStore store) {
        return ids == store;
    }

    @Override
    public long lastBegun() {
        return ids.getLastCommittedTransactionId();
    }

    @Override
    public long lastComplete() {
        try {
            return (long) LAST_CLOSED.invokeExact(ids);
        } catch (Throwable e) {
            throw Linkage.unchecked(e);
        }
    }

    @Override
    public void report(boolean wanted) {
        if (wanted) {
            service.registerTransactionEventListener(name, listener);
        } else {
            service.unregisterTransactionEventListener(name, listener);
        }
    }

    @Override
    public void databaseShutdown(DatabaseEventContext event) {
        if (event.getDatabaseName().equals(name)) {
            synchronized (RUNNING) {
                RUNNING.remove(ids);
                latest = null;
            }
            watches.close();
            cache.close();
            service.unregisterDatabaseEventListener(this);
        }
    }
}
