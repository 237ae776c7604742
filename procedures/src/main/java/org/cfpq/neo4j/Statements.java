package org.cfpq.neo4j;

import java.util.regex.Pattern;

/** What a statement's text tells of it. Neo4j shows a procedure no more than that. */
final class Statements {
    /** The keyword of {@code CALL … IN TRANSACTIONS}, or an escape that could spell it. */
    private static final Pattern COMMITS = Pattern.compile("(?i)transactions|\\\\u");

    /** A statement often calls once a row. */
    private static volatile Verdict latest = new Verdict("", false);

    private record Verdict(String text, boolean mayCommit) {}

    private Statements() {}

    /** False only if the statement surely commits nothing before its end. */
    static boolean mayCommit(String text) {
        Verdict verdict = latest;
        if (!verdict.text().equals(text)) {
            verdict = new Verdict(text, COMMITS.matcher(text).find());
            latest = verdict;
        }
        return verdict.mayCommit();
    }
}
