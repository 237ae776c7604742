package org.cfpq.neo4j;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.cfpq.bridge.CfpqException;
import org.cfpq.bridge.Grammar;
import org.cfpq.bridge.Graph;
import org.cfpq.bridge.Host;
import org.cfpq.bridge.PropertyKeys;
import org.cfpq.bridge.Question;
import org.neo4j.procedure.TerminationGuard;
import org.neo4j.procedure.memory.ProcedureMemory;

/** One call of a procedure: it holds the grammar and the booked memory until its stream is closed, on any thread. */
final class Call extends Caller {
    private final Config config;
    private final Store store;
    private final Grammar grammar;
    private final long[] starts;

    Call(long[] starts, String text, Config config, Store store, TerminationGuard guard, ProcedureMemory memory) {
        this(starts, host -> compile(text, config, store, host), config, store, guard, memory);
    }

    Call(
            long[] starts,
            Function<Host, Grammar> compile,
            Config config,
            Store store,
            TerminationGuard guard,
            ProcedureMemory memory) {
        super(guard, memory);
        this.config = config;
        this.starts = starts;
        grammar = compile.apply(this);
        try {
            List<String> keys = PropertyKeys.of(grammar);
            String weight = config.paths().weight();
            this.store = store.reading(
                    weight == null
                            ? keys
                            : Stream.concat(keys.stream(), Stream.of(weight)).toList());
        } catch (RuntimeException | Error e) {
            grammar.close();
            throw e;
        }
    }

    static Grammar compile(String text, Config config, Store store, Host host) {
        if (text == null) {
            throw new CfpqException("`grammar` must be a string, but is null");
        }
        Grammar grammar = Grammar.of(text, config.start(), config.params(), store, host);
        try {
            if (config.strict()) {
                grammar.checkNames(store, host);
            }
            return grammar;
        } catch (RuntimeException | Error e) {
            grammar.close();
            throw e;
        }
    }

    Config config() {
        return config;
    }

    Store store() {
        return store;
    }

    Grammar grammar() {
        return grammar;
    }

    /** For a search that begins now. */
    Question question() {
        return question(config.cache() ? store.version(this) : null);
    }

    Question question(Graph.Version version) {
        return new Question(
                grammar,
                starts,
                config.targets(),
                config.fence(),
                config.algorithm(),
                config.concurrency(),
                store,
                version,
                this);
    }

    <T> Stream<T> stream(Function<Call, RowSource<T>> open) {
        return streamOf(closingOnFailure(open));
    }

    <T> Stream<T> oneRow(Function<Call, T> compute) {
        return Stream.of(closingOnFailure(compute)).onClose(this::close);
    }

    @Override
    void release() {
        grammar.close();
    }

    private <T> T closingOnFailure(Function<Call, T> work) {
        try {
            return work.apply(this);
        } catch (RuntimeException | Error e) {
            close();
            throw e;
        }
    }
}
