package org.cfpq.neo4j.cypher;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.cfpq.neo4j.cypher.Match.Conjunct;
import org.cfpq.neo4j.cypher.Match.Fragment;
import org.cfpq.neo4j.cypher.Match.Link;

/**
 * Writes a {@link Match} as plain clauses and calls.
 *
 * <p>Neo4j's planner moves nothing across a call, so the order is settled here: what touches a bound variable comes
 * next, a search starts from a bound end, and each part of the condition comes as soon as its variables are bound.
 */
final class MatchWriter {
    /** How few nodes a fragment is likely to match. */
    private enum Rank {
        ANY,
        NARROWED,
        SOUGHT
    }

    private final Translator translator;
    private final Tokens tokens;
    private final Clauses clauses;
    private final Match match;
    private final Set<String> variables;
    private final Set<String> bound;
    private final Set<String> visible;
    private final Map<Link, Set<String>> linkMentions = new HashMap<>();
    private final Map<Fragment, Rank> ranks = new HashMap<>();

    /** The variables of the paths that have been matched, where more than one fragment has relationships. */
    private final List<String> paths = new ArrayList<>();

    private final boolean needsPaths;
    private boolean isFirst;
    private boolean hasClause;
    private boolean hasWhere;

    /** The token that what is being written stands for. */
    private int place;

    /** {@code isFirst} tells that one row comes in, with no variables. */
    MatchWriter(Translator translator, Match match, Set<String> scope, boolean isFirst) {
        this.translator = translator;
        this.match = match;
        this.isFirst = isFirst;
        tokens = translator.tokens;
        clauses = new Clauses(tokens);
        variables = match.variables();
        bound = new LinkedHashSet<>(scope);
        visible = new HashSet<>(scope);
        visible.addAll(variables);
        needsPaths = match.fragments.stream().filter(each -> !isNode(each)).count() > 1;
        match.fragments.forEach(fragment -> ranks.put(fragment, rank(fragment)));
        for (Link link : match.links) {
            Set<String> mentions = new HashSet<>();
            translator
                    .grammar(link.pattern(), false)
                    .values
                    .forEach(value -> mentions.addAll(clauses.mentions(value.from(), value.to())));
            linkMentions.put(link, mentions);
        }
    }

    void write() {
        while (!match.fragments.isEmpty() || !match.links.isEmpty()) {
            Optional<Fragment> touched = fragment(each -> !Collections.disjoint(each.variables(), bound));
            if (touched.isPresent()) {
                match(touched.get());
                continue;
            }
            conditions(false);
            Optional<Link> anchored = link(each -> bound.contains(each.left()) && bound.contains(each.right()))
                    .or(() -> link(each -> bound.contains(each.left()) || bound.contains(each.right())));
            if (anchored.isPresent()) {
                fromBoundEnd(anchored.get());
            } else {
                begin();
            }
        }
        conditions(true);
    }

    /** Nothing that is left touches a bound variable. */
    private void begin() {
        Fragment best = fragment(each -> true)
                .orElseThrow(
                        () -> tokens.error(
                                match.links.isEmpty()
                                        ? match.fragments.get(0).from()
                                        : match.links.get(0).pattern().from(),
                                "a pattern that reads a variable which is bound only through it is not supported; move the test to `WHERE`"));
        Optional<Link> open = link(each -> !each.left().equals(each.right()));
        Optional<Link> touching = link(each ->
                best.variables().contains(each.left()) != best.variables().contains(each.right()));
        if (ranks.get(best) == Rank.ANY && open.isPresent()) {
            search(open.get(), false, "'*'", null);
        } else if (isFirst && isNode(best) && best.variables().size() == 1 && touching.isPresent()) {
            fromList(best, touching.get());
        } else {
            match(best);
        }
    }

    /** One search from all the nodes of a fragment, which share their work. */
    private void fromList(Fragment first, Link link) {
        boolean backward = first.variables().contains(link.right());
        String far = backward ? link.left() : link.right();
        String starts = collect(first, "WITH");
        String targets = fragment(
                        each -> isNode(each) && each.variables().equals(Set.of(far)) && ranks.get(each) == Rank.SOUGHT)
                .map(this::collectApart)
                .orElse(null);
        search(link, backward, starts, targets);
    }

    /** In a subquery, since the starts would otherwise be a key to group by. */
    private String collectApart(Fragment node) {
        clause("CALL () {");
        String list = collect(node, "RETURN");
        clause("}");
        return list;
    }

    private String collect(Fragment node, String keyword) {
        match(node);
        conditions(false);
        String variable = node.variables().iterator().next();
        String list = translator.newName();
        clause(keyword + " collect(" + Translator.written(variable) + ") AS " + list);
        bound.remove(variable);
        return list;
    }

    private void fromBoundEnd(Link link) {
        boolean backward = !bound.contains(link.left());
        place = link.pattern().from();
        match.links.remove(link);
        String near = Translator.written(backward ? link.right() : link.left());
        String far = backward ? link.left() : link.right();
        if (bound.add(far)) {
            clause("CALL cfpq.gll.getReachabilities(" + near);
            arguments(link, backward, null);
            write(" YIELD second AS " + Translator.written(far));
        } else {
            clause("WITH *");
            and();
            write("cfpq.gll.isReachable(" + near + ", " + Translator.written(far));
            arguments(link, false, null);
        }
    }

    /** Binds both ends. */
    private void search(Link link, boolean backward, String starts, String targets) {
        place = link.pattern().from();
        match.links.remove(link);
        clause("CALL cfpq.gll.getReachabilities(" + starts);
        arguments(link, backward, targets);
        write(" YIELD first AS " + Translator.written(backward ? link.right() : link.left()));
        write(", second AS " + Translator.written(backward ? link.left() : link.right()));
        bound.addAll(List.of(link.left(), link.right()));
    }

