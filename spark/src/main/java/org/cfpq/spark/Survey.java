package org.cfpq.spark;

import java.io.Serializable;

/** What some tables hold. It is a class since Kryo cannot write records. */
final class Survey implements Serializable {
    private static final long serialVersionUID = 1L;

    long rows;
    long bytes;
    long sources;
    long targets;
    long leastId = Long.MAX_VALUE;
    long greatestId;

    static Survey of(Table table) {
        Survey survey = new Survey();
        for (long[] column : table.ids) {
            for (long id : column) {
                survey.leastId = Math.min(survey.leastId, id);
                survey.greatestId = Math.max(survey.greatestId, id);
            }
        }
        survey.rows = table.size;
        survey.bytes = table.bytes();
        survey.sources = table.kind == Table.Kind.SOURCES ? table.size : 0;
        survey.targets = table.kind == Table.Kind.TARGETS ? table.size : 0;
        return survey;
    }

    /** Changes this one, as Spark's {@code fold} allows. */
    Survey add(Survey other) {
        rows += other.rows;
        bytes += other.bytes;
        sources += other.sources;
        targets += other.targets;
        leastId = Math.min(leastId, other.leastId);
        greatestId = Math.max(greatestId, other.greatestId);
        return this;
    }
}
