package org.cfpq.spark;

import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.util.TaskCompletionListener;
import org.cfpq.bridge.Pairs;
import org.cfpq.bridge.Question;

/** Every executor gets the whole graph, and each task streams the pairs of a stretch of the seeds. */
final class BroadcastMode {
    private BroadcastMode() {}

    static JavaRDD<InternalRow> solve(Job job, JavaRDD<Table> tables, Sides sides, int tasks) {
        JavaSparkContext spark = JavaSparkContext.fromSparkContext(tables.context());
        LocalGraph whole = new LocalGraph(tables.collect(), 0, id -> true);
        Query.LOG.info("cfpq: broadcast {} bytes to {} tasks", whole.bytes(), tasks);
        Broadcast<LocalGraph> graph = spark.broadcast(whole);
        return spark.parallelize(IntStream.range(0, tasks).boxed().toList(), tasks)
                .flatMap(task -> pairs(job, graph.value(), sides, task, tasks));
    }

    private static Iterator<InternalRow> pairs(Job job, LocalGraph graph, Sides sides, int task, int tasks) {
        long[] all = sides.seeds(graph);
        // Neighbours by id tend to share their calls.
        long[] seeds = Arrays.copyOfRange(
                all, (int) ((long) all.length * task / tasks), (int) (all.length * (task + 1L) / tasks));
        if (seeds.length == 0) {
            return Collections.emptyIterator();
        }
        long[] goals = sides.goals(graph);
        TaskHost host = new TaskHost(job, "set the option `mode` to partitioned");
        Question question =
                sides.isBackward() ? job.ask(graph, goals, seeds, host) : job.ask(graph, seeds, goals, host);
        Pairs pairs;
        try {
            pairs = new Pairs(question);
        } finally {
            question.grammar().close();
        }
        TaskContext.get().addTaskCompletionListener((TaskCompletionListener) ended -> pairs.close());
        return new PairRows() {
            @Override
            boolean advance() {
                boolean hasPair = pairs.next();
                first = pairs.first();
                second = pairs.second();
                return hasPair;
            }
        };
    }
}
