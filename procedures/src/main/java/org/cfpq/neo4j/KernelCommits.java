package org.cfpq.neo4j;

import java.lang.invoke.MethodHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.IntConsumer;
import org.cfpq.bridge.CommitLog;
import org.cfpq.bridge.Touch;
import org.cfpq.bridge.Touch.What;
import org.eclipse.collections.api.PrimitiveIterable;
import org.eclipse.collections.api.set.primitive.IntSet;
import org.eclipse.collections.api.set.primitive.LongSet;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.txstate.TxStateHolder;
import org.neo4j.kernel.internal.event.InternalTransactionEventListener;
import org.neo4j.storageengine.api.StorageProperty;
import org.neo4j.storageengine.api.txstate.EntityState;
import org.neo4j.storageengine.api.txstate.NodeState;
import org.neo4j.storageengine.api.txstate.ReadableTransactionState;
import org.neo4j.storageengine.api.txstate.RelationshipState;
import org.neo4j.token.TokenHolders;
import org.neo4j.token.api.NamedToken;

/**
 * Reports a database's commits to its log. It reads no store, takes no lock and never throws.
 *
 * <p>It looks at the transaction's own state, after the commit. The {@link TransactionData} that listeners are shown
 * lacks what other listeners have written, and an ordinary listener hears nothing of new tokens and schema.
 */
final class KernelCommits implements InternalTransactionEventListener<KernelCommits.Committing> {
    // Later releases count a changed property as added, and keep labels as ints.
    private static final MethodHandle SET_PROPERTIES =
            Linkage.method(EntityState.class, "addedAndChangedProperties", "addedProperties");
    private static final MethodHandle LABELS = Linkage.method(NodeState.class, "labelDiffSets");
    private static final MethodHandle ADDED = Linkage.method(LABELS.type().returnType(), "getAdded");
    private static final MethodHandle REMOVED = Linkage.method(LABELS.type().returnType(), "getRemoved");

    private final CommitLog log;
    private final TokenHolders tokens;

    record Committing(KernelTransaction transaction, long begun) {}

    KernelCommits(CommitLog log, TokenHolders tokens) {
        this.log = log;
        this.tokens = tokens;
    }

    /** Later releases ask this, and then copy no old values for us. */
    public Set<?> transactionDataSelection() {
        return Set.of();
    }

    @Override
    public Committing beforeCommit(TransactionData data, KernelTransaction transaction, GraphDatabaseService database) {
        try {
            return data.isLast() ? new Committing(transaction, log.begin()) : null;
        } catch (RuntimeException | VirtualMachineError unreported) {
            return null;
        }
    }

    @Override
    public Committing beforeCommit(TransactionData data, Transaction transaction, GraphDatabaseService database) {
        return null;
    }

    @Override
    public void afterCommit(TransactionData data, Committing commit, GraphDatabaseService database) {
        if (commit == null) {
            return;
        }
        try {
            // Changes that cancel out take no id.
            long id = commit.transaction().getTransactionId();
            if (id > 0) {
                ReadableTransactionState state = ((TxStateHolder) commit.transaction()).txState();
                log.report(id, new Touches(state, log.hasOverlappedRead(commit.begun())).all());
            }
        } catch (Throwable unreported) {
            // Readers will miss its id, and trust nothing that they read before.
        } finally {
            log.end();
        }
    }

    @Override
    public void afterRollback(TransactionData data, Committing commit, GraphDatabaseService database) {
        if (commit != null) {
            log.end();
        }
    }

    /** Those of one transaction. */
    private final class Touches {
        private final ReadableTransactionState state;
        private final List<Touch> touches = new ArrayList<>();

        /**
         * A commit moves records about: it splits a node's relationships by type, and repacks properties. A read that it
         * overlaps may miss what was not changed at all, so then everything counts as touched on what it has changed.
         */
        private final boolean hasOverlappedRead;

