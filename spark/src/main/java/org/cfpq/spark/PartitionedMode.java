package org.cfpq.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.storage.StorageLevel;
import org.cfpq.bridge.CfpqException;
import org.cfpq.bridge.Grammar;
import org.cfpq.bridge.Partition;
import org.cfpq.bridge.Usage;
import scala.Tuple2;

/**
 * Each partition has the edges and the calls of some vertices. A round is one stage: it reads the last round and the mail
 * that Spark has shuffled, and nothing else, so Spark can run any task again.
 */
record PartitionedMode(Job job, Sides sides, int count, int shift) implements Serializable {
    /** While little is sent, a job runs up to so many rounds, which spares the stage that only counts the mail. */
    private static final int MOST_ROUNDS_A_JOB = 8;

    private static final long LITTLE_MAIL = 1 << 20;

    /** Throws if the engine cannot solve that grammar in partitions, which a round without seeds shows. */
    static void check(Grammar grammar, String remedy) {
        try {
            new Partition(0, 1, 0)
                    .run(
                            Job.question(grammar, new long[0], null, new Catalog(Set::of), new TaskHost()),
                            Collections.emptyIterator(),
                            null);
        } catch (CfpqException e) {
            throw new CfpqException(e.getMessage() + "; " + remedy);
        }
    }

    RDD<InternalRow> solve(JavaRDD<Table> tables, Usage usage) {
        JavaRDD<LocalGraph> graph = spread(tables, usage).persist(StorageLevel.MEMORY_AND_DISK());
        Lineage lineage = new Lineage(tables.context());
        boolean isSolved = false;
        try {
            JavaRDD<Round> last = runRounds(graph, lineage);
            isSolved = true;
            return beside(last, graph)
                    .<InternalRow>flatMap(
                            both -> new PairRows(both._1().facts, sides.seeds(both._2()), sides.isBackward()))
                    .rdd();
        } finally {
            if (!isSolved) {
                lineage.abandon();
                graph.unpersist(false);
            }
        }
    }

    private JavaRDD<Round> runRounds(JavaRDD<LocalGraph> graph, Lineage lineage) {
        JavaRDD<Round> last = null;
        int number = 0;
        for (int rounds = 1; ; ) {
            for (int left = rounds; left > 0; left--) {
                last = next(last, ++number, graph);
                lineage.add(last, left == 1);
            }
            Round.Tally tally = last.map(round -> round.tally).reduce(Round.Tally::plus);
            lineage.settle();
            if (tally.sentNow == 0) {
                Query.LOG.info(
                        "cfpq: {} partitions, {} rounds, {} bytes shuffled; a partition held at most {} bytes of native"
                                + " memory and {} of the heap",
                        count,
                        tally.round,
                        tally.sentInAll,
                        tally.nativeBytes,
                        tally.heapBytes);
                return last;
            }
            rounds = tally.sentNow <= LITTLE_MAIL * count ? Math.min(MOST_ROUNDS_A_JOB, 1 + number / 2) : 1;
        }
    }

    private JavaRDD<Round> next(JavaRDD<Round> last, int number, JavaRDD<LocalGraph> graph) {
        if (last == null) {
            return graph.map(part ->
                    new Round().next(number, job, sides, own(part.partition), part, Collections.emptyIterator()));
        }
        JavaRDD<byte[]> mail = last.flatMapToPair(round -> round.mail.iterator())
                .partitionBy(new HashPartitioner(count))
                .values();
        return beside(last, graph).zipPartitions(mail, (state, received) -> {
            Tuple2<Round, LocalGraph> both = state.next();
            return one(both._1().next(number, job, sides, own(both._2().partition), both._2(), received));
        });
    }

    private static JavaRDD<Tuple2<Round, LocalGraph>> beside(JavaRDD<Round> last, JavaRDD<LocalGraph> graph) {
        return last.zipPartitions(graph, (round, part) -> one(new Tuple2<>(only(round), only(part))));
    }

    /** An edge goes to the owner of each end from which the search may walk it. */
    private JavaRDD<LocalGraph> spread(JavaRDD<Table> tables, Usage usage) {
        Set<String> fromTail = sides.isBackward() ? usage.backward() : usage.forward();
        Set<String> fromHead = sides.isBackward() ? usage.forward() : usage.backward();
        return tables.flatMapToPair(table -> split(table, fromTail, fromHead))
                .partitionBy(new HashPartitioner(count))
                .values()
                .mapPartitionsWithIndex(
                        (number, parts) -> {
                            List<Table> all = new ArrayList<>();
                            parts.forEachRemaining(all::add);
                            return one(new LocalGraph(all, number, own(number)::owns));
                        },
                        false);
    }

    private Iterator<Tuple2<Integer, Table>> split(Table table, Set<String> fromTail, Set<String> fromHead) {
        Map<Integer, Table.Builder> parts = new HashMap<>();
        for (int row = 0; row < table.size; row++) {
            int first = Partition.owner(table.ids[0][row], count, shift);
            int second = -1;
            if (table.kind == Table.Kind.EDGES) {
                String type = (String) table.cell(0, row);
                first = fromTail == null || fromTail.contains(type) ? first : -1;
                second = fromHead == null || fromHead.contains(type)
                        ? Partition.owner(table.ids[1][row], count, shift)
                        : -1;
            }
            if (first >= 0) {
                parts.computeIfAbsent(first, owner -> table.newBuilder()).add(table, row);
            }
            if (second >= 0 && second != first) {
                parts.computeIfAbsent(second, owner -> table.newBuilder()).add(table, row);
            }
        }
        return parts.entrySet().stream()
                .map(part -> new Tuple2<>(part.getKey(), part.getValue().build()))
                .iterator();
    }

    private Partition own(int number) {
        return new Partition(number, count, shift);
    }

    private static <T> Iterator<T> one(T item) {
        return List.of(item).iterator();
    }

    /** Spark unlocks a cached block once it has been read to its end. */
    private static <T> T only(Iterator<T> items) {
        T item = items.next();
        items.forEachRemaining(more -> {
            throw new IllegalStateException("a partition has two items");
        });
        return item;
    }
}
