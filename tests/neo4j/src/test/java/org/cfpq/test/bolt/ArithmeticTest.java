package org.cfpq.test.bolt;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Calculations, and the comparisons where Neo4j has ways of its own, give what Cypher gives. */
@Tag("notation")
class ArithmeticTest extends BoltSuite {
    private static final String NUMBERS = "[1, -7, 2, 3000000000, 0.1, -2.5, 3.0, 1e-5, 1.5e7]";
    private static final String DURATIONS = """
            [d IN ['P1D', 'PT24H', 'PT1H', 'P1M', 'P-1M1DT-0.5S', 'P1Y2M3DT4H5M6.7S', 'PT-25H', 'P7M'] | duration(d)]""";
    private static final String ZONED = """
            [t IN ['2024-03-30T02:30[Europe/Paris]', '2024-03-31T03:30[Europe/Paris]', '2024-02-29T02:30[Europe/Paris]',
                   '2024-10-26T02:30[Europe/Paris]', '2024-10-28T02:30[Europe/Paris]', '2024-10-27T02:30+02:00[Europe/Paris]',
                   '2024-10-27T02:30+01:00[Europe/Paris]', '2024-10-27T02:30+01:00', '2024-10-27T02:30+01:00[Europe/Berlin]',
                   '2061-03-12T02:30[America/New_York]', '2011-12-29T12:00[Pacific/Apia]'] | datetime(t)]""";
    private static final String OTHER_TIMES = """
            [date('2024-01-31'), date('2020-03-01'), localtime('23:30'), time('00:15:00.25+05:30'),
             localdatetime('2023-12-31T23:59:59.75')]""";
    private static final String LARGE = """
            [9007199254740993, 9007199254740992.0, 18014398509481992, 18014398509481992.0, 1152921504606846976,
             1152921504606846976.0, 1152921504606846980, 1152921504606846990, 1152921504606847000, -1152921504606846977,
             -1152921504606846976.0, 4611686018427387904, 4611686018427387904.0, 4611686018427387950,
             9223372036854775807, 9.223372036854775807e18, -9223372036854775808, -9.223372036854775808e18]""";

    @Test
    void calculations() {
        for (String operator : List.of("+", "-", "*", "/", "%")) {
            checkResults(NUMBERS, operator, NUMBERS);
        }
        for (String operator : List.of("+", "-")) {
            checkResults(ZONED + " + " + OTHER_TIMES + " + " + DURATIONS, operator, DURATIONS);
        }
        checkResults(DURATIONS, "*", "[2, -3, 0.1, -2.5]");
        checkResults(DURATIONS, "/", "[2, 7, 0.3, -2.5]");
        checkResults("['a']", "+", "['', 'b', true] + " + NUMBERS);
    }

    @Test
    void timesAcrossDaylightSavingAndLargeNumbers() {
        db.run("UNWIND [" + ZONED + ", " + LARGE
                + "] AS values UNWIND values AS v UNWIND values AS w CREATE ({v: v, w: w})");
        for (String operator : List.of("=", "<>", "<", "<=", ">", ">=")) {
            // Under CASE no index or planner's rewrite has a say.
            String test = "n.v " + operator + " n.w";
            assertEquals(
                    List.of(),
                    db.column(
                            "CALL cfpq.gll.getReachabilities('*', $grammar) YIELD first WITH collect(first) AS found MATCH (n)"
                                    + " WHERE CASE WHEN " + test
                                    + " THEN NOT n IN found ELSE n IN found END RETURN [n.v, n.w]",
                            "grammar",
                            "(n WHERE " + test + ")"),
                    operator);
        }
    }

    /** Cypher stores each result, and the grammar must find its own to be the same, in order too. */
    private static void checkResults(String lefts, String operator, String rights) {
        long count = db.number("UNWIND " + lefts + " AS v UNWIND " + rights
                + " AS w CREATE (n {v: v, w: w}) SET n.r = n.v " + operator + " n.w RETURN count(*)");
        String grammar = "(n WHERE n.r = n.v %s n.w <= n.r <= n.v %s n.w)".formatted(operator, operator);
        assertTrue(count > 10);
        assertEquals(
                List.of(),
                db.column(
                        "CALL cfpq.gll.getReachabilities('*', $grammar) YIELD first WITH collect(first) AS found"
                                + " MATCH (n) WHERE NOT n IN found RETURN [n.v, n.w, n.r]",
                        "grammar",
                        grammar),
                grammar);
        db.run("MATCH (n) DELETE n");
    }
}
