package org.cfpq.neo4j.cypher;

import java.util.LinkedHashSet;
import java.util.Set;

/** As much of Cypher's syntax as it takes to find the clauses, and the variables that each one binds. */
record Clauses(Tokens tokens) {
    private static final Set<String> READING = Set.of("MATCH", "OPTIONAL", "WITH", "RETURN", "UNWIND", "CALL", "UNION");

    /** Some of these are common as the names of variables. */
    private static final Set<String> OTHERS = Set.of(
            "CREATE",
            "MERGE",
            "INSERT",
            "SET",
            "REMOVE",
            "DELETE",
            "DETACH",
            "NODETACH",
            "FOREACH",
            "LOAD",
            "USE",
            "FINISH",
            "ORDER",
            "SKIP",
            "OFFSET",
            "LIMIT",
            "LET",
            "FILTER",
            "NEXT");

    /** The word after one of these is a part of the same clause. */
    private static final Set<String> UNFINISHED = Set.of(
            "AND",
            "OR",
            "XOR",
            "NOT",
            "IN",
            "WHERE",
            "WITH",
            "RETURN",
            "DISTINCT",
            "BY",
            "YIELD",
            "UNWIND",
            "STARTS",
            "ENDS",
            "CONTAINS",
            "ON",
            "OPTIONAL",
            "CSV",
            "CASE",
            "WHEN",
            "THEN",
            "ELSE",
            "MATCH",
            "IS");

    /** Where the clause after the one at {@code from} begins, or {@code to}. */
    int end(int from, int to) {
        int at = tokens.next(from);
        while (at < to && !begins(at)) {
            at = tokens.next(at);
        }
        return Math.min(at, to);
    }

    boolean begins(int at) {
        if (tokens.is(at, ';') || tokens.declaresPath(at)) {
            return true;
        }
        if ((tokens.isAny(at - 1, UNFINISHED) && !(tokens.is(at - 2, "UNION") && tokens.is(at - 1, "DISTINCT")))
                || tokens.is(at + 1, '=')) {
            return false;
        }
        boolean isOperand = tokens.isAny(at - 1, ",=<>+-/%|&!^")
                || (tokens.is(at - 1, '*') && !projectsAll(at - 1))
                || tokens.is(at + 1, '.');
        return tokens.isAny(at, READING) || (tokens.isAny(at, OTHERS) && !isOperand);
    }

    /** Whether this is the star of {@code RETURN *} or {@code WITH *}. */
    boolean projectsAll(int at) {
        return tokens.is(at, '*') && tokens.isAny(at - 1, Set.of("RETURN", "WITH", "DISTINCT"));
    }

    /** The names that the items of {@code WITH}, {@code RETURN} or {@code YIELD} give. A star gives {@code all}. */
    Set<String> projected(int from, int to, Set<String> all) {
        Set<String> names = new LinkedHashSet<>();
        for (int item = tokens.is(from, "DISTINCT") ? from + 1 : from; item < to; ) {
            int end = tokens.find(item, to, ',');
            if (tokens.is(item, '*')) {
                names.addAll(all);
            } else if (tokens.isName(end - 1) && (end == item + 1 || tokens.is(end - 2, "AS"))) {
                names.add(tokens.name(end - 1));
            }
            item = end + 1;
        }
        return names;
    }

    /** The nodes, relationships and paths that patterns name. */
    Set<String> patternVariables(int from, int to) {
        Set<String> names = new LinkedHashSet<>();
        for (int at = from; at < to; ) {
            if (tokens.is(at, "WHERE")) {
                at = tokens.parent(at) < from ? to : tokens.next(tokens.parent(at));
            } else if (isGroup(at)) {
                at++;
            } else {
                if (tokens.isName(at) && tokens.is(at + 1, '=')) {
                    names.add(tokens.name(at));
                } else if (tokens.isAny(at, "([") && isVariable(at + 1)) {
                    names.add(tokens.name(at + 1));
                }
                at = tokens.next(at);
            }
        }
        return names;
    }

    /** Whether this bracket holds a pattern, and not a node. */
    boolean isGroup(int at) {
        return tokens.is(at, '(') && (tokens.is(at + 1, '(') || (tokens.isName(at + 1) && tokens.is(at + 2, '=')));
    }

    /** For the first token inside a node or a relationship. */
    boolean isVariable(int at) {
        boolean beginsLabels = tokens.is(at, "IS") && (tokens.isName(at + 1) || tokens.isAny(at + 1, "!%("));
        return tokens.isName(at) && !tokens.is(at, "WHERE") && !beginsLabels;
    }

    /** Every name that could be a variable's. */
    Set<String> mentions(int from, int to) {
        Set<String> names = new LinkedHashSet<>();
        for (int at = from; at < to; at++) {
            boolean isKey = tokens.is(at - 1, '.') && !tokens.is(at - 2, '.');
            if (tokens.isName(at) && !isKey && !tokens.is(at - 1, '$')) {
                names.add(tokens.name(at));
            }
        }
        return names;
    }

    /** The variables that the expressions around a token bind for it, as {@code [n IN list | …]} does. */
    Set<String> localVariables(int at, int from) {
        Set<String> names = new LinkedHashSet<>();
        for (int open = tokens.parent(at); open >= from; open = tokens.parent(open)) {
            int first = tokens.is(open - 1, "REDUCE") ? tokens.find(open + 1, at, ',') + 1 : open + 1;
            if (tokens.isName(first) && tokens.is(first + 1, "IN")) {
                names.add(tokens.name(first));
            } else if (tokens.is(open, '[') && (tokens.is(open + 1, '(') || tokens.is(open + 2, '='))) {
                names.addAll(patternVariables(open + 1, tokens.find(open + 1, at, '|')));
            }
        }
        return names;
    }
}
