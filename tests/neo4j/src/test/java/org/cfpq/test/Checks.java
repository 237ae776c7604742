package org.cfpq.test;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.cfpq.harness.Cypher;
import org.junit.jupiter.api.function.Executable;

/** The questions and assertions that the tests share. */
public final class Checks {
    /** Generous, for a busy machine. The benchmark has the real latencies. */
    public static final Duration PATIENCE = Duration.ofSeconds(30);

    private Checks() {}

    /** The rows from every node, by {@code id} and in order, as {@code 0>1 0>2}. A repeated row shows twice. */
    public static String pairs(Cypher db, String grammar) {
        return pairs(db, grammar, Map.of());
    }

    public static String pairs(Cypher db, String grammar, Map<String, ?> config) {
        return show(db.run("""
                CALL cfpq.gll.getReachabilities('*', $grammar, $config) YIELD first, second
                RETURN first.id AS u, second.id AS v ORDER BY u, v""", "grammar", grammar, "config", config));
    }

    /** The same from the nodes with these ids, which may repeat. */
    public static String pairsFrom(Cypher db, List<? extends Number> starts, String grammar) {
        return show(db.run("""
                UNWIND $starts AS id MATCH (n {id: id}) WITH collect(n) AS nodes
                CALL cfpq.gll.getReachabilities(nodes, $grammar) YIELD first, second
                RETURN first.id AS u, second.id AS v ORDER BY u, v""", "starts", starts, "grammar", grammar));
    }

    /** Rows with the columns {@code u} and {@code v}. */
    public static String show(List<Map<String, Object>> rows) {
        return rows.stream().map(row -> row.get("u") + ">" + row.get("v")).collect(Collectors.joining(" "));
    }

    public static long count(Cypher db, String grammar, Map<String, ?> config) {
        return db.number("CALL cfpq.gll.countReachabilities('*', $g, $config)", "g", grammar, "config", config);
    }

    /** The action fails on purpose, with a message that has each of the parts. */
    public static RuntimeException assertRefused(Executable action, String... parts) {
        RuntimeException error = assertThrows(RuntimeException.class, action);
        String message = String.valueOf(error.getMessage());
        for (String accident : List.of("NullPointer", "ClassCast", "OutOfBounds", "StackOverflow")) {
            assertFalse(message.contains(accident), message);
        }
        assertContains(message, parts);
        return error;
    }

    public static void assertContains(String text, String... parts) {
        for (String part : parts) {
            assertTrue(text.contains(part), () -> "Expected \"" + part + "\" in: " + text);
        }
    }

    public static void assertNothingLeft(Cypher db) throws InterruptedException {
        await(
                () -> db.status("openQueries") == 0 && db.status("queryBytes") == 0,
                () -> "Left behind: " + db.row("CALL cfpq.status()"));
    }

    public static void await(BooleanSupplier condition, Supplier<String> failure) throws InterruptedException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!condition.getAsBoolean()) {
            assertTrue(System.nanoTime() < deadline, failure);
            Thread.sleep(20);
        }
    }
}
