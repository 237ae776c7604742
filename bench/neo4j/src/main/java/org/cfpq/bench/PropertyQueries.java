package org.cfpq.bench;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import org.cfpq.harness.Data;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Embedded;
import org.cfpq.harness.Home;
import org.cfpq.harness.Import;

/** Grammars that read labels and properties. */
final class PropertyQueries {
    private static final String X264 = "spec-flow/x264";
    private static final long X264_PAIRS = 20_259_480;
    private static final int FILMS = 12_000;
    private static final int PEOPLE = 45_000;
    private static final int USERS = 3_000;

    /** A start, then the grammar or the pattern that leads on to {@code second}, then what is done with the pairs. */
    private record Question(String name, String start, String grammar, String pattern, String end) {}

    private static final String SOME = "MATCH (n:V) WHERE n.id IN ";
    private static final List<Question> QUESTIONS = List.of(
            new Question(
                    "the cast of a film, 200 films",
                    SOME + "$films",
                    "^ACTS_IN (:Person)",
                    "(n)<-[:ACTS_IN]-(second:Person)",
                    "RETURN count(second.name)"),
            new Question(
                    "the most prolific actors",
                    "MATCH (n:Person)",
                    "ACTS_IN (:Film)",
                    "(n)-[:ACTS_IN]->(second:Film)",
                    "WITH first, count(*) AS films ORDER BY films DESC LIMIT 10 RETURN sum(films)"),
            new Question(
                    "actors who also direct",
                    "MATCH (n:Person)",
                    "DIRECTED (:Film) ^ACTS_IN",
                    "(n)-[:DIRECTED]->(:Film)<-[:ACTS_IN]-(second)",
                    "WITH * WHERE first = second RETURN count(*)"),
            new Question(
                    "films that friends rated highly, 200 users",
                    SOME + "$users",
                    "-[:FRIEND]- (:User) -[r:RATED WHERE r.stars > 3]-> (:Film)",
                    "(n)-[:FRIEND]-(:User)-[r:RATED WHERE r.stars > 3]->(second:Film)",
                    "RETURN count(second.name)"));

    private PropertyQueries() {}

    static void run(Report report) throws IOException, InterruptedException {
        report.table(
                "sites",
                "Milliseconds to count the 20,259,480 value-flow pairs of " + X264 + " with nothing cached.",
                "`{site: s}`",
                "`call_{i}`",
                "ratio",
                "target");
        if (Data.isPresent() && report.wants(X264)) {
            double byProperty = firstRun(
                    Stores.home(X264 + "-sites", "id:long", "site:long", PropertyQueries::writeSites),
                    "Flow -> (ASSIGN | -[:CALL {site: s}]-> Flow -[:RETURN {site: s}]->)*");
            double byType = firstRun(Stores.published(X264), Data.query("value-flow"));
            report.row(byProperty, byType, byProperty / byType, Report.atMost(byProperty / byType, 2));
        }
        report.table(
                "films",
                "Milliseconds for fixed-length queries on 60,000 nodes and 100,000 relationships.",
                "question",
                "plugin",
                "Cypher",
                "ratio",
                "target");
        List<Question> questions =
                QUESTIONS.stream().filter(each -> report.wants(each.name)).toList();
        if (!questions.isEmpty()) {
            try (Embedded db = new Embedded(films())) {
                questions.forEach(question -> ask(report, db, question));
            }
        }
        report.table(
                "index",
                "Milliseconds for 200 calls with a grammar that begins at one indexed node, new ones in each run.",
                "from `'*'`",
                "from that node",
                "ratio",
                "target");
        if (report.wants("films")) {
            try (Embedded db = new Embedded(films())) {
                seek(report, db);
            }
        }
    }

    private static Home films() throws IOException, InterruptedException {
        return Stores.home("films", "id:long,name", "stars:long", PropertyQueries::writeFilms);
    }

