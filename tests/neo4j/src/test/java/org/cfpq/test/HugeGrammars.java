package org.cfpq.test;

import static org.cfpq.test.Checks.assertContains;
import static org.cfpq.test.Checks.pairsFrom;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTimeout;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cfpq.harness.Cypher;

/** Grammars far past any real one. Each may be answered or refused, but not wrongly, slowly or by a crash. */
public final class HugeGrammars {
    private static final int DEEP = 200_000;

    private HugeGrammars() {}

    /** The graph has one relationship of type {@code a}, from the node with {@code id} 0 to that with 1. */
    public static void checkAll(Cypher db) {
        check(db, "(".repeat(DEEP) + "a" + ")".repeat(DEEP), "0>1");
        check(db, "^".repeat(DEEP) + "a", "0>1");
        check(db, "(n WHERE " + "NOT ".repeat(DEEP) + "n.id = 0)", "0>0");
        check(db, "(n WHERE " + "(".repeat(DEEP) + "n.id = 0" + ")".repeat(DEEP) + ")", "0>0");
        check(db, "(n WHERE n.id = 0" + " AND n.id < 1".repeat(DEEP / 10) + ")", "0>0");
        check(db, "(n WHERE n.id IN " + "[".repeat(DEEP) + "]".repeat(DEEP) + ")", "");
        check(db, "((a{1000}){1000}){1000}", "");
        check(db, "(a|b)* a (a|b){40}", "");
        check(db, "a ".repeat(DEEP), "");
        String calls = IntStream.range(0, 3000)
                .mapToObj(i -> "N" + i + " -> N" + (i + 1) + "\n")
                .collect(Collectors.joining());
        check(db, calls + "N3000 -> a", "0>1");
    }

    private static void check(Cypher db, String grammar, String answer) {
        assertTimeout(Checks.PATIENCE, () -> {
            try {
                assertEquals(answer, pairsFrom(db, List.of(0), grammar), grammar.substring(0, 15));
            } catch (RuntimeException refusal) {
                assertContains(refusal.getMessage(), "limit");
                assertTrue(refusal.getMessage().length() < 2000, "The message repeats the whole grammar");
            }
        });
    }
}