    /** The grammar, the config and the closing bracket. */
    private void arguments(Link link, boolean backward, String targets) {
        GrammarWriter grammar = translator.grammar(link.pattern(), backward);
        grammar.check(translator.host);
        write(", '" + grammar.text().replace("\\", "\\\\").replace("'", "\\'") + "'");
        if (targets != null || !grammar.values.isEmpty()) {
            write(", {" + (targets == null ? "" : "targetNodes: " + targets + (grammar.values.isEmpty() ? "" : ", ")));
            for (int number = 0; number < grammar.values.size(); number++) {
                GrammarWriter.Value value = grammar.values.get(number);
                write((number == 0 ? "params: {p" : ", p") + number + ": ");
                translator.copy(value.from(), value.to(), visible);
            }
            write(grammar.values.isEmpty() ? "}" : "}}");
        }
        write(")");
    }

    private void match(Fragment fragment) {
        match.fragments.remove(fragment);
        boolean isBound = !bound.addAll(fragment.variables());
        if (isBound && fragment.isEnd() && isBare(fragment)) {
            return;
        }
        place = fragment.from();
        clause("MATCH ");
        boolean isNamed = tokens.is(fragment.from() + 1, '=');
        String path =
                !needsPaths || isNode(fragment) ? null : isNamed ? tokens.text(fragment.from()) : translator.newName();
        write(path == null || isNamed ? "" : path + " = ");
        int from = fragment.from();
        for (int open : fragment.names().keySet().stream().sorted().toList()) {
            translator.copy(from, open + 1, visible);
            write(fragment.names().get(open) + " ");
            from = open + 1;
        }
        translator.copy(from, fragment.to(), visible);
        if (path != null) {
            // In one MATCH no relationship is used twice.
            for (String other : paths) {
                String each = translator.newName();
                and();
                write("none(%s IN relationships(%s) WHERE %s IN relationships(%s))".formatted(each, path, each, other));
            }
            paths.add(path);
        }
    }

    /** Adds the parts of the condition that can be judged now to the last clause. */
    private void conditions(boolean all) {
        if (!hasClause) {
            return;
        }
        List<Conjunct> waiting = new ArrayList<>();
        for (Conjunct conjunct : match.conjuncts) {
            Set<String> mentions = clauses.mentions(conjunct.from(), conjunct.to());
            boolean isRandom = mentions.stream().anyMatch(name -> name.matches("(?i)rand|randomUUID"));
            if (all || (areBound(mentions, Set.of()) && !isRandom)) {
                and();
                write("(");
                translator.copy(conjunct.from(), conjunct.to(), visible);
                write(")");
            } else {
                waiting.add(conjunct);
            }
        }
        match.conjuncts.clear();
        match.conjuncts.addAll(waiting);
    }

    /** The best of those that fit and can be matched now. Of equals, the first. */
    private Optional<Fragment> fragment(Predicate<Fragment> fits) {
        translator.host.checkStop();
        return match.fragments.stream()
                .filter(each -> fits.test(each) && areBound(clauses.mentions(each.from(), each.to()), each.variables()))
                .max(Comparator.<Fragment, Rank>comparing(ranks::get).thenComparing(each -> -each.from()));
    }

    private Optional<Link> link(Predicate<Link> fits) {
        return match.links.stream()
                .filter(each -> fits.test(each) && areBound(linkMentions.get(each), Set.of()))
                .findFirst();
    }

    private boolean areBound(Set<String> mentions, Set<String> own) {
        return mentions.stream()
                .allMatch(name -> !variables.contains(name) || bound.contains(name) || own.contains(name));
    }

    private Rank rank(Fragment fragment) {
        Rank rank = isBare(fragment) ? Rank.ANY : seeks(fragment.from(), fragment.to()) ? Rank.SOUGHT : Rank.NARROWED;
        for (Conjunct conjunct : match.conjuncts) {
            translator.host.checkStop();
            Set<String> mentions = clauses.mentions(conjunct.from(), conjunct.to());
            if (rank != Rank.SOUGHT
                    && !Collections.disjoint(mentions, fragment.variables())
                    && areBound(mentions, fragment.variables())) {
                rank = seeks(conjunct.from(), conjunct.to()) ? Rank.SOUGHT : Rank.NARROWED;
            }
        }
        return rank;
    }

    /** Whether it has a property map, an equality or an {@code IN}. */
    private boolean seeks(int from, int to) {
        for (int at = from; at < to; at++) {
            boolean isEquality =
                    tokens.is(at, '=') && at > from + 1 && !tokens.isAny(at - 1, "<>") && !tokens.is(at + 1, '~');
            if (isEquality || tokens.is(at, "IN") || (tokens.is(at, '{') && tokens.is(at + 2, ':'))) {
                return true;
            }
        }
        return false;
    }

    private boolean isNode(Fragment fragment) {
        return tokens.next(fragment.from()) == fragment.to() && !clauses.isGroup(fragment.from());
    }

    /** Whether it is a node that asks for nothing. */
    private boolean isBare(Fragment fragment) {
        return isNode(fragment) && fragment.to() - fragment.from() == (clauses.isVariable(fragment.from() + 1) ? 3 : 2);
    }

    private void clause(String text) {
        write((hasClause ? "\n" : "") + text);
        hasClause = true;
        isFirst = false;
        hasWhere = false;
    }

    private void and() {
        write(hasWhere ? " AND " : " WHERE ");
        hasWhere = true;
    }

    private void write(String text) {
        translator.write(text, place);
    }
}
