package org.cfpq.test.bolt;

import static org.cfpq.test.Checks.count;
import static org.cfpq.test.Checks.pairs;
import static org.cfpq.test.Checks.show;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.List;
import java.util.Map;
import java.util.Random;
import org.cfpq.harness.Bolt;
import org.cfpq.harness.Cypher;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Graphs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.neo4j.driver.Session;
import org.neo4j.driver.Transaction;

/** Seeded runs of writes, rollbacks and open transactions, in which every answer is compared with Cypher's. */
class FreshnessTest extends BoltSuite {
    private static final int VERTICES = 12;

    /** A grammar, and a pattern from u to v in which repeating a relationship could add no pair. */
    private static final List<List<String>> QUESTIONS = List.of(
            List.of("a*", "(u)-[:a*0..]->(v)"),
            List.of("S -> a S | b", "(u)-[:a*0..]->()-[:b]->(v)"),
            List.of("^b (:Marked) a", "(u)<-[:b]-(:Marked)-[:a]->(v)"),
            List.of("-[:b {heavy: true}]->", "(u)-[:b {heavy: true}]->(v)"));

    /** Nodes are deleted and made again, so the store hands out old ids for other vertices. */
    private static final List<String> WRITES = List.of(
            "MERGE (u {id: $u}) MERGE (v {id: $v}) MERGE (u)-[:a]->(v)",
            "MERGE (u {id: $u}) MERGE (v {id: $v}) CREATE (u)-[:b {heavy: $u < $v}]->(v)",
            "MERGE (u {id: $u}) MERGE (v {id: $v}) MERGE (v)-[:a]->(u) MERGE (v)-[:b]->(u)",
            "MATCH ({id: $u})-[r]->() DELETE r",
            "MATCH (u {id: $u}) DETACH DELETE u",
            "MERGE (u {id: $u}) SET u:Marked WITH u MATCH (v {id: $v}) REMOVE v:Marked",
            "MATCH ({id: $u})-[r:b]->() SET r.heavy = NOT r.heavy");

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void everyAnswerIsCyphers(int seed) {
        Random random = new Random(seed);
        for (int round = 0; round < 25; round++) {
            try (Session readerSession = db.session();
                    Session writerSession = db.session();
                    Transaction reader = readerSession.beginTransaction();
                    Transaction writer = writerSession.beginTransaction()) {
                compare(Bolt.in(reader), random);
                compare(Bolt.in(writer), random);
                for (int writes = 1 + random.nextInt(3); writes > 0; writes--) {
                    Bolt.in(writer)
                            .run(
                                    WRITES.get(random.nextInt(WRITES.size())),
                                    "u",
                                    random.nextInt(VERTICES),
                                    "v",
                                    random.nextInt(VERTICES));
                    compare(Bolt.in(writer), random);
                    compare(Bolt.in(reader), random);
                }
                if (random.nextInt(4) == 0) {
                    writer.rollback();
                } else {
                    writer.commit();
                }
                // The reader began before that commit, and must see it all the same.
                QUESTIONS.forEach(question -> compare(Bolt.in(reader), question));
            }
        }
    }

    private static void compare(Cypher in, Random random) {
        compare(in, QUESTIONS.get(random.nextInt(QUESTIONS.size())));
    }

    private static void compare(Cypher in, List<String> question) {
        String expected =
                show(in.run("MATCH " + question.get(1) + " RETURN DISTINCT u.id AS u, v.id AS v ORDER BY u, v"));
        assertEquals(expected, pairs(in, question.get(0)), question.get(0));
    }

    /** On a^200 b^200 each start up to 199 has one end. Without the edge from 149, only the last 50 have. */
    @Test
    void solvedCallsOutliveTheirQueryButNotAChange() {
        Graphs.create(db, Edge.chain(0, 200, "a"));
        db.run("UNWIND range(201, 400) AS id CREATE (:Tail {id: id})");
        db.run("MATCH (u), (v:Tail) WHERE v.id = u.id + 1 CREATE (u)-[:b]->(v)");
        String onceARow = "MATCH (n) CALL cfpq.gll.getReachabilities(n, 'S -> a S? b') YIELD second"
                + " WITH * WHERE n.id + second.id = 400 RETURN count(*)";
        assertEquals(200, count(db, "S -> a S? b", Map.of()));
        assertEquals(200, db.number(onceARow));
        try (Session session = db.session();
                Transaction writer = session.beginTransaction()) {
            writer.run("MATCH ({id: 149})-[r]->() DELETE r");
            assertEquals(50, Bolt.in(writer).number(onceARow));
            assertEquals(200, db.number(onceARow));
            writer.commit();
        }
        assertEquals(50, db.number(onceARow));
        assertEquals(50, count(db, "S -> a S? b", Map.of()));
    }

    @Test
    void aStreamThatOutlivesACommitSharesNothingStale() {
        Graphs.create(db, Edge.chain(0, 400, "a"));
        try (Session session = db.session()) {
            var open = session.run("CALL cfpq.gll.getReachabilities('*', 'a+') YIELD first RETURN 1");
            open.next();
            db.run("MATCH ({id: 199})-[r]->() DELETE r");
            assertFalse(open.list().isEmpty());
        }
        assertEquals(199 * 200 / 2 + 200 * 201 / 2, count(db, "a+", Map.of()));
    }
}
