package org.cfpq.neo4j.cypher;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** A {@code MATCH} that has path patterns, cut into the plain Cypher between them and the parts of its condition. */
final class Match {
    private static final int MOST_FRAGMENTS = 100;

    /**
     * A pattern with no path pattern in it.
     *
     * @param names the names that its nameless ends are given, by their opening brackets
     * @param isEnd whether a path pattern touches it
     */
    record Fragment(int from, int to, Map<Integer, String> names, Set<String> variables, boolean isEnd) {}

    /** A path pattern, and the variables of the nodes at its ends. */
    record Link(String left, PathPattern pattern, String right) {}

    /** A part of the condition's top-level {@code AND}. */
    record Conjunct(int from, int to) {}

    final List<Fragment> fragments = new ArrayList<>();
    final List<Link> links = new ArrayList<>();
    final List<Conjunct> conjuncts = new ArrayList<>();

    private final Tokens tokens;
    private final Clauses clauses;
    private final Supplier<String> newName;
    private final Map<Integer, String> givenNames = new HashMap<>();

    /** {@code from} is the token after the keyword. */
    Match(Tokens tokens, int from, int to, Supplier<String> newName) {
        this.tokens = tokens;
        this.newName = newName;
        clauses = new Clauses(tokens);
        int where = tokens.find(from, to, "WHERE");
        int hint = tokens.find(from, where, "USING");
        if (hint < where) {
            throw tokens.error(
                    hint, "a planner hint beside a path pattern is not supported; put it into a `MATCH` of its own");
        }
        for (int part = from; part <= where; ) {
            int end = tokens.find(part, where, ',');
            readPart(part, end);
            part = end + 1;
        }
        if (where < to) {
            readCondition(where + 1, to);
        }
    }

    /** Whether a path pattern stands among these tokens, outside all brackets. */
    static boolean hasLink(Tokens tokens, int from, int to) {
        int where = tokens.find(from, to, "WHERE");
        for (int at = from; at < where; at = tokens.next(at)) {
            if (tokens.opensPath(at)) {
                return true;
            }
        }
        return false;
    }

    Set<String> variables() {
        Set<String> all = new LinkedHashSet<>();
        fragments.forEach(fragment -> all.addAll(fragment.variables()));
        return all;
    }

    private void readPart(int from, int to) {
        if (from == to) {
            throw tokens.error(from, "expected a pattern");
        }
        boolean hasLink = hasLink(tokens, from, to);
        if (hasLink && tokens.isName(from)) {
            String what = tokens.is(from + 1, '=') ? "a path variable" : "`" + tokens.keyword(from) + "`";
            throw tokens.error(
                    from,
                    what
                            + " before a path pattern is not supported, since that matches pairs of nodes; cfpq.gll.getPaths gives paths");
        }
        int start = from;
        int previous = -1;
        for (int at = from; at < to; ) {
            if (PathPattern.begins(tokens, at)) {
                PathPattern pattern = PathPattern.read(tokens, at, to);
                String left = nodeName(previous, at, "before");
                links.add(new Link(
                        left, pattern, nodeName(pattern.to() < to ? pattern.to() : -1, pattern.to(), "after")));
                addFragment(start, at, true);
                start = pattern.to();
                at = start;
            } else {
                previous = at;
                at = tokens.next(at);
            }
        }
        addFragment(start, to, hasLink);
    }

    private String nodeName(int open, int place, String side) {
        if (!tokens.is(open, '(') || clauses.isGroup(open)) {
            throw tokens.error(place, "expected a node " + side + " the path pattern");
        }
        return clauses.isVariable(open + 1)
                ? tokens.name(open + 1)
                : givenNames.computeIfAbsent(open, any -> newName.get());
    }

    private void addFragment(int from, int to, boolean isEnd) {
        if (fragments.size() == MOST_FRAGMENTS) {
            throw tokens.error(
                    from, "too many patterns in a `MATCH` with a path pattern: the limit is " + MOST_FRAGMENTS);
        }
        Map<Integer, String> names = new HashMap<>(givenNames);
        names.keySet().removeIf(open -> open < from || open >= to);
        Set<String> variables = clauses.patternVariables(from, to);
        variables.addAll(names.values());
        fragments.add(new Fragment(from, to, names, variables, isEnd));
    }

    private void readCondition(int from, int to) {
        int start = from;
        int openCases = 0;
        for (int at = from; at < to; at = tokens.next(at)) {
            openCases += tokens.is(at, "CASE")
                    ? 1
                    : tokens.is(at, "END") && openCases > 0 && !tokens.is(at + 1, '.') ? -1 : 0;
            if (tokens.is(at, "OR") || tokens.is(at, "XOR")) {
                conjuncts.clear();
                start = from;
                break;
            } else if (openCases == 0 && tokens.is(at, "AND")) {
                conjuncts.add(new Conjunct(start, at));
                start = at + 1;
            }
        }
        conjuncts.add(new Conjunct(start, to));
        for (Conjunct conjunct : conjuncts) {
            if (conjunct.from() == conjunct.to()) {
                throw tokens.error(conjunct.from(), "expected a condition");
            }
        }
    }
}
