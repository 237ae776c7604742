package org.cfpq.neo4j;

import java.util.ArrayList;
import java.util.List;
import org.cfpq.bridge.CfpqException;
import org.cfpq.bridge.Grammar;
import org.cfpq.bridge.Host;
import org.neo4j.logging.Log;

/** Compiles the grammars of {@code refineReachabilities}, and says which one an error is in. */
final class RefinedGrammars {
    private static final int MOST = 64;

    private RefinedGrammars() {}

    static Grammar compile(List<?> texts, Config config, Store store, Host host, Log log) {
        if (texts == null || texts.size() < 2 || texts.size() > MOST) {
            throw new CfpqException("`grammars` must be a list of 2 to " + MOST + " grammars, but "
                    + (texts == null ? "is null" : "has " + texts.size()));
        }
        List<Grammar> parts = new ArrayList<>();
        try {
            for (Object text : texts) {
                parts.add(part("`grammars[" + parts.size() + "]`", text, config, store, host, log));
            }
            if (config.witness() == null) {
                return Grammar.combine(parts, null);
            }
            parts.add(part("`witness`", config.witness(), config, store, host, log));
            return Grammar.combine(parts.subList(0, texts.size()), parts.get(texts.size()));
        } finally {
            parts.forEach(Grammar::close);
        }
    }

    private static Grammar part(String name, Object argument, Config config, Store store, Host host, Log log) {
        if (!(argument instanceof String text)) {
            throw new CfpqException(name + " must be a string, but is "
                    + (argument == null ? "null" : CypherValues.describe(argument)));
        }
        try {
            Grammar grammar = Call.compile(text, config, store, host);
            GrammarWarnings.logOnce(text, grammar.warnings(), log);
            return grammar;
        } catch (CfpqException e) {
            throw new CfpqException("in " + name + ": " + e.getMessage());
        }
    }
}
