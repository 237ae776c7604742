package org.cfpq.harness;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A server on the test build of the library, where {@code cacheBytes} is replaced by what the library's allocator has
 * really handed out.
 */
public final class Booking implements AutoCloseable {
    /** The bytes of one query, taken while it is open. */
    public record Sample(String name, long booked, long allocated) {
        public double error() {
            return Math.abs(booked - allocated) / (double) allocated;
        }
    }

    private final Server server;
    private final Bolt db;

    public Booking(Release release) throws IOException, InterruptedException {
        List<String> options = new ArrayList<>(Server.SHORT_LIVED);
        options.add("-Dcfpq.library.path=" + Built.faultLibrary());
        server = new Server(release, Home.temporary(), options, Map.of("CFPQ_FAULT_ALLOCATED", "1"));
        db = new Bolt(server.uri());
    }

    public Bolt db() {
        return db;
    }

    public List<Sample> samples() {
        List<Edge> edges = new ArrayList<>(Edge.twoCycles(1500));
        edges.addAll(Edge.chain(10_000, 30_000, "next"));
        edges.addAll(Edge.diamonds(50_000, 40, "d"));
        Graphs.create(db, edges);
        return List.of(
                sample("pairs, two cycles", "getReachabilities('*', 'S -> a S? b', {cache: false})", 1_000_000),
                sample("pairs, a chain", "getReachabilities('*', 'next{1,20}', {cache: false})", 500_000),
                sample("shortest paths", "getPaths('*', 'next{1,5}', {cache: false})", 100_000),
                sample("all paths", "getPaths('*', 'd+', {cache: false, pathsPerPair: -1})", 50_000));
    }

    private Sample sample(String name, String call, int rows) {
        String statement = "CALL cfpq.gll." + call + " YIELD first WITH first SKIP $rows LIMIT 1"
                + " CALL cfpq.status() YIELD queryBytes, cacheBytes RETURN queryBytes, cacheBytes";
        // The compiled grammar is kept, and so belongs to what is there before.
        db.row(statement, "rows", 0);
        long before = db.status("cacheBytes");
        Map<String, Object> open = db.row(statement, "rows", rows);
        return new Sample(name, (Long) open.get("queryBytes"), (Long) open.get("cacheBytes") - before);
    }

    @Override
    public void close() throws IOException {
        db.close();
        server.close();
    }
}
