package org.cfpq.bridge;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** A compiled grammar. It counts its holders, each of which closes it once; the last one frees it. */
public final class Grammar implements AutoCloseable {
    /** The number of the machine's own list of terminals. Searches may rewrite it, and number the new lists. */
    private static final int OWN_LAYOUT = 0;

    private final long handle;
    private final long bytes;
    private final boolean usesParams;
    private final boolean matchesEmptyPath;

    /** Words that are Cypher's syntax unless the graph has such a type: the {@code a} of {@code (a)-->()}. */
    private final List<String> doubtedTypes;

    /** Whether it is valid only if some of those are types. */
    private final boolean needsTypes;

    private final List<String> warnings;
    private final AtomicInteger holders = new AtomicInteger(1);

    /** The latest resolution of each list of terminals that searches of this grammar have had. */
    private final Map<Integer, Resolution> resolutions = new ConcurrentHashMap<>();

    private volatile Symbols symbols;
    private volatile TypeNames typeNames;

    /** The names of nonterminals and checkpoints, by the numbers that results use. */
    record Symbols(List<String> nonterminals, List<String> checkpoints) {}

    /** The types that the grammar spells out, and whether it has patterns that any other may fit. */
    private record TypeNames(boolean open, List<String> spelled) {}

    private record Resolution(TypeFacts facts, List<Terminal> terminals) {}

    Grammar(Reply compiled) {
        handle = compiled.next();
        bytes = compiled.next();
        usesParams = compiled.nextFlag();
        matchesEmptyPath = compiled.nextFlag();
        doubtedTypes = compiled.nextStrings();
        needsTypes = compiled.nextFlag();
        warnings = compiled.nextStrings();
    }

    /**
     * Compiles a grammar as it is read on that graph, or finds it compiled.
     *
     * @param start the start nonterminal, or null for the one that the text implies
     */
    public static Grammar of(String text, String start, Map<String, ?> params, Graph graph, Host host) {
        Grammar grammar = GrammarCache.get(text, start, params, null, host);
        if (grammar.doubtedTypes.isEmpty()) {
            return grammar;
        }
        try (grammar;
                Graph.Reader reader = graph.open()) {
            List<String> found = new ArrayList<>();
            for (String word : grammar.doubtedTypes) {
                host.checkStop();
                if (reader.hasEdges(word)) {
                    found.add(word);
                }
            }
            boolean stands = found.isEmpty() && !grammar.needsTypes && grammar.hold();
            return stands ? grammar : GrammarCache.get(text, start, params, found, host);
        }
    }

    /** One that stands for the grammars of a refinement, and can be asked for nothing else. The witness may be null. */
    public static Grammar combine(List<Grammar> grammars, Grammar witness) {
        Words words = new Words()
                .put(grammars.stream().mapToLong(Grammar::handle).toArray())
                .put(witness != null);
        if (witness != null) {
            words.put(witness.handle);
        }
        return new Grammar(new Reply(Native.combine(words.array(), words.length())));
    }

    /** Throws if the text is no grammar, on a graph that has no type which is also a word of Cypher's. */
    public static void check(String text, Map<String, ?> params, Host host) {
        GrammarCache.get(text, null, params, List.of(), host).close();
    }

    /** What in its text does not mean what it would in Cypher. */
    public List<String> warnings() {
        return warnings;
    }

    /** Throws if the grammar names a type, label or property key that the graph lacks. */
    public void checkNames(Graph graph, Host host) {
        try (Graph.Reader reader = graph.open()) {
            Function<Words, long[]> call = words -> {
                words.put(reader.labels()).put(reader.propertyKeys());
                return Native.checkNames(handle, words.array(), words.length());
            };
            new TypeFacts(reader.types()).tell(call, reader, host);
        }
    }

    public Usage usage(Graph graph, Host host) {
        try (Graph.Reader reader = graph.open()) {
            return Usage.of(terminals(OWN_LAYOUT, reader, host), matchesEmptyPath);
        }
    }

    public Explanation explain(Graph graph, Host host) {
        try (Graph.Reader reader = graph.open()) {
            long[] counts = terminals(OWN_LAYOUT, reader, host).stream()
                    .mapToLong(terminal -> Explanation.count(terminal, reader, host))
                    .toArray();
            Function<Words, long[]> call = words -> {
                words.put(reader.labels()).put(reader.propertyKeys()).put(counts);
                return Native.explain(handle, words.array(), words.length());
            };
            return Explanation.read(new TypeFacts(reader.types()).tell(call, reader, host));
        }
    }

    @Override
    public void close() {
        if (holders.decrementAndGet() == 0) {
            Native.freeGrammar(handle);
        }
    }

    /** Adds a holder, unless the last one has gone. */
    boolean hold() {
        return holders.getAndUpdate(count -> count == 0 ? 0 : count + 1) != 0;
    }

    long handle() {
        return handle;
    }

    long bytes() {
        return bytes;
    }

    boolean usesParams() {
        return usesParams;
    }

    Symbols symbols() {
        if (symbols == null) {
            Reply reply = new Reply(Native.symbols(handle));
            symbols = new Symbols(reply.nextStrings(), reply.nextStrings());
        }
        return symbols;
    }

    List<Terminal> terminals(int layout, Graph.Reader graph, Host host) {
        if (typeNames == null) {
            Reply reply = new Reply(Native.typeNames(handle));
            typeNames = new TypeNames(reply.nextFlag(), reply.nextStrings());
        }
        List<String> names = typeNames.open() ? graph.types() : typeNames.spelled();
        Resolution resolution = resolutions.get(layout);
        if (resolution == null || !resolution.facts().holdFor(names, graph)) {
            resolution = resolve(layout, new TypeFacts(names), graph, host);
            resolutions.put(layout, resolution);
        }
        return resolution.terminals();
    }

    private Resolution resolve(int layout, TypeFacts facts, Graph.Reader graph, Host host) {
        Reply reply = facts.tell(words -> Native.resolve(handle, layout, words.array(), words.length()), graph, host);
        List<Terminal> terminals = new ArrayList<>();
        while (reply.hasNext()) {
            host.checkStop();
            terminals.add(new Terminal(terminals.size(), reply, facts.names));
        }
        return new Resolution(facts, terminals);
    }
}
