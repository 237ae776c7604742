package org.cfpq.neo4j;

import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.neo4j.exceptions.KernelException;
import org.neo4j.internal.kernel.api.IndexQueryConstraints;
import org.neo4j.internal.kernel.api.InternalIndexState;
import org.neo4j.internal.kernel.api.NodeLabelIndexCursor;
import org.neo4j.internal.kernel.api.Read;
import org.neo4j.internal.kernel.api.RelationshipTypeIndexCursor;
import org.neo4j.internal.kernel.api.TokenPredicate;
import org.neo4j.internal.kernel.api.TokenRead;
import org.neo4j.internal.kernel.api.TokenReadSession;
import org.neo4j.internal.schema.IndexDescriptor;
import org.neo4j.internal.schema.SchemaDescriptor;
import org.neo4j.internal.schema.SchemaDescriptors;
import org.neo4j.kernel.api.KernelTransaction;

/** Scans by label and by type, and what the count store says that they would cost. */
final class KernelIndexes {
    /** What a token lookup gives for an unknown name, and what a count takes for "any". */
    static final int NO_TOKEN = -1;

    /** Reading a relationship through the type index costs about as much as passing over so many in the store. */
    private static final int INDEX_COST = 2;

    private final KernelTransaction transaction;
    private final Read read;
    private final TokenRead tokens;
    private final boolean mayUseIndexes;

    KernelIndexes(KernelTransaction transaction, boolean mayUseIndexes) {
        this.transaction = transaction;
        this.mayUseIndexes = mayUseIndexes;
        read = transaction.dataRead();
        tokens = transaction.tokenRead();
    }

    long nodeScanSize(List<String> labels) {
        return labels.isEmpty() || lookupIndex(SchemaDescriptors.ANY_TOKEN_NODE_SCHEMA_DESCRIPTOR) == null
                ? read.estimateCountsForNode(NO_TOKEN)
                : storedNodes(rarest(labels));
    }

    /** Null is every type. */
    long edgeScanSize(int[] types) {
        boolean selective = types != null
                && (types.length == 0
                        || lookupIndex(SchemaDescriptors.ANY_TOKEN_RELATIONSHIP_SCHEMA_DESCRIPTOR) != null);
        return selective ? storedEdges(types) : storedEdges(NO_TOKEN);
    }

    long storedNodes(String label) {
        int token = tokens.nodeLabel(label);
        return token == NO_TOKEN ? 0 : read.estimateCountsForNode(token);
    }

    long storedEdges(int... types) {
        long count = 0;
        for (int type : types) {
            count += read.estimateCountsForRelationships(NO_TOKEN, type, NO_TOKEN);
        }
        return count;
    }

    String rarest(List<String> labels) {
        String rarest = null;
        for (String label : labels) {
            rarest = rarest == null || storedNodes(label) < storedNodes(rarest) ? label : rarest;
        }
        return rarest;
    }

    private boolean indexPays(int[] types) {
        return INDEX_COST * storedEdges(types) < storedEdges(NO_TOKEN);
    }

    /** Null if the operator has dropped the index, or it is not ready. */
    private TokenReadSession lookupIndex(SchemaDescriptor schema) {
        if (!mayUseIndexes) {
            return null;
        }
        try {
            for (Iterator<IndexDescriptor> all = transaction.schemaRead().index(schema); all.hasNext(); ) {
                IndexDescriptor index = all.next();
                if (transaction.schemaRead().indexGetState(index) == InternalIndexState.ONLINE) {
                    return read.tokenReadSession(index);
                }
            }
            return null;
        } catch (KernelException droppedMeanwhile) {
            return null;
        }
    }

    /** Returns false, having visited nothing, if there is no index. */
    boolean scanLabel(String label, LongConsumer visitor) {
        if (tokens.nodeLabel(label) == NO_TOKEN) {
            return true;
        }
        TokenReadSession index = lookupIndex(SchemaDescriptors.ANY_TOKEN_NODE_SCHEMA_DESCRIPTOR);
        if (index == null) {
            return false;
        }
        try (NodeLabelIndexCursor found = transaction
                .cursors()
                .allocateNodeLabelIndexCursor(transaction.cursorContext(), transaction.memoryTracker())) {
            TokenPredicate token = new TokenPredicate(tokens.nodeLabel(label));
            read.nodeLabelScan(index, found, IndexQueryConstraints.unconstrained(), token, transaction.cursorContext());
            while (found.next()) {
                visitor.accept(found.nodeReference());
            }
            return true;
        } catch (KernelException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Likewise, and also if the index would be the slower way. Null is every type. */
    boolean scanTypes(int[] types, Consumer<RelationshipTypeIndexCursor> visitor) {
        if (types == null || types.length == 0 || !indexPays(types)) {
            return types != null && types.length == 0;
        }
        TokenReadSession index = lookupIndex(SchemaDescriptors.ANY_TOKEN_RELATIONSHIP_SCHEMA_DESCRIPTOR);
        if (index == null) {
            return false;
        }
        try (RelationshipTypeIndexCursor found = transaction
                .cursors()
                .allocateRelationshipTypeIndexCursor(transaction.cursorContext(), transaction.memoryTracker())) {
            IndexQueryConstraints anyOrder = IndexQueryConstraints.unconstrained();
            for (int type : types) {
                read.relationshipTypeScan(
                        index, found, anyOrder, new TokenPredicate(type), transaction.cursorContext());
                while (found.next()) {
                    if (found.readFromStore()) {
                        visitor.accept(found);
                    }
                }
            }
            return true;
        } catch (KernelException e) {
            throw new IllegalStateException(e);
        }
    }
}
