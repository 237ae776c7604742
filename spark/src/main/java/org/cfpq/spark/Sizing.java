package org.cfpq.spark;

import org.apache.spark.SparkConf;
import org.apache.spark.network.util.JavaUtils;
import org.apache.spark.sql.SparkSession;
import org.cfpq.bridge.CfpqException;

/** The memory that a query may use, and what follows from that for a graph of some size. */
final class Sizing {
    static final String TASK_MEMORY = "spark.cfpq.task.memory";

    private static final long MIB = 1 << 20;

    /** What an edge takes while the engine sorts it into two relations, with room for a search. */
    private static final long NATIVE_BYTES_A_ROW = 128;

    /** A partition also holds its descriptors, and the answer's size is unknown. */
    private static final long PARTITION_BYTES_A_ROW = 1024;

    /** Joining and indexing the tables takes some times their size, and Spark needs the rest of a heap. */
    private static final int HEAP_SHARE = 8;

    /** Blocks of ids for each partition: enough to even out their sizes, and few enough to keep neighbours together. */
    private static final int BLOCKS = 32;

    private static final int MOST_SHIFT = 10;

    final long taskBytes;
    private final SparkSession spark;

    Sizing(SparkSession spark) {
        this.spark = spark;
        String given = spark.conf().get(TASK_MEMORY, (String) null);
        try {
            taskBytes = given == null ? shareOfOverhead() : JavaUtils.byteStringAsBytes(given);
        } catch (IllegalArgumentException e) {
            throw new CfpqException(TASK_MEMORY + " must be a size such as 512m or 2g, but is `" + given + "`");
        }
    }

    boolean fitsOneExecutor(Survey graph) {
        long heap = Runtime.getRuntime().maxMemory();
        heap = spark.sparkContext().isLocal() ? heap : Math.min(heap, executorHeap());
        long results = conf().getSizeAsBytes("spark.driver.maxResultSize", "1g");
        return graph.rows <= taskBytes / NATIVE_BYTES_A_ROW
                && graph.bytes <= heap / HEAP_SHARE
                && (results == 0 || graph.bytes <= results / 2);
    }

    int cores() {
        return spark.sparkContext().defaultParallelism();
    }

    int partitions(Survey graph) {
        long bytes = Math.max(graph.rows * PARTITION_BYTES_A_ROW, graph.bytes * HEAP_SHARE);
        long needed = bytes / Math.max(MIB, Math.min(taskBytes, executorHeap())) + 1;
        return (int) Math.min(Options.MOST_PARTITIONS, Math.max(cores(), needed));
    }

    /** How many low bits of an id do not matter to its owner. */
    static int shift(Survey graph, int partitions) {
        long block = Math.min(graph.rows, graph.greatestId - graph.leastId) / BLOCKS / partitions;
        return Math.min(MOST_SHIFT, Long.SIZE - 1 - Long.numberOfLeadingZeros(Math.max(1, block)));
    }

    /** A container is killed if its native memory passes the overhead. Without executors there is no container. */
    private long shareOfOverhead() {
        if (spark.sparkContext().isLocal()) {
            return 1024 * MIB;
        }
        double factor = conf().getDouble("spark.executor.memoryOverheadFactor", 0.1);
        long least = conf().getSizeAsMb("spark.executor.minMemoryOverhead", "384m");
        long usual = Math.max(least, (long) (factor * (double) executorHeap()) / MIB);
        int tasks = conf().getInt("spark.executor.cores", 1) / Math.max(1, conf().getInt("spark.task.cpus", 1));
        return MIB * conf().getSizeAsMb("spark.executor.memoryOverhead", usual + "m") / Math.max(1, tasks);
    }

    private long executorHeap() {
        return MIB * conf().getSizeAsMb("spark.executor.memory", "1g");
    }

    private SparkConf conf() {
        return spark.sparkContext().getConf();
    }
}
