package org.cfpq.harness;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;

/**
 * A seeded history of small transactions on a small graph. Writers run beside a reader that fills the shared cache and
 * refreshes watches. Whenever they rest, the cache and the watches must give what {@code cache: false} gives.
 */
public final class History implements AutoCloseable {
    private static final int VERTICES = 24;

    private static final List<String> GRAMMARS = List.of(
            "a*",
            "S -> a S? ^b",
            "S -> (a | c_r S c)+",
            "^b (:Marked) a",
            "(-[r:b WHERE r.w > $least]-)+",
            "(n WHERE n.rank >= $least) a?",
            "(:Marked {rank: $least}) -->",
            "(n WHERE n.rank IS NULL)",
            "(:!Marked) -[:!a&!other]-> (:%)?",
            "((x)-[:a]->(y) WHERE x.rank <= y.rank)+",
            "S -> in_{i} S? out_{i}",
            "S -> -[:b {w: v}]-> S? <-[:b {w: v}]-");

    private static final String ONE = "MATCH (u {id: $u}) WITH u LIMIT 1 ";
    private static final String TWO = "MERGE (u {id: $u}) MERGE (v {id: $v}) WITH u, v LIMIT 1 ";

    /** Nodes are deleted and made again, so the store hands out old ids for other vertices. */
    private static final List<String> WRITES = List.of(
            TWO + "CREATE (u)-[:a]->(v)",
            TWO + "CREATE (u)-[:b {w: $n}]->(v)",
            TWO + "CREATE (v)-[:a]->(u), (u)-[:c]->(v), (v)-[:b]->(v)",
            TWO + "CREATE (u)-[:$('in_' + $n)]->(v), (v)-[:$('out_' + $u % 4)]->(u)",
            TWO + "WHERE $n = 0 CREATE (u)-[:c_r]->(v)",
            TWO + "WHERE $n = 0 AND $u < 4 UNWIND range(1, 60) AS i CREATE (u)-[:other]->(v)",
            TWO + "CREATE (u)-[r:a]->(v) DELETE r",
            TWO + "CREATE (u)-[:a]->(v) WITH u RETURN 1 / (u.id - u.id)",
            "MATCH ()-[r:c_r]->() DELETE r",
            ONE + "MATCH (u)-[r]->() WITH r LIMIT 2 DELETE r",
            ONE + "DETACH DELETE u",
            ONE + "MATCH (u)--(v) WITH u, v LIMIT $n / 3 DETACH DELETE u, v",
            ONE + "SET u:Marked, u.rank = $n",
            ONE + "REMOVE u:Marked",
            ONE + "SET u.rank = CASE $n WHEN 0 THEN null ELSE $n END",
            ONE + "MATCH (u)-[r:b]-() SET r.w = CASE $n WHEN 0 THEN null ELSE $n END",
            ONE + "SET u.note = $v");

    private static final String STARTS = "OPTIONAL MATCH (n) WHERE n.id IN $ids WITH collect(n) AS nodes ";
    private static final String ENDS = " RETURN elementId(first) + ' ' + elementId(second)";
    private static final String PAIRS = "CALL cfpq.gll.getReachabilities(%s, $grammar, $config) YIELD first, second";

    private static final List<String> QUESTIONS = List.of(
            PAIRS.formatted("'*'") + ENDS,
            STARTS + PAIRS.formatted("nodes") + ENDS,
            STARTS + "CALL cfpq.gll.getPaths(nodes, $grammar, $config) YIELD first, second, path" + ENDS
                    + " + ' ' + length(path)",
            "CALL cfpq.gll.getSubgraph('*', $grammar, $config) YIELD nodes, relationships"
                    + " UNWIND [n IN nodes | elementId(n)] + [r IN relationships | elementId(r)] AS id RETURN id");

    private final Cypher db;
    private final Random random;
    private final List<Copy> copies = new ArrayList<>();
    private final AtomicLong committed = new AtomicLong();
    private long compared;

    /** The database must have no nodes. */
    public History(Cypher db, long seed) {
        this.db = db;
        random = new Random(seed);
        write(new Random(random.nextLong()), 3 * VERTICES);
        for (String grammar : GRAMMARS) {
            copies.add(new Copy(grammar));
        }
    }

    public long committed() {
        return committed.get();
    }

    /** The rows that have been judged. */
    public long compared() {
        return compared;
    }

    /** Runs some transactions on each of some threads, and then judges. */
    public void batch(int writers, int transactions) {
        List<CompletableFuture<Void>> running = new ArrayList<>();
        for (int writer = 0; writer < writers; writer++) {
            Random own = new Random(random.nextLong());
            running.add(CompletableFuture.runAsync(() -> write(own, transactions), work -> new Thread(work).start()));
        }
        Random reader = new Random(random.nextLong());
        while (!running.stream().allMatch(CompletableFuture::isDone)) {
            amidWriters(() -> ask(pick(QUESTIONS, reader), pick(GRAMMARS, reader), reader.nextLong(), true));
            pick(copies, reader).catchUpAmidWriters();
        }
        running.forEach(CompletableFuture::join);
        for (Copy copy : copies) {
            String question = pick(QUESTIONS, random);
            long details = random.nextLong();
            compare(
                    ask(question, copy.grammar, details, false),
                    ask(question, copy.grammar, details, true),
                    copy.grammar + " in " + question);
            copy.judge();
        }
    }