        Touches(ReadableTransactionState state, boolean hasOverlappedRead) {
            this.state = state;
            this.hasOverlappedRead = hasOverlappedRead;
        }

        /** Null if they are too many, or some have gone out in an earlier chunk. */
        List<Touch> all() throws Throwable {
            LongSet deleted = state.addedAndRemovedNodes().getRemoved();
            LongSet created = state.addedAndRemovedNodes().getAdded();
            if (state.isMultiChunk() || (long) deleted.size() + created.size() >= CommitLog.CAPACITY) {
                return null;
            }
            deleted.forEach(node -> add(What.DELETED, node));
            if (deleted.notEmpty()) {
                addTypesOfDeletedEdges(deleted.min());
            }
            created.forEach(node -> add(What.CREATED, node));
            for (NodeState node : state.modifiedNodes()) {
                if (!hasRoom()) {
                    return null;
                }
                addNode(node, hasOverlappedRead && !created.contains(node.getId()));
            }
            for (RelationshipState relationship : state.modifiedRelationships()) {
                if (!hasRoom()) {
                    return null;
                } else if (!state.relationshipIsAddedInThisBatch(relationship.getId())) {
                    addProperties(relationship);
                }
            }
            return hasRoom() ? touches : null;
        }

        /** The state does not tell a deleted node's relationships, only which types have lost any. */
        private void addTypesOfDeletedEdges(long deletedNode) {
            if (state.addedAndRemovedRelationships().getRemoved().notEmpty()) {
                for (NamedToken type : tokens.relationshipTypeTokens().getAllTokens()) {
                    if (state.relationshipsWithTypeChanged(type.id())
                            .getRemoved()
                            .notEmpty()) {
                        add(What.edges(type.name()), deletedNode);
                    }
                }
            }
        }

        private void addNode(NodeState state, boolean isDisturbed) throws Throwable {
            long node = state.getId();
            int before = touches.size();
            Object labels = LABELS.invoke(state);
            IntConsumer label = token -> add(What.label(tokens.labelGetName(token)), node);
            forEachToken((PrimitiveIterable) ADDED.invoke(labels), label);
            forEachToken((PrimitiveIterable) REMOVED.invoke(labels), label);
            forEachKey(state, key -> add(What.nodeProperty(tokens.propertyKeyGetName(key)), node));
            if (isDisturbed && touches.size() > before) {
                add(What.nodeProperty(null), node);
            }
            before = touches.size();
            state.getAddedAndRemovedRelationshipTypes()
                    .forEach(type -> add(What.edges(tokens.relationshipTypeGetName(type)), node));
            if (isDisturbed && touches.size() > before) {
                add(What.edges(null), node);
            }
        }

        private void addProperties(RelationshipState state) throws Throwable {
            String type = tokens.relationshipTypeGetName(state.getType());
            forEachKey(state, key -> {
                What what = What.edgeProperty(type, hasOverlappedRead ? null : tokens.propertyKeyGetName(key));
                add(what, state.getStartNodeId());
                add(what, state.getEndNodeId());
            });
        }

        private void add(What what, long node) {
            touches.add(new Touch(what, node));
        }

        private boolean hasRoom() {
            return touches.size() < CommitLog.CAPACITY;
        }
    }

    private static void forEachKey(EntityState state, IntConsumer visitor) throws Throwable {
        if (state.hasPropertyChanges()) {
            for (Object property : (Iterable<?>) SET_PROPERTIES.invoke(state)) {
                visitor.accept(((StorageProperty) property).propertyKeyId());
            }
            state.removedProperties().forEach(visitor::accept);
        }
    }

    private static void forEachToken(PrimitiveIterable tokens, IntConsumer visitor) {
        if (tokens instanceof LongSet longs) {
            longs.forEach(token -> visitor.accept((int) token));
        } else {
            ((IntSet) tokens).forEach(visitor::accept);
        }
    }
}
