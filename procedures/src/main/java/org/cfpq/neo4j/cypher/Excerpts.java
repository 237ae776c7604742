package org.cfpq.neo4j.cypher;

import java.util.Locale;
import org.cfpq.bridge.CfpqException;

/** An error in the user's statement, shown under its line. */
final class Excerpts {
    /** The most characters shown on either side of the fault. */
    private static final int CONTEXT = 60;

    private Excerpts() {}

    static CfpqException error(String statement, int offset, String message) {
        int lineStart = statement.lastIndexOf('\n', offset - 1) + 1;
        int lineEnd = statement.indexOf('\n', offset) < 0 ? statement.length() : statement.indexOf('\n', offset);
        long line = 1
                + statement
                        .chars()
                        .limit(lineStart)
                        .filter(each -> each == '\n')
                        .count();
        int from = Math.max(lineStart, offset - CONTEXT);
        int to = Math.min(lineEnd, offset + CONTEXT);
        String lead = "  " + (from > lineStart ? "…" : "") + statement.substring(from, offset);
        String shown = lead + statement.substring(offset, to) + (to < lineEnd ? "…" : "");
        return new CfpqException(String.format(
                Locale.ROOT,
                "error in the statement at line %d, column %d: %s\n%s\n%s^",
                line,
                1 + statement.codePointCount(lineStart, offset),
                message,
                shown.replaceAll("\\p{Cntrl}", " ").stripTrailing(),
                " ".repeat(lead.codePointCount(0, lead.length()))));
    }
}
