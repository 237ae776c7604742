package org.cfpq.spark;

import java.util.Set;
import java.util.function.Supplier;
import org.apache.spark.sql.connector.catalog.SupportsRead;
import org.apache.spark.sql.connector.catalog.TableCapability;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.connector.read.ScanBuilder;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.util.CaseInsensitiveStringMap;

/** Pairs as a table. They are asked for when Spark first plans a query on it, and never again. */
final class PairsTable implements SupportsRead {
    final StructType schema;
    private final Supplier<Scan> solve;
    private Scan scan;

    PairsTable(DataType idType, Supplier<Scan> solve) {
        this.solve = solve;
        schema = schema(idType);
    }

    static StructType schema(DataType idType) {
        return new StructType().add("first", idType, false).add("second", idType, false);
    }

    @Override
    public String name() {
        return "cfpq";
    }

    @Override
    @SuppressWarnings("deprecation") // What replaces it falls back on this, in every release.
    public StructType schema() {
        return schema;
    }

    @Override
    public Set<TableCapability> capabilities() {
        return Set.of(TableCapability.BATCH_READ);
    }

    @Override
    public ScanBuilder newScanBuilder(CaseInsensitiveStringMap options) {
        return this::scan;
    }

    private synchronized Scan scan() {
        scan = scan != null ? scan : solve.get();
        return scan;
    }
}
