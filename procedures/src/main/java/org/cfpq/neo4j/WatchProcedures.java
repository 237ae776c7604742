package org.cfpq.neo4j;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.cfpq.bridge.CfpqException;
import org.cfpq.bridge.Graph;
import org.cfpq.bridge.Watch;
import org.cfpq.neo4j.Config.Keys;
import org.cfpq.neo4j.Watches.Named;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.logging.Log;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import org.neo4j.procedure.TerminationGuard;
import org.neo4j.procedure.memory.ProcedureMemory;

/** Standing queries. Neo4j makes an instance for each call. */
public class WatchProcedures {
    private static final String NAME = "The watch's name, among the user's own in this database.";
    private static final List<String> KEYS =
            List.of("targetNodes", "start", "params", "strict", "denylistNodes", "allowlistNodes");
    private static final int LONGEST_NAME = 256;

    @Context
    public GraphDatabaseService database;

    @Context
    public Transaction transaction;

    @Context
    public TerminationGuard guard;

    @Context
    public ProcedureMemory memory;

    @Context
    public Log log;

    @Procedure(name = "cfpq.watch.create", mode = Mode.READ)
    @Description("Finds the pairs that a path matching the grammar joins, and keeps them to follow later commits.")
    @NotThreadSafe
    public Stream<Rows.WatchVersion> create(
            @Name(value = "name", description = NAME) String name,
            @Name(value = "nodes", description = GllProcedures.NODES) Object nodes,
            @Name(value = "grammar", description = GllProcedures.GRAMMAR) String grammar,
            @Name(
                            value = "config",
                            defaultValue = "{}",
                            description =
                                    "Optional keys: targetNodes, start, params, strict, denylistNodes, allowlistNodes.")
                    Map<String, Object> config) {
        Store store = store();
        store.watches().requireRoom(store.user(), checked(name));
        long[] starts = NodeIds.of("nodes", nodes, transaction);
        try (Call call = new Call(starts, grammar, parse(config), store, guard, memory)) {
            GrammarWarnings.logOnce(grammar, call.grammar().warnings(), log);
            Watch watch = new Watch(call.question(null), store.watches().log());
            try {
                Watch.Standing first = watch.refresh(graphOf(watch, store), call);
                store.watches().add(store.user(), new Named(name, grammar, watch));
                return Stream.of(new Rows.WatchVersion(first.version(), first.count()));
            } catch (RuntimeException | Error e) {
                watch.close();
                throw e;
            }
        }
    }

    @Procedure(name = "cfpq.watch.refresh", mode = Mode.READ)
    @Description("Brings a watch up to date with all commits.")
    @NotThreadSafe
    public Stream<Rows.WatchRefresh> refresh(@Name(value = "name", description = NAME) String name) {
        Store store = store();
        Watch watch = store.watches().get(store.user(), checked(name)).watch();
        try (Caller caller = new Caller(guard, memory)) {
            Watch.Standing now = watch.refresh(graphOf(watch, store), caller);
            return Stream.of(new Rows.WatchRefresh(now.version(), now.count(), now.added(), now.removed()));
        }
    }

    @Procedure(name = "cfpq.watch.changes", mode = Mode.READ)
    @Description("Streams the net difference between an earlier version of a watch and that of its last refresh.")
    @NotThreadSafe
    public Stream<Rows.WatchChange> changes(
            @Name(value = "name", description = NAME) String name,
            @Name(value = "since", description = "A version of this watch, or 0 for the empty answer.") Long since) {
        if (since == null) {
            throw new CfpqException("`since` must be a version of the watch, or 0, but is null");
        }
        Store store = store();
        Watch watch = store.watches().get(store.user(), checked(name)).watch();
        Caller caller = new Caller(guard, memory);
        Watch.Changes changes = watch.changes(since, graphOf(watch, store), caller);
        return caller.streamOf(new Caller.RowSource<>() {
            @Override
            public Rows.WatchChange next() {
                Watch.Changes.Change change = changes.next();
                return change == null
                        ? null
                        : new Rows.WatchChange(
                                store.node(change.first()).getElementId(),
                                store.node(change.second()).getElementId(),
                                change.isAdded());
            }

            @Override
            public void close() {
                changes.close();
            }
        });
    }

    @Procedure(name = "cfpq.watch.list", mode = Mode.READ)
    @Description("Lists the user's watches in this database.")
    @NotThreadSafe
    public Stream<Rows.WatchSummary> list() {
        Store store = store();
        return store.watches().list(store.user()).stream().map(named -> summary(named, store)).toList().stream();
    }

    @Procedure(name = "cfpq.watch.drop", mode = Mode.READ)
    @Description("Ends a watch, and frees its memory.")
    @NotThreadSafe
    public Stream<Rows.WatchSummary> drop(@Name(value = "name", description = NAME) String name) {
        Store store = store();
        Named named = store.watches().remove(store.user(), checked(name));
        try {
            return Stream.of(summary(named, store));
        } finally {
            named.watch().close();
        }
    }

    private Store store() {
        return GraphAccess.store(database, transaction);
    }

    /** Rights may be taken away, so each call checks them. */
    private static Graph graphOf(Watch watch, Store store) {
        Graph graph = store.committed(watch.propertyKeys());
        if (graph == null) {
            throw new CfpqException("a watch needs the right to traverse every node and relationship, and to read"
                    + " everywhere the properties that its grammar reads; use cfpq.gll.getReachabilities instead");
        }
        return graph;
    }

    private static Rows.WatchSummary summary(Named named, Store store) {
        Watch watch = named.watch();
        Watch.Status last = watch.status();
        return store.committed(watch.propertyKeys()) == null
                ? new Rows.WatchSummary(named.name(), named.grammar(), null, null, null)
                : new Rows.WatchSummary(named.name(), named.grammar(), last.version(), last.count(), last.bytes());
    }

    private Config parse(Map<String, Object> config) {
        for (String key : config == null ? List.<String>of() : config.keySet()) {
            if (!KEYS.contains(key)) {
                throw new CfpqException("a watch has no config key `" + CypherValues.shorten(key)
                        + "`. The keys here are " + String.join(", ", KEYS));
            }
        }
        return Config.parse(config, Keys.SEARCH, transaction);
    }

    private static String checked(String name) {
        if (name == null || name.isEmpty() || name.length() > LONGEST_NAME) {
            throw new CfpqException("`name` must be a string of 1 to " + LONGEST_NAME + " characters");
        }
        return name;
    }
}
