package org.cfpq.neo4j.cypher;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cfpq.bridge.Host;
import org.cfpq.neo4j.cypher.GrammarWriter.Declaration;

/** Goes through a statement clause by clause, knowing which variables are bound. It copies all but the path patterns. */
final class Translator {
    /** It recurses into subqueries. */
    private static final int MOST_DEPTH = 30;

    private static final Set<String> SUBQUERIES = Set.of("EXISTS", "COUNT", "COLLECT");

    final Tokens tokens;
    final Host host;

    private final Clauses clauses;
    private final Map<String, Declaration> declarations = new HashMap<>();
    private final MappedText text = new MappedText();
    private final Set<String> usedNames;
    private final Set<String> newNames = new LinkedHashSet<>();
    private final boolean projectsAll;
    private int namesTried;
    private int depth;

    private Translator(Tokens tokens, Host host) {
        this.tokens = tokens;
        this.host = host;
        clauses = new Clauses(tokens);
        usedNames = clauses.mentions(0, tokens.size());
        projectsAll = IntStream.range(0, tokens.size()).anyMatch(clauses::projectsAll);
    }

    static MappedText translate(Tokens tokens, Host host) {
        if (!tokens.hasPath(0, tokens.size())) {
            return new MappedText().copy(tokens.statement, 0, tokens.statement.length());
        }
        Translator translator = new Translator(tokens, host);
        translator.readDeclarations();
        translator.query(0, tokens.size(), Set.of(), Set.of(), false);
        return translator.text;
    }

    /** A variable as Cypher writes it. */
    static String written(String name) {
        return name.matches("[A-Za-z_][A-Za-z0-9_]*") ? name : Tokens.quote(name);
    }

    /** A variable that the statement does not have. */
    String newName() {
        String name = "cfpq" + ++namesTried;
        while (usedNames.contains(name)) {
            name = "cfpq" + ++namesTried;
        }
        newNames.add(name);
        return name;
    }

    GrammarWriter grammar(PathPattern pattern, boolean backward) {
        host.checkStop();
        return new GrammarWriter(tokens, declarations, pattern, backward);
    }

    /** Adds text that stands for a token. */
    void write(String more, int at) {
        text.write(more, tokens.start(at));
    }

    /** Copies tokens with what lies between them, and translates the subqueries among them. */
    void copy(int from, int to, Set<String> scope) {
        int copied = tokens.start(from);
        for (int at = from; at < to && tokens.hasPath(at, to); at++) {
            if (tokens.opensPath(at) || tokens.declaresPath(at)) {
                throw tokens.error(
                        at,
                        tokens.declaresPath(at)
                                ? "a `PATH PATTERN` inside brackets is not supported; move it to the start of the statement"
                                : "a path pattern is supported only in `MATCH`, outside brackets. As a condition, write `EXISTS { … }` around it, and for a list `COLLECT { MATCH … }`");
            } else if (tokens.is(at, '{')
                    && SUBQUERIES.contains(tokens.word(at - 1))
                    && tokens.hasPath(at, tokens.next(at))) {
                Set<String> inner = new LinkedHashSet<>(scope);
                inner.addAll(clauses.localVariables(at, from));
                int close = tokens.next(at) - 1;
                text.copy(tokens.statement, copied, tokens.start(at + 1));
                query(at + 1, close, inner, inner, true);
                copied = tokens.end(close - 1);
                at = close;
            }
        }
        text.copy(tokens.statement, copied, from < to ? tokens.end(to - 1) : copied);
    }

    private void readDeclarations() {
        for (int at = 0; at < tokens.size(); at = clauses.end(at, tokens.size())) {
            if (!tokens.declaresPath(at)) {
                continue;
            } else if (!tokens.isName(at + 2) || !tokens.is(at + 3, '=') || !tokens.is(at + 4, '(')) {
                throw tokens.error(
                        at + 2, "expected a name, `=` and a pattern, as in `PATH PATTERN up = ()-/ :T+ /->()`");
            }
            int end = clauses.end(at, tokens.size());
            if (declarations.put(tokens.name(at + 2), new Declaration(at + 4, tokens.is(end - 1, ',') ? end - 1 : end))
                    != null) {
                throw tokens.error(at + 2, "another `PATH PATTERN` has this name");
            }
        }
    }

    /**
     * Returns the names of its columns.
     *
     * @param first the variables that its first clause sees
     * @param outer those of them that no {@code WITH} can drop
     * @param expression whether it may be a lone pattern, and may lack a {@code RETURN}
     */
    private Set<String> query(int from, int to, Set<String> first, Set<String> outer, boolean expression) {
        if (++depth > MOST_DEPTH) {
            throw tokens.error(from, "too many nested subqueries: the limit is " + MOST_DEPTH);
        }
        Set<String> scope = new LinkedHashSet<>(first);
        // What the clause before could see. ORDER BY still sees it.
        Set<String> before = Set.of();
        boolean isFirst = first.isEmpty() && !expression;
        boolean followsDeclaration = false;
        for (int at = from; at < to; ) {
            host.checkStop();
            int end = clauses.end(at, to);
            if ((tokens.declaresPath(at) && depth == 1) || (followsDeclaration && tokens.is(at, ';'))) {
                followsDeclaration = true;
                at = end;
                continue;
            }
            int pattern = expression && at == from && !clauses.begins(at) ? at : afterMatch(at);
            Set<String> sees = new LinkedHashSet<>(scope);
            if (pattern >= 0 && Match.hasLink(tokens, pattern, end)) {
                match(at, new Match(tokens, pattern, end, this::newName), scope, isFirst);
                if (expression && (end == to || tokens.is(end, "UNION"))) {
                    write(" RETURN 1 AS " + newName(), at);
                }
            } else if (pattern >= 0) {
                scope.addAll(clauses.patternVariables(pattern, end));
                copy(at, end, scope);
            } else {
                scope = clause(at, end, scope, before, outer);
            }
            // Options such as `CYPHER 5` are no clause.
            isFirst = tokens.is(at, "UNION") ? outer.isEmpty() && !expression : isFirst && !clauses.begins(at);
            if (end < to) {
                text.copy(tokens.statement, tokens.end(end - 1), tokens.start(end));
                write(tokens.start(end) == tokens.end(end - 1) ? " " : "", end);
            }
            before = sees;
            followsDeclaration = false;
            at = end;
        }
        depth--;
        return scope;
    }

