package org.cfpq.neo4j.cypher;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cfpq.bridge.CfpqException;
import org.cfpq.bridge.Grammar;
import org.cfpq.bridge.Host;
import org.cfpq.neo4j.cypher.PathPattern.Direction;
import org.cfpq.neo4j.cypher.PathPattern.Part;

/**
 * Writes the grammar of one path pattern, with a rule for each named pattern that it reaches.
 *
 * <p>Types stand only inside relationship patterns and the names of rules begin with {@code ~}, so neither can be taken
 * for the other. Each value becomes a parameter of the grammar, and Cypher evaluates it.
 */
final class GrammarWriter {
    private static final Pattern GRAMMAR_ERROR = Pattern.compile("^grammar error at line (\\d+), column (\\d+): (.*)");
    private static final Pattern LINE_END = Pattern.compile("\\r\\n|[\\n\\r\\x85\\u2028\\u2029]");

    /** The tokens after the {@code =} of a {@code PATH PATTERN}. */
    record Declaration(int from, int to) {}

    /** The tokens of an expression, and an integer that stands in for its value while the grammar is checked. */
    record Value(int from, int to, long standIn) {}

    /** By their numbers: the first is the grammar's {@code $p0}. */
    final List<Value> values = new ArrayList<>();

    private final Tokens tokens;
    private final Clauses clauses;
    private final Map<String, Declaration> declarations;
    private final MappedText text = new MappedText();
    private final Set<String> rules = new HashSet<>();
    private final Queue<Runnable> unwrittenRules = new ArrayDeque<>();

    /** With {@code backward}, its paths lead from the pattern's right end to its left. */
    GrammarWriter(Tokens tokens, Map<String, Declaration> declarations, PathPattern pattern, boolean backward) {
        this.tokens = tokens;
        this.declarations = declarations;
        clauses = new Clauses(tokens);
        if (!backward
                && pattern.direction() == Direction.RIGHT
                && pattern.body() instanceof PathPattern.Sequence sequence
                && sequence.parts().size() == 1
                && sequence.parts().get(0) instanceof PathPattern.Reference reference) {
            namedRule(reference.name());
        } else {
            write(backward ? "S -> ^" : "S -> ", pattern.from());
            part(pattern.body(), pattern.direction(), List.of());
            write("; ", pattern.to() - 1);
        }
        while (!unwrittenRules.isEmpty()) {
            unwrittenRules.remove().run();
        }
    }

    String text() {
        String all = text.toString();
        return all.substring(0, all.length() - "; ".length());
    }

    /** Compiles it, so that a fault is shown in the user's statement. */
    void check(Host host) {
        Map<String, Object> standIns = new HashMap<>();
        values.forEach(value -> standIns.put("p" + standIns.size(), value.standIn()));
        String grammar = text();
        try {
            Grammar.check(grammar, standIns, host);
        } catch (CfpqException e) {
            Matcher fault = GRAMMAR_ERROR.matcher(e.getMessage());
            if (!fault.find()) {
                throw e;
            }
            int lineStart = 0;
            Matcher lineEnd = LINE_END.matcher(grammar);
            for (int line = Integer.parseInt(fault.group(1)); line > 1 && lineEnd.find(); line--) {
                lineStart = lineEnd.end();
            }
            int offset = grammar.offsetByCodePoints(lineStart, Integer.parseInt(fault.group(2)) - 1);
            throw Excerpts.error(tokens.statement, text.origin(offset), fault.group(3));
        }
    }

    /** {@code maps} open the properties that every relationship must have. */
    private void part(Part part, Direction direction, List<Integer> maps) {
        if (part instanceof PathPattern.Step step) {
            step(step, direction, maps);
        } else if (part instanceof PathPattern.NodeTest node) {
            if (clauses.isVariable(node.open() + 1)
                    && tokens.find(node.open() + 1, tokens.next(node.open()) - 1, "WHERE")
                            == tokens.next(node.open()) - 1) {
                throw tokens.error(
                        node.open() + 1,
                        "a variable inside a path pattern is not supported; end the path pattern at this node, and begin another");
            }
            cypher(node.open(), tokens.next(node.open()), Set.of());
        } else if (part instanceof PathPattern.Reference reference) {
            reference(reference.name(), direction, maps);
        } else if (part instanceof PathPattern.Sequence sequence) {
            List<Integer> all = new ArrayList<>(maps);
            if (sequence.map() >= 0) {
                all.add(sequence.map());
            }
            join(sequence.at(), sequence.parts(), " ", direction, all);
        } else if (part instanceof PathPattern.Choice choice) {
            join(choice.at(), choice.parts(), " | ", direction, maps);
        } else if (part instanceof PathPattern.Directed directed) {
            directed(directed, maps);
        } else if (part instanceof PathPattern.Repeat repeat) {
            part(repeat.part(), direction, maps);
            repetition(repeat);
        }
    }

