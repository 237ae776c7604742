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
    }

    /**
     * Compiles a grammar, or finds it compiled.
     *
     * @param start the start nonterminal, or null for the one that the text implies
     */
    public static Grammar of(String text, String start, Map<String, ?> params, Host host) {
        return GrammarCache.get(text, start, params, host);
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
