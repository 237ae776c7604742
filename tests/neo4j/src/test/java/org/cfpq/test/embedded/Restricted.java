package org.cfpq.test.embedded;

import java.lang.reflect.Proxy;
import java.util.stream.IntStream;
import org.cfpq.harness.Cypher;
import org.cfpq.harness.Embedded;
import org.neo4j.graphdb.Transaction;
import org.neo4j.internal.kernel.api.connectioninfo.ClientConnectionInfo;
import org.neo4j.internal.kernel.api.security.AccessMode;
import org.neo4j.internal.kernel.api.security.AuthSubject;
import org.neo4j.internal.kernel.api.security.PermissionState;
import org.neo4j.internal.kernel.api.security.SecurityContext;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;

/** Users with fewer rights than all. Community has no roles. */
final class Restricted {
    private Restricted() {}

    /** Sees no {@code secret} relationship, {@code Hidden} node or {@code salary}. */
    static SecurityContext outsider(Embedded db, String name) {
        int type;
        int label;
        try (Transaction transaction = db.database().beginTx()) {
            var tokens = ((InternalTransaction) transaction).kernelTransaction().tokenRead();
            type = tokens.relationshipType("secret");
            label = tokens.nodeLabel("Hidden");
        }
        AccessMode rest = colleague(db, name).mode();
        return user(db, name, (AccessMode) Proxy.newProxyInstance(
                AccessMode.class.getClassLoader(),
                new Class<?>[] {AccessMode.class},
                (proxy, method, arguments) -> switch (method.getName()) {
                    case "allowsTraverseAllRelTypes", "allowsTraverseAllLabels", "allowsTraverseAllNodesWithLabel" ->
                        false;
                    case "allowsTraverseRelType" -> (int) arguments[0] != type && (int) arguments[0] >= 0;
                    case "disallowsTraverseRelType" -> (int) arguments[0] == type;
                    case "disallowsTraverseLabel" -> (int) arguments[0] == label;
                    case "allowsTraverseNode" ->
                        IntStream.of((int[]) arguments[0]).noneMatch(each -> each == label);
                    default -> method.invoke(rest, arguments);
                }));
    }

    /** Sees everything but {@code salary}. */
    static SecurityContext colleague(Embedded db, String name) {
        int key;
        try (Transaction transaction = db.database().beginTx()) {
            key = ((InternalTransaction) transaction)
                    .kernelTransaction()
                    .tokenRead()
                    .propertyKey("salary");
        }
        return user(db, name, (AccessMode) Proxy.newProxyInstance(
                AccessMode.class.getClassLoader(),
                new Class<?>[] {AccessMode.class},
                (proxy, method, arguments) -> switch (method.getName()) {
                    case "shouldBoostProcedure", "shouldBoostFunction" -> PermissionState.NOT_GRANTED;
                    case "allowsReadNodeProperty" -> (int) arguments[1] != key;
                    case "allowsReadPropertyAllLabels" -> (int) arguments[0] != key;
                    default -> method.invoke(AccessMode.Static.FULL, arguments);
                }));
    }

    static SecurityContext user(Embedded db, String name, AccessMode mode) {
        AuthSubject subject = (AuthSubject) Proxy.newProxyInstance(
                AuthSubject.class.getClassLoader(),
                new Class<?>[] {AuthSubject.class},
                (proxy, method, arguments) -> method.getReturnType() == String.class
                        ? name
                        : method.invoke(AuthSubject.AUTH_DISABLED, arguments));
        return new SecurityContext(
                subject,
                mode,
                ClientConnectionInfo.EMBEDDED_CONNECTION,
                db.database().databaseName());
    }

    /** Each statement is rolled back. */
    static Cypher as(Embedded db, SecurityContext user) {
        return (statement, parameters) -> {
            try (Transaction transaction = db.database().beginTransaction(KernelTransaction.Type.EXPLICIT, user)) {
                return Embedded.in(transaction).execute(statement, parameters);
            }
        };
    }
}
