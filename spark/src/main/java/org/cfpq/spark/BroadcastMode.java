package org.cfpq.spark;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.connector.read.Batch;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReader;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.cfpq.bridge.Pairs;
import org.cfpq.bridge.Question;

/** Every executor gets the whole graph, and each task streams the pairs of a stretch of the seeds. */
record BroadcastMode(Job job, Sides sides, Broadcast<LocalGraph> graph, int tasks)
        implements Scan, Batch, PartitionReaderFactory {

    private record Task(int number) implements InputPartition {}

    static Scan solve(Job job, JavaRDD<Table> tables, Sides sides, int tasks) {
        LocalGraph whole = new LocalGraph(tables.collect(), 0, id -> true);
        Query.LOG.info("cfpq: broadcast {} bytes to {} tasks", whole.bytes(), tasks);
        return new BroadcastMode(
                job, sides, JavaSparkContext.fromSparkContext(tables.context()).broadcast(whole), tasks);
    }

    @Override
    public StructType readSchema() {
        return PairsTable.schema(DataTypes.LongType);
    }

    @Override
    public String description() {
        return "cfpq, broadcast";
    }

    @Override
    public Batch toBatch() {
        return this;
    }

    @Override
    public InputPartition[] planInputPartitions() {
        return IntStream.range(0, tasks).mapToObj(Task::new).toArray(InputPartition[]::new);
    }

    @Override
    public PartitionReaderFactory createReaderFactory() {
        return this;
    }

    /** A row at a time, Spark would take several times as long as the search. */
    @Override
    public boolean supportColumnarReads(InputPartition partition) {
        return true;
    }

    @Override
    public PartitionReader<InternalRow> createReader(InputPartition partition) {
        throw new UnsupportedOperationException("the pairs come in columns");
    }

    @Override
    public PartitionReader<ColumnarBatch> createColumnarReader(InputPartition partition) {
        LocalGraph whole = graph.value();
        long[] all = sides.seeds(whole);
        long task = ((Task) partition).number;
        // Neighbours by id tend to share their calls.
        long[] seeds =
                Arrays.copyOfRange(all, (int) (all.length * task / tasks), (int) (all.length * (task + 1) / tasks));
        long[] goals = sides.goals(whole);
        TaskHost host = new TaskHost(job, "set the option `mode` to partitioned");
        Question question =
                sides.isBackward() ? job.ask(whole, goals, seeds, host) : job.ask(whole, seeds, goals, host);
        try {
            return new PairColumns(new Pairs(question));
        } finally {
            question.grammar().close();
        }
    }
}