    private static void seek(Report report, Embedded db) {
        db.run("CREATE INDEX IF NOT EXISTS FOR (n:Person) ON (n.name)");
        db.run("CALL db.awaitIndexes()");
        String call = " CALL cfpq.gll.getReachabilities(%s, '(:Person {name: $n}) ACTS_IN ^ACTS_IN',"
                + " {params: {n: name}}) YIELD second RETURN count(*)";
        String[] statements = {
            "UNWIND $names AS name" + call.formatted("'*'"),
            "UNWIND $names AS name MATCH (n:Person {name: name})" + call.formatted("n")
        };
        String judge = "UNWIND $names AS name MATCH (:Person {name: name})-[:ACTS_IN]->(film)"
                + " MATCH (film)<-[:ACTS_IN]-(second) RETURN count(DISTINCT [name, second])";
        double[] best = {Double.MAX_VALUE, Double.MAX_VALUE};
        for (int run = 0; run < 60; run++) {
            List<String> names = LongStream.range(200L * run, 200L * (run + 1))
                    .mapToObj(at -> "Person " + (FILMS + at * 7919 % PEOPLE))
                    .toList();
            String statement = statements[run % 2];
            Timing timing = Timing.once(() -> db.number(statement, "names", names))
                    .agreeing(db.number(judge, "names", names), statement);
            best[run % 2] = Math.min(best[run % 2], timing.millis());
        }
        report.row(best[0], best[1], best[0] / best[1], Report.atMost(best[0] / best[1], 2));
    }

    /** Every run with {@code cache: false} is a first run to the plugin; the best of them leaves out the JVM's warm-up. */
    private static double firstRun(Home home, String grammar) throws IOException {
        try (Embedded db = new Embedded(home)) {
            return Timing.warm(() -> db.number(Counting.COUNT, "grammar", grammar, "config", Map.of("cache", false)))
                    .agreeing(X264_PAIRS, grammar)
                    .millis();
        }
    }

    private static void writeSites(Import into) throws IOException {
        List<Edge> edges = Data.edges(X264);
        for (long vertex : Edge.vertices(edges)) {
            into.node(vertex, "V", vertex);
        }
        Map<String, String> types = Map.of("a", "ASSIGN", "call", "CALL", "ret", "RETURN");
        for (Edge edge : edges) {
            String[] parts = edge.type().split("_", -1);
            into.relationship(edge.tail(), edge.head(), types.get(parts[0]), parts.length > 1 ? parts[1] : "");
        }
    }

    private static void ask(Report report, Embedded db, Question question) {
        Object[] parameters = {
            "grammar", question.grammar,
            "films", LongStream.range(0, 200).boxed().toList(),
            "users",
                    LongStream.range(0, 200)
                            .map(i -> FILMS + PEOPLE + i)
                            .boxed()
                            .toList()
        };
        String ours = question.start + " WITH collect(n) AS nodes"
                + " CALL cfpq.gll.getReachabilities(nodes, $grammar) YIELD first, second " + question.end;
        String theirs =
                question.start + " MATCH " + question.pattern + " WITH DISTINCT n AS first, second " + question.end;
        double plugin = Double.MAX_VALUE;
        double cypher = Double.MAX_VALUE;
        for (int round = 0; round < 3; round++) {
            Timing expected = Timing.best(() -> db.number(theirs, parameters));
            Timing timing = Timing.best(() -> db.number(ours, parameters)).agreeing(expected.result(), question.name);
            plugin = Math.min(plugin, timing.millis());
            cypher = Math.min(cypher, expected.millis());
        }
        report.row(question.name, plugin, cypher, plugin / cypher, Report.atMost(plugin / cypher, 1.5));
    }

    private static void writeFilms(Import into) {
        Random random = new Random(1);
        int firstUser = FILMS + PEOPLE;
        for (int id = 0; id < firstUser + USERS; id++) {
            String label = id < FILMS ? "Film" : id < firstUser ? "Person" : "User";
            into.node(id, "V;" + label, id, label + " " + id);
        }
        for (int film = 0; film < FILMS; film++) {
            long actor = 0;
            for (int role = 0; role < 6; role++) {
                // Squared, so that a few people are in many films.
                actor = FILMS + (long) (PEOPLE * Math.pow(random.nextDouble(), 2));
                into.relationship(actor, film, "ACTS_IN", "");
            }
            into.relationship(random.nextInt(10) == 0 ? actor : FILMS + random.nextInt(PEOPLE), film, "DIRECTED", "");
        }
        for (int i = 0; i < 4_000; i++) {
            into.relationship(firstUser + random.nextInt(USERS), firstUser + random.nextInt(USERS), "FRIEND", "");
        }
        for (int i = 0; i < 12_000; i++) {
            into.relationship(firstUser + random.nextInt(USERS), random.nextInt(FILMS), "RATED", 1 + random.nextInt(5));
        }
    }
}
