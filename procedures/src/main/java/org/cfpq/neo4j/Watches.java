package org.cfpq.neo4j;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.cfpq.bridge.CfpqException;
import org.cfpq.bridge.CommitLog;
import org.cfpq.bridge.Watch;

/** One database's standing queries, by user and name. They end with its run. */
final class Watches implements AutoCloseable {
    static final int MOST_OF_A_USER = 100;

    record Named(String name, String grammar, Watch watch) {}

    private final CommitLog log;
    private final Map<String, SortedMap<String, Named>> byUser = new HashMap<>();
    private boolean closed;

    Watches(CommitLog log) {
        this.log = log;
    }

    CommitLog log() {
        return log;
    }

    /** Throws if {@link #add} would. */
    synchronized void requireRoom(String user, String name) {
        if (closed) {
            throw new CfpqException("the database is stopping");
        } else if (of(user).containsKey(name)) {
            throw new CfpqException("you have a watch named `" + CypherValues.shorten(name)
                    + "` already; drop it with cfpq.watch.drop, or choose another name");
        } else if (of(user).size() == MOST_OF_A_USER) {
            throw new CfpqException("too many watches of one user in one database: the limit is " + MOST_OF_A_USER
                    + "; drop one with cfpq.watch.drop");
        }
    }

    synchronized void add(String user, Named named) {
        requireRoom(user, named.name());
        byUser.computeIfAbsent(user, first -> new TreeMap<>()).put(named.name(), named);
    }

    synchronized Named get(String user, String name) {
        Named named = of(user).get(name);
        if (named == null) {
            throw new CfpqException("you have no watch named `" + CypherValues.shorten(name)
                    + "` in this database. No watch outlives a restart: make it with cfpq.watch.create,"
                    + " and begin again from version 0");
        }
        return named;
    }

    /** The caller closes it. */
    synchronized Named remove(String user, String name) {
        Named named = get(user, name);
        of(user).remove(name);
        byUser.remove(user, Map.of());
        return named;
    }

    synchronized List<Named> list(String user) {
        return List.copyOf(of(user).values());
    }

    @Override
    public synchronized void close() {
        closed = true;
        byUser.values()
                .forEach(own -> own.values().forEach(named -> named.watch().close()));
        byUser.clear();
    }

    private Map<String, Named> of(String user) {
        return byUser.getOrDefault(user, new TreeMap<>());
    }
}
