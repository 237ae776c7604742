package org.cfpq.neo4j;

import java.lang.invoke.MethodHandle;
import java.util.List;
import java.util.stream.IntStream;
import org.neo4j.internal.kernel.api.TokenRead;
import org.neo4j.internal.kernel.api.security.AccessMode;
import org.neo4j.kernel.api.KernelTransaction;

/** Whether a transaction's user sees what every such user sees. Only then is anything shared, or read unchecked. */
final class KernelRights {
    /** What Neo4j takes for "any", and gives for a name that has no token. */
    private static final int ANY = -1;

    // 5.26 takes one key. Later releases take the labels or types, and the keys.
    private static final MethodHandle READS_NODES = Linkage.method(
            AccessMode.class, "allowsTraverseAndReadAllMatchingNodeProperties", "allowsReadPropertyAllLabels");
    private static final MethodHandle READS_RELATIONSHIPS = Linkage.method(
            AccessMode.class, "allowsTraverseAndReadAllMatchingRelProperties", "allowsReadPropertyAllRelTypes");

    private KernelRights() {}

    static boolean traversesEverything(KernelTransaction transaction) {
        AccessMode mode = transaction.securityContext().mode();
        return mode.allowsTraverseAllLabels() && mode.allowsTraverseAllRelTypes();
    }

    /** Whether the user may traverse everything, and read these properties wherever they are. */
    static boolean readsEverything(KernelTransaction transaction, List<String> keys) {
        if (keys.isEmpty() || !traversesEverything(transaction)) {
            return traversesEverything(transaction);
        }
        AccessMode mode = transaction.securityContext().mode();
        TokenRead tokens = transaction.tokenRead();
        int[] keyTokens = new int[keys.size()];
        for (int at = 0; at < keyTokens.length; at++) {
            keyTokens[at] = tokens.propertyKey(keys.get(at));
        }
        try {
            return allows(READS_NODES, mode, tokens.labelCount(), keyTokens)
                    && allows(READS_RELATIONSHIPS, mode, tokens.relationshipTypeCount(), keyTokens);
        } catch (Throwable e) {
            throw Linkage.unchecked(e);
        }
    }

    private static boolean allows(MethodHandle test, AccessMode mode, int tokenCount, int[] keys) throws Throwable {
        if (test.type().lastParameterType().isArray()) {
            return (boolean)
                    test.invokeExact(mode, IntStream.range(ANY, tokenCount).toArray(), keys);
        }
        for (int key : keys) {
            if (!(boolean) test.invokeExact(mode, key)) {
                return false;
            }
        }
        return true;
    }
}