    private void join(int at, List<Part> parts, String separator, Direction direction, List<Integer> maps) {
        for (int i = 0; i < parts.size(); i++) {
            write(i > 0 ? separator : parts.size() > 1 ? "(" : "", at);
            part(parts.get(i), direction, maps);
        }
        write(parts.size() > 1 ? ")" : "", at);
    }

    private void step(PathPattern.Step step, Direction direction, List<Integer> maps) {
        write(direction == Direction.LEFT ? "<-[" : "-[", step.at());
        if (step.type() >= 0) {
            write(":", step.at());
            copy(step.type());
        }
        for (int i = 0; i < maps.size(); i++) {
            write(i == 0 ? " {" : ", ", maps.get(i));
            entries(maps.get(i));
        }
        write((maps.isEmpty() ? "" : "}") + (direction == Direction.RIGHT ? "]->" : "]-"), step.at());
    }

    /** A group that points both ways is walked all one way or all the other. As a rule, it is written only once. */
    private void directed(PathPattern.Directed directed, List<Integer> maps) {
        if (directed.direction() != Direction.EITHER || !(directed.part() instanceof PathPattern.Sequence)) {
            part(directed.part(), directed.direction(), maps);
            return;
        }
        String name = Tokens.quote("either " + directed.at());
        write(name, directed.at());
        if (rules.add(name)) {
            unwrittenRules.add(() -> {
                write(name + " -> ", directed.at());
                part(directed.part(), Direction.RIGHT, maps);
                write(" | ", directed.at());
                part(directed.part(), Direction.LEFT, maps);
                write("; ", directed.at());
            });
        }
    }

    private void repetition(PathPattern.Repeat repeat) {
        if (repeat.least() < 0 && repeat.most() < 0) {
            copy(repeat.at());
            return;
        }
        write("{", repeat.at());
        bound(repeat.least(), 0);
        write(",", repeat.at());
        boolean isCounted =
                tokens.isNumber(repeat.least()) && tokens.text(repeat.least()).matches("[0-9]{1,9}");
        bound(repeat.most(), isCounted ? Long.parseLong(tokens.text(repeat.least())) : 1);
        write("}", repeat.at());
    }

    private void bound(int at, long standIn) {
        if (tokens.is(at, '$')) {
            value(at, at + 2, standIn);
        } else if (at >= 0) {
            copy(at);
        }
    }

    private void reference(int name, Direction direction, List<Integer> maps) {
        if (!maps.isEmpty()) {
            throw tokens.error(
                    name,
                    "properties on a group that holds a named pattern are not supported; put them into that pattern");
        }
        String rule = namedRule(name);
        write(
                switch (direction) {
                    case RIGHT -> rule;
                    case LEFT -> "^" + rule;
                    case EITHER -> "(" + rule + " | ^" + rule + ")";
                },
                name);
    }

    private String namedRule(int name) {
        Declaration declaration = declarations.get(tokens.name(name));
        if (declaration == null) {
            throw tokens.error(name, "no `PATH PATTERN` has this name");
        }
        String rule = Tokens.quote("~" + tokens.name(name));
        if (rules.add(rule)) {
            unwrittenRules.add(() -> {
                write(rule + " -> ", declaration.from());
                declaration(declaration);
                write("; ", declaration.to());
            });
        }
        return rule;
    }

