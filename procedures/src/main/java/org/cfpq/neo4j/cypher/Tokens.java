package org.cfpq.neo4j.cypher;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.cfpq.bridge.CfpqException;

/** A statement as tokens, which are named by their positions. A position outside the statement matches nothing. */
final class Tokens {
    private enum Kind {
        WORD,
        QUOTED_NAME,
        NUMBER,
        STRING,
        SYMBOL
    }

    private record Token(Kind kind, int start, int end) {}

    final String statement;
    private final List<Token> tokens = new ArrayList<>();

    /** By token: the bracket that closes it, or itself; the bracket that it lies in, or -1; the path patterns before it. */
    private final int[] closers;

    private final int[] parents;
    private final int[] pathsBefore;

    Tokens(String statement) {
        this.statement = statement;
        for (int at = skipSpace(0); at < statement.length(); ) {
            Token token = read(at);
            tokens.add(token);
            at = skipSpace(token.end());
        }
        closers = new int[size()];
        parents = new int[size()];
        pathsBefore = new int[size() + 1];
        Deque<Integer> open = new ArrayDeque<>();
        for (int at = 0; at < size(); at++) {
            closers[at] = at;
            parents[at] = open.isEmpty() ? -1 : open.peek();
            pathsBefore[at + 1] = pathsBefore[at] + (opensPath(at) || declaresPath(at) ? 1 : 0);
            if (isAny(at, "([{")) {
                open.push(at);
            } else if (isAny(at, ")]}")) {
                if (open.isEmpty() || "([{".indexOf(first(open.peek())) != ")]}".indexOf(first(at))) {
                    throw error(at, "this `" + text(at) + "` closes no bracket");
                }
                closers[open.pop()] = at;
            }
        }
        if (!open.isEmpty()) {
            throw error(open.peek(), "this `" + text(open.peek()) + "` is never closed");
        }
    }

    int size() {
        return tokens.size();
    }

    /** The offset in the statement. */
    int start(int at) {
        return at < size() ? tokens.get(at).start() : statement.length();
    }

    int end(int at) {
        return tokens.get(at).end();
    }

    String text(int at) {
        return statement.substring(start(at), end(at));
    }

    /** The token after this one, or after all that it encloses. */
    int next(int at) {
        return closers[at] + 1;
    }

    int parent(int at) {
        return parents[at];
    }

    boolean is(int at, char symbol) {
        return has(at, Kind.SYMBOL) && first(at) == symbol;
    }

    boolean isAny(int at, String symbols) {
        return has(at, Kind.SYMBOL) && symbols.indexOf(first(at)) >= 0;
    }

    /** In upper case, or nothing if it is no word. */
    String word(int at) {
        return has(at, Kind.WORD) ? text(at).toUpperCase(Locale.ROOT) : "";
    }

    /** The {@link #word}, or nothing if it is a property key, a label, a parameter or an alias. */
    String keyword(int at) {
        boolean isName = isAny(at - 1, ".:$") || (word(at - 1).equals("AS") && !isAny(at - 2, ".:$"));
        return isName ? "" : word(at);
    }

    boolean is(int at, String keyword) {
        return keyword(at).equals(keyword);
    }

    boolean isAny(int at, Set<String> keywords) {
        return keywords.contains(keyword(at));
    }

    boolean isName(int at) {
        return has(at, Kind.WORD) || has(at, Kind.QUOTED_NAME);
    }

    boolean isNumber(int at) {
        return has(at, Kind.NUMBER);
    }

    /** Without its backticks. */
    String name(int at) {
        String text = text(at);
        return has(at, Kind.QUOTED_NAME) ? text.substring(1, text.length() - 1).replace("``", "`") : text;
    }

    /** Whether {@code -/} begins here, which it never does in plain Cypher. */
    boolean opensPath(int at) {
        return is(at, '-') && is(at + 1, '/');
    }

    boolean declaresPath(int at) {
        return is(at, "PATH") && is(at + 1, "PATTERN");
    }

    boolean hasPath(int from, int to) {
        return pathsBefore[to] > pathsBefore[from];
    }

    /** The first of that symbol outside brackets, or {@code to}. */
    int find(int from, int to, char symbol) {
        int at = from;
        while (at < to && !is(at, symbol)) {
            at = next(at);
        }
        return Math.min(at, to);
    }

    /** The first of that keyword outside brackets, or {@code to}. */
    int find(int from, int to, String keyword) {
        int at = from;
        while (at < to && !is(at, keyword)) {
            at = next(at);
        }
        return Math.min(at, to);
    }

    CfpqException error(int at, String message) {
        return Excerpts.error(statement, start(at), message);
    }

    /** A name as both Cypher and grammars write it. */
    static String quote(String name) {
        return "`" + name.replace("`", "``") + "`";
    }

    private boolean has(int at, Kind kind) {
        return at >= 0 && at < size() && tokens.get(at).kind() == kind;
    }

    private char first(int at) {
        return statement.charAt(start(at));
    }

    private int skipSpace(int from) {
        int at = from;
        while (at < statement.length()) {
            char next = statement.charAt(at);
            if (Character.isWhitespace(next) || Character.isSpaceChar(next)) {
                at++;
            } else if (statement.startsWith("//", at)) {
                while (at < statement.length() && "\r\n".indexOf(statement.charAt(at)) < 0) {
                    at++;
                }
            } else if (statement.startsWith("/*", at)) {
                int end = statement.indexOf("*/", at + 2);
                if (end < 0) {
                    throw Excerpts.error(statement, at, "this comment is never closed");
                }
                at = end + 2;
            } else {
                break;
            }
        }
        return at;
    }

    private Token read(int start) {
        int first = statement.codePointAt(start);
        if (first == '\'' || first == '"' || first == '`') {
            return new Token(first == '`' ? Kind.QUOTED_NAME : Kind.STRING, start, endOfQuoted(start, (char) first));
        }
        int end = start;
        while (end < statement.length() && Character.isUnicodeIdentifierPart(statement.codePointAt(end))) {
            end = statement.offsetByCodePoints(end, 1);
        }
        return end == start
                ? new Token(Kind.SYMBOL, start, start + Character.charCount(first))
                : new Token(Character.isDigit(first) ? Kind.NUMBER : Kind.WORD, start, end);
    }

    private int endOfQuoted(int start, char quote) {
        for (int at = start + 1; at < statement.length(); at++) {
            if (quote == '`' ? statement.startsWith("``", at) : statement.charAt(at) == '\\') {
                at++;
            } else if (statement.charAt(at) == quote) {
                return at + 1;
            }
        }
        throw Excerpts.error(statement, start, "this " + quote + " is never closed");
    }
}