    @Override
    public void close() {
        copies.forEach(copy -> db.run("CALL cfpq.watch.drop($name)", "name", copy.grammar));
    }

    private void write(Random own, int transactions) {
        for (int done = 0; done < transactions; done++) {
            Map<String, Object> parameters =
                    Map.of("u", own.nextInt(VERTICES), "v", own.nextInt(VERTICES), "n", own.nextInt(4));
            String statement = pick(WRITES, own);
            amidWriters(() -> {
                db.execute(statement, parameters);
                committed.incrementAndGet();
            });
        }
    }

    /** Deadlocks, deleted nodes and the division by zero are part of the history. The plugin's errors are not. */
    private static void amidWriters(Runnable statement) {
        try {
            statement.run();
        } catch (RuntimeException e) {
            String message = String.valueOf(e.getMessage());
            if (message.contains("cfpq") || message.contains("(line 1, column")) {
                throw e;
            }
        }
    }

    private List<String> ask(String question, String grammar, long seed, boolean cache) {
        Random details = new Random(seed);
        Map<String, Object> config = Map.of("cache", cache, "params", Map.of("least", details.nextInt(3)));
        List<Integer> ids = details.ints(3, 0, VERTICES).boxed().toList();
        return sorted(db.column(question, "grammar", grammar, "config", config, "ids", ids));
    }

    private void compare(List<String> expected, List<String> found, String what) {
        if (!expected.equals(found)) {
            Set<String> missing = new TreeSet<>(expected);
            found.forEach(missing::remove);
            Set<String> wrong = new TreeSet<>(found);
            expected.forEach(wrong::remove);
            throw new IllegalStateException(what + " lacks " + missing + " and wrongly has " + wrong);
        }
        compared += expected.size();
    }

    private static List<String> sorted(Collection<?> rows) {
        return rows.stream().map(String.class::cast).sorted().collect(Collectors.toList());
    }

    private static <T> T pick(List<T> items, Random random) {
        return items.get(random.nextInt(items.size()));
    }

    /** A client's copy of a watch, made from nothing but its changes. Some watch all nodes, and some a few. */
    private final class Copy {
        private static final Map<String, Object> PARAMS = Map.of("least", 1);
        private static final String NODES = "OPTIONAL MATCH (n) WHERE elementId(n) IN $ids WITH collect(n) AS listed"
                + " WITH CASE WHEN $ids IS NULL THEN '*' ELSE listed END AS nodes ";

        final String grammar;
        private final Object starts;
        private final Set<String> pairs = new HashSet<>();
        private long version;

        Copy(String grammar) {
            this.grammar = grammar;
            starts = random.nextInt(3) == 0 ? db.value("MATCH (n) WHERE n.id < 8 RETURN collect(elementId(n))") : null;
            db.run(
                    NODES + "CALL cfpq.watch.create($grammar, nodes, $grammar, {params: $params}) YIELD count RETURN 1",
                    "ids",
                    starts,
                    "grammar",
                    grammar,
                    "params",
                    PARAMS);
        }

        void catchUp() {
            Map<String, Object> now = db.row("CALL cfpq.watch.refresh($name)", "name", grammar);
            for (Map<String, Object> change :
                    db.run("CALL cfpq.watch.changes($name, $since)", "name", grammar, "since", version)) {
                String pair = change.get("first") + " " + change.get("second");
                if (!((Boolean) change.get("added") ? pairs.add(pair) : pairs.remove(pair))) {
                    throw new IllegalStateException("The watch of " + grammar + " gave a needless " + change);
                }
            }
            version = (Long) now.get("version");
            if (pairs.size() != (Long) now.get("count")) {
                throw new IllegalStateException("The changes of " + grammar + " do not add up to " + now);
            }
        }

        /** Neo4j may find that a commit has moved the edges that are being read. The last version then stands. */
        void catchUpAmidWriters() {
            try {
                catchUp();
            } catch (RuntimeException e) {
                if (!String.valueOf(e.getMessage()).contains("read outdated data")) {
                    throw e;
                }
            }
        }

        void judge() {
            catchUp();
            Map<String, Object> config = Map.of("cache", false, "params", PARAMS);
            List<Object> expected = db.column(
                    NODES + PAIRS.formatted("nodes") + ENDS, "ids", starts, "grammar", grammar, "config", config);
            compare(sorted(expected), sorted(pairs), "The watch of " + grammar);
        }
    }
}
