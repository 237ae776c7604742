package org.cfpq.spark;

import static org.apache.spark.sql.functions.col;

import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.StorageLevel;
import org.cfpq.bridge.Grammar;
import org.cfpq.bridge.Usage;
import org.cfpq.spark.Options.Mode;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One query, on the driver. Making it finds every fault that can be found without reading the edges. */
final class Query {
    static final Logger LOG = LoggerFactory.getLogger("org.cfpq.spark");

    private final Options options;
    private final Mode mode;
    private final int partitions;
    private final Map<String, Object> params;
    private final Sizing sizing;
    private final Inputs inputs;
    private final TaskHost host = new TaskHost();

    /** Null until the grammar's meaning depends on them. */
    private Set<String> types;

    Query(Options options) {
        this.options = options;
        options.require("grammar", "its text, such as S -> a S? ^a");
        mode = options.mode();
        partitions = options.partitions();
        params = options.params();
        sizing = new Sizing(options.spark);
        inputs = new Inputs(options);
        try (Grammar grammar = compile()) {
            grammar.warnings().forEach(warning -> LOG.warn("cfpq: {}", warning));
            if (mode == Mode.PARTITIONED) {
                PartitionedMode.check(grammar, "set the option `mode` to broadcast");
            }
            inputs.select(grammar.usage(new Catalog(Set::of), host));
        }
    }

    PairsTable table() {
        return new PairsTable(inputs.idType, this::solve);
    }

    private Grammar compile() {
        return Job.compile(options.text("grammar"), options.text("start"), params, new Catalog(this::types), host);
    }

    private Scan solve() {
        types = null;
        try (Grammar grammar = compile()) {
            Usage usage = grammar.usage(new Catalog(this::types), host);
            List<Input> selected = inputs.select(usage);
            if (!inputs.hasStringIds()) {
                Scan pairs = solve(grammar, usage, selected);
                if (pairs != null) {
                    return inputs.idType.equals(DataTypes.LongType) ? pairs : inTheirType(frame(pairs));
                }
            }
            Numbering numbering = new Numbering(selected);
            return inTheirType(numbering.restore(frame(solve(
                    grammar, usage, selected.stream().map(numbering::number).toList()))));
        }
    }

    /** Null if an id is negative. */
    private Scan solve(Grammar grammar, Usage usage, List<Input> selected) {
        JavaRDD<Table> tables =
                selected.stream().map(Input::pack).reduce(JavaRDD::union).orElseThrow();
        tables.persist(StorageLevel.MEMORY_AND_DISK());
        try {
            Survey survey = tables.map(Survey::of).fold(new Survey(), Survey::add);
            return survey.leastId < 0 ? null : solve(grammar, usage, selected, tables, survey);
        } finally {
            tables.unpersist(false);
        }
    }

    private Scan solve(Grammar grammar, Usage usage, List<Input> selected, JavaRDD<Table> tables, Survey survey) {
        Job job = new Job(
                options.text("grammar"),
                options.text("start"),
                params,
                types == null ? Set.of() : types,
                usage.edgeKeys(),
                usage.nodeKeys(),
                sizing.taskBytes);
        Sides sides = Sides.of(options.has("sources"), options.has("targets"), survey);
        if (mode == Mode.BROADCAST || (mode == Mode.AUTO && sizing.fitsOneExecutor(survey))) {
            return BroadcastMode.solve(job, tables, sides, partitions > 0 ? partitions : sizing.cores());
        }
        PartitionedMode.check(
                grammar,
                "the graph seems too large to broadcast; raise " + Sizing.TASK_MEMORY
                        + ", or set the option `mode` to broadcast");
        int count = partitions > 0 ? partitions : sizing.partitions(survey);
        Scan pairs = new RowScan(
                DataTypes.LongType,
                new PartitionedMode(job, sides, count, Sizing.shift(survey, count)).solve(tables, usage));
        Table.Kind goals = sides.isBackward() ? Table.Kind.SOURCES : Table.Kind.TARGETS;
        for (Input input : selected) {
            if (input.kind() == goals) {
                String end = sides.isBackward() ? "first" : "second";
                return new RowScan(
                        DataTypes.LongType, frame(pairs).join(input.frame(), col(end).equalTo(col("c0")), "left_semi"));
            }
        }
        return pairs;
    }

    private Dataset<Row> frame(Scan pairs) {
        return CfpqSource.read(options.spark, new PairsTable(DataTypes.LongType, () -> pairs));
    }

    private Scan inTheirType(Dataset<Row> pairs) {
        return new RowScan(
                inputs.idType,
                pairs.select(col("first").cast(inputs.idType), col("second").cast(inputs.idType)));
    }

    private Set<String> types() {
        if (types == null) {
            JavaRDD<InternalRow> rows = inputs.types().queryExecution().toRdd().toJavaRDD();
            types = new TreeSet<>();
            rows.mapPartitions(some -> {
                        Set<String> seen = new HashSet<>();
                        some.forEachRemaining(row -> seen.add(row.isNullAt(0) ? null : row.getString(0)));
                        seen.remove(null);
                        return Collections.singleton(seen).iterator();
                    })
                    .collect()
                    .forEach(types::addAll);
        }
        return types;
    }
}