    /** Apart from its path patterns it is Cypher, which grammars read as it is. */
    private void declaration(Declaration declaration) {
        int where = tokens.find(declaration.from(), declaration.to(), "WHERE");
        Set<String> named = new HashSet<>();
        int plain = declaration.from();
        for (int at = plain; at < where; ) {
            if (PathPattern.begins(tokens, at)) {
                PathPattern pattern = PathPattern.read(tokens, at, where);
                cypher(plain, at, clauses.mentions(where, declaration.to()));
                write(" ", at);
                part(pattern.body(), pattern.direction(), List.of());
                write(" ", at);
                at = pattern.to();
                plain = at;
                continue;
            }
            if (!tokens.isAny(at, "()[{<>-+*") && !(tokens.is(at, "WHERE") && tokens.parent(at) >= 0)) {
                throw tokens.error(at, "expected the rest of the `PATH PATTERN`, `WHERE` or a clause");
            } else if (tokens.isAny(at, "([") && clauses.isVariable(at + 1) && !named.add(tokens.name(at + 1))) {
                throw tokens.error(at + 1, "a variable that is used twice in a `PATH PATTERN` is not supported");
            }
            at = clauses.isGroup(at)
                    ? at + 1
                    : tokens.is(at, "WHERE") ? tokens.next(tokens.parent(at)) : tokens.next(at);
        }
        cypher(plain, declaration.to(), clauses.mentions(where, declaration.to()));
    }

    /** Copies patterns and conditions, without their comments. The conditions outside them read the {@code used} names. */
    private void cypher(int from, int to, Set<String> used) {
        for (int at = from; at < to; ) {
            if (at > from && tokens.start(at) > tokens.end(at - 1)) {
                write(" ", at);
            }
            if (tokens.opensPath(at)) {
                throw tokens.error(
                        at,
                        "a path pattern in brackets or in a condition is not supported here; give it a `PATH PATTERN` of its own, and repeat that as `~name+`");
            } else if (tokens.is(at, '$') && (tokens.isName(at + 1) || tokens.isNumber(at + 1))) {
                value(at, at + 2, standInForCount(at));
                at += 2;
            } else if (tokens.is(at, '{')
                    && tokens.is(at + 2, ':')
                    && tokens.isName(at + 1)
                    && tokens.isAny(tokens.parent(at), "([")) {
                write("{", at);
                entries(at);
                write("}", at);
                at = tokens.next(at);
            } else if (tokens.is(at, '(')
                    && tokens.isName(at + 1)
                    && tokens.is(at + 2, ')')
                    && !tokens.isName(at - 1)) {
                // A grammar would take `(a)` for the type `a`, if the graph has that.
                boolean isRead = used.contains(tokens.name(at + 1)) || tokens.parent(at) >= from;
                write(isRead ? "(" + tokens.text(at + 1) + " {})" : "()", at + 1);
                at += 3;
            } else {
                copy(at++);
            }
        }
    }

    /** For a parameter that may be a bound of a quantifier: a value that leaves the bounds in order. */
    private long standInForCount(int at) {
        int least = tokens.is(at - 1, ',') ? at - 2 : tokens.is(at - 1, '.') ? at - 3 : -1;
        boolean isCounted = tokens.isNumber(least) && tokens.text(least).matches("[0-9]{1,9}");
        return isCounted ? Long.parseLong(tokens.text(least)) : least < 0 ? 0 : 1;
    }

    private void entries(int open) {
        int close = tokens.next(open) - 1;
        for (int key = open + 1; key < close; ) {
            int end = tokens.find(key, close, ',');
            if (!tokens.isName(key) || !tokens.is(key + 1, ':') || end < key + 3) {
                throw tokens.error(key, "expected a property key, `:` and a value");
            }
            write(key > open + 1 ? ", " : "", key);
            copy(key);
            write(": ", key);
            value(key + 2, end, 1);
            key = end + 1;
        }
    }

    private void value(int from, int to, long standIn) {
        write("$p" + values.size(), from);
        values.add(new Value(from, to, standIn));
    }

    private void copy(int at) {
        if (tokens.isName(at) && tokens.text(at).contains("\\u")) {
            throw tokens.error(
                    at, "an escape in a name is not supported in a path pattern; write the character itself");
        } else if (tokens.isAny(at, "#@")) {
            throw tokens.error(at, "this character has no meaning in a pattern");
        }
        text.copy(tokens.statement, tokens.start(at), tokens.end(at));
    }

    private void write(String more, int at) {
        text.write(more, tokens.start(at));
    }
}
