package org.cfpq.bridge;

import java.lang.ref.WeakReference;
import java.util.List;

/** The keys of the properties that a grammar reads, for a host that has to check who may. */
public final class PropertyKeys {
    /** A statement often calls once a row. */
    private static volatile Known latest = new Known(new WeakReference<>(null), List.of());

    private record Known(WeakReference<Grammar> grammar, List<String> keys) {}

    private PropertyKeys() {}

    /** The caller must hold the grammar. */
    public static List<String> of(Grammar grammar) {
        Known known = latest;
        if (!known.grammar().refersTo(grammar)) {
            known = new Known(
                    new WeakReference<>(grammar), new Reply(Native.propertyKeys(grammar.handle())).nextStrings());
            latest = known;
        }
        return known.keys();
    }
}