    /** The token after {@code MATCH}, or -1 for another clause. */
    private int afterMatch(int at) {
        int keyword = tokens.is(at, "OPTIONAL") ? at + 1 : at;
        return tokens.is(keyword, "MATCH") ? keyword + 1 : -1;
    }

    private void match(int at, Match match, Set<String> scope, boolean isFirst) {
        Set<String> added = match.variables();
        added.removeAll(scope);
        added.removeAll(newNames);
        int namesBefore = newNames.size();
        boolean hasNewNames =
                match.fragments.stream().anyMatch(each -> !each.names().isEmpty());
        boolean isOptional = tokens.is(at, "OPTIONAL");
        write(isOptional ? "OPTIONAL CALL (*) {\n" : "", at);
        new MatchWriter(this, match, scope, isFirst).write();
        if (isOptional) {
            write("\nRETURN " + (added.isEmpty() ? "1 AS " + newName() : list(added)) + "\n}", at);
        }
        scope.addAll(added);
        if (projectsAll && (hasNewNames || newNames.size() > namesBefore) && !scope.isEmpty()) {
            write("\nWITH " + list(scope), at);
        }
    }

    /** Any clause but {@code MATCH}. Returns the scope after it. */
    private Set<String> clause(int at, int end, Set<String> scope, Set<String> before, Set<String> outer) {
        int keyword = tokens.is(at, "OPTIONAL") ? at + 1 : at;
        switch (tokens.keyword(keyword)) {
            case "WITH", "RETURN" -> {
                int where = tokens.find(at, end, "WHERE");
                Set<String> projected = clauses.projected(at + 1, where, scope);
                // What a subquery has imported stays in scope.
                projected.addAll(tokens.is(at, "WITH") ? outer : Set.of());
                copy(at, where, scope);
                if (where < end) {
                    scope.addAll(projected);
                    text.copy(tokens.statement, tokens.end(where - 1), tokens.start(where));
                    copy(where, end, scope);
                }
                return projected;
            }
            case "CALL" -> call(at, keyword + 1, end, scope);
            case "ORDER" -> {
                Set<String> both = new LinkedHashSet<>(before);
                both.addAll(scope);
                copy(at, end, both);
            }
            case "UNION" -> {
                copy(at, end, scope);
                return new LinkedHashSet<>(outer);
            }
            default -> {
                copy(at, end, scope);
                int alias = tokens.find(at, end, "AS");
                if (alias + 1 < end) {
                    scope.add(tokens.name(alias + 1));
                } else if (tokens.isAny(at, Set.of("CREATE", "MERGE", "INSERT"))) {
                    scope.addAll(clauses.patternVariables(at + 1, tokens.find(at, end, "ON")));
                }
                for (int item = at + 1; tokens.is(at, "LET") && item < end; item = tokens.find(item, end, ',') + 1) {
                    scope.add(tokens.name(item));
                }
            }
        }
        return scope;
    }

    /** Adds what it yields to {@code scope}. */
    private void call(int at, int callee, int end, Set<String> scope) {
        int open = tokens.is(callee, '(') ? tokens.next(callee) : callee;
        if (!tokens.is(open, '{')) {
            int yield = tokens.find(at, end, "YIELD");
            scope.addAll(clauses.projected(yield + 1, tokens.find(yield, end, "WHERE"), Set.of()));
            copy(at, end, scope);
            return;
        }
        int close = tokens.next(open) - 1;
        text.copy(tokens.statement, tokens.start(at), tokens.start(open + 1));
        Set<String> imported = open > callee ? clauses.projected(callee + 1, open - 1, scope) : Set.of();
        Set<String> columns = Set.of();
        // Without a list of imports, each branch names its own in a first WITH.
        for (int branch = open + 1; branch < close; ) {
            int union = tokens.find(branch, close, "UNION");
            int body = branch;
            Set<String> first = imported;
            if (open == callee && tokens.is(branch, "WITH")) {
                body = clauses.end(branch, union);
                first = clauses.projected(branch + 1, body, scope);
                text.copy(tokens.statement, tokens.start(branch), tokens.start(body));
            }
            columns = query(body, union, first, open > callee ? first : Set.of(), false);
            branch = union == close ? close : clauses.end(union, close);
            text.copy(tokens.statement, tokens.end(union - 1), tokens.start(branch));
        }
        copy(close, end, scope);
        int last = tokens.find(open + 1, close, "RETURN");
        scope.addAll(last < close ? columns : Set.of());
    }

    private static String list(Set<String> names) {
        return names.stream().map(Translator::written).collect(Collectors.joining(", "));
    }
}
