package org.cfpq.spark;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/** Keeps the latest round in Spark's cache, lets go of the earlier ones, and now and then cuts their lineage. */
final class Lineage {
    /** A lost partition is made again from about so many rounds back, and every task carries their closures. */
    private static final int ROUNDS_A_CHECKPOINT = 16;

    private final SparkContext spark;
    private final boolean hasDirectory;
    private final List<JavaRDD<?>> cached = new ArrayList<>();
    private JavaRDD<?> checkpoint;
    private int roundsSince;
    private boolean isCutting;

    Lineage(SparkContext spark) {
        this.spark = spark;
        hasDirectory = spark.getCheckpointDir().isDefined();
    }

    /** Before the job that runs it. Only the last round of a job can be a checkpoint. */
    void add(JavaRDD<?> round, boolean isLast) {
        isCutting = ++roundsSince >= ROUNDS_A_CHECKPOINT && isLast;
        boolean needsCopy = isCutting && !hasDirectory && !spark.isLocal();
        round.persist(needsCopy ? StorageLevel.DISK_ONLY_2() : StorageLevel.MEMORY_AND_DISK());
        cached.add(round);
        if (isCutting && hasDirectory) {
            round.checkpoint();
        } else if (isCutting) {
            round.rdd().localCheckpoint();
        }
    }

    /** After that job. */
    void settle() {
        JavaRDD<?> last = cached.remove(cached.size() - 1);
        cached.forEach(round -> round.unpersist(false));
        cached.clear();
        if (isCutting) {
            dropCheckpoint();
            checkpoint = last;
            roundsSince = 0;
        } else {
            cached.add(last);
        }
    }

    /** After a failure. */
    void abandon() {
        cached.forEach(round -> round.unpersist(false));
        dropCheckpoint();
    }

    private void dropCheckpoint() {
        if (checkpoint == null) {
            return;
        }
        checkpoint.unpersist(false);
        if (checkpoint.getCheckpointFile().isPresent()) {
            Path files = new Path(checkpoint.getCheckpointFile().get());
            try {
                files.getFileSystem(spark.hadoopConfiguration()).delete(files, true);
            } catch (IOException e) {
                Query.LOG.warn("cfpq: cannot delete the old checkpoint {}", files, e);
            }
        }
    }
}
