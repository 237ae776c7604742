package org.cfpq.neo4j.cypher;

import java.util.ArrayList;
import java.util.List;

/**
 * A {@code -/ … /->} of openCypher's CIP2017-02-06, with the tokens that it spans.
 *
 * @param to the token after its arrow
 */
record PathPattern(int from, int to, Direction direction, Part body) {
    /** The reader and the writer recurse into brackets. */
    private static final int MOST_DEPTH = 100;

    enum Direction {
        RIGHT,
        LEFT,
        EITHER
    }

    /** Tokens are named by their positions. */
    sealed interface Part {}

    /** {@code :T}, or {@code -} for any type, where {@code type} is negative. */
    record Step(int at, int type) implements Part {}

    record NodeTest(int open) implements Part {}

    record Reference(int name) implements Part {}

    /** {@code map} opens the properties that each of its relationships must have, unless it is negative. */
    record Sequence(int at, List<Part> parts, int map) implements Part {}

    record Choice(int at, List<Part> parts) implements Part {}

    record Directed(int at, Direction direction, Part part) implements Part {}

    /** {@code at} is the operator. A bound is a number's token, a parameter's {@code $}, or negative. */
    record Repeat(int at, Part part, int least, int most) implements Part {}

    /** Whether one begins at this token. */
    static boolean begins(Tokens tokens, int at) {
        return tokens.opensPath(tokens.is(at, '<') ? at + 1 : at);
    }

    static PathPattern read(Tokens tokens, int from, int limit) {
        boolean pointsLeft = tokens.is(from, '<');
        int open = from + (pointsLeft ? 2 : 1);
        int close = tokens.find(open + 1, limit, '/');
        if (close == limit || !tokens.is(close + 1, '-')) {
            throw tokens.error(open, "this path pattern is never closed; expected `/-` or `/->`");
        }
        boolean pointsRight = tokens.is(close + 2, '>');
        Direction direction =
                pointsLeft == pointsRight ? Direction.EITHER : pointsLeft ? Direction.LEFT : Direction.RIGHT;
        return new PathPattern(
                from, close + (pointsRight ? 3 : 2), direction, new Reader(tokens).sequence(open, close, 0));
    }

    private static final class Reader {
        private final Tokens tokens;
        private int at;

        Reader(Tokens tokens) {
            this.tokens = tokens;
        }

        /** What lies between two tokens. In this syntax {@code |} binds tighter than a sequence. */
        Part sequence(int open, int close, int depth) {
            if (depth > MOST_DEPTH) {
                throw tokens.error(open, "too many nested brackets in a path pattern: the limit is " + MOST_DEPTH);
            }
            List<Part> parts = new ArrayList<>();
            at = open + 1;
            while (at < close && !tokens.is(at, '{')) {
                int first = at;
                List<Part> choices = new ArrayList<>(List.of(repetition(depth)));
                while (tokens.is(at, '|')) {
                    at++;
                    choices.add(repetition(depth));
                }
                parts.add(choices.size() == 1 ? choices.get(0) : new Choice(first, choices));
            }
            int map = at < close ? at : -1;
            if (map >= 0 && (depth == 0 || tokens.next(map) != close || !tokens.is(map + 2, ':'))) {
                throw tokens.error(
                        map,
                        "properties go last in square brackets, as in `[:T {key: 1}]`, and a repetition is `*1..3`");
            }
            at = close + 1;
            return new Sequence(open, parts.isEmpty() ? List.of(new Step(open, -1)) : parts, map);
        }

        private Part repetition(int depth) {
            int first = at;
            boolean pointsLeft = skip('<');
            Part part = base(depth);
            boolean pointsRight = skip('>');
            if (pointsLeft || pointsRight) {
                part = new Directed(
                        first, !pointsLeft ? Direction.RIGHT : pointsRight ? Direction.EITHER : Direction.LEFT, part);
            }
            int operator = at;
            if (skip('+') || skip('?')) {
                return new Repeat(operator, part, -1, -1);
            } else if (!skip('*')) {
                return part;
            }
            int least = bound();
            if (!tokens.is(at, '.') || !tokens.is(at + 1, '.')) {
                return new Repeat(operator, part, least, least);
            }
            at += 2;
            return new Repeat(operator, part, least, bound());
        }

        private Part base(int depth) {
            int first = at;
            if (tokens.isAny(first, ":~")) {
                if (!tokens.isName(first + 1)) {
                    String what = tokens.is(first, ':') ? "a relationship type" : "the name of a path pattern";
                    throw tokens.error(first + 1, "expected " + what);
                }
                at += 2;
                return tokens.is(first, ':') ? new Step(first, first + 1) : new Reference(first + 1);
            } else if (skip('-')) {
                return new Step(first, -1);
            } else if (tokens.is(first, '(')) {
                at = tokens.next(first);
                return new NodeTest(first);
            } else if (tokens.is(first, '[')) {
                return sequence(first, tokens.next(first) - 1, depth + 1);
            }
            throw tokens.error(first, "expected `:TYPE`, `-`, `~name`, `(:Label)` or `[` in a path pattern");
        }

        private int bound() {
            int first = at;
            boolean isParameter = tokens.is(at, '$') && (tokens.isName(at + 1) || tokens.isNumber(at + 1));
            at += isParameter ? 2 : tokens.isNumber(at) ? 1 : 0;
            return at > first ? first : -1;
        }

        private boolean skip(char symbol) {
            boolean isThere = tokens.is(at, symbol);
            at += isThere ? 1 : 0;
            return isThere;
        }
    }
}
