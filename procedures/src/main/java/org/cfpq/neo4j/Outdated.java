package org.cfpq.neo4j;

import org.neo4j.kernel.api.exceptions.Status;

/** Another transaction has deleted a part of a result. Its status tells drivers to run the transaction again. */
final class Outdated extends RuntimeException implements Status.HasStatus {
    private static final long serialVersionUID = 1;

    Outdated() {
        super("a part of the result was deleted meanwhile; run the query again");
    }

    @Override
    public Status status() {
        return Status.Transaction.Outdated;
    }
}
