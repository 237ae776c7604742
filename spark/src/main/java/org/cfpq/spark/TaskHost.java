package org.cfpq.spark;

import org.apache.spark.TaskContext;
import org.apache.spark.TaskKilledException;
import org.cfpq.bridge.Host;

/** Holds a search to its task's memory, and stops it when the task is killed. On the driver it does neither. */
final class TaskHost implements Host {
    private final TaskContext task = TaskContext.get();
    private final Limit limit;
    private long bytes;
    private long peak;

    TaskHost() {
        limit = null;
    }

    /** The error names {@code otherwise} as a second remedy. */
    TaskHost(Job job, String otherwise) {
        limit = new Limit(job.taskBytes(), Sizing.TASK_MEMORY + ", or " + otherwise + ",");
    }

    @Override
    public void checkStop() {
        if (task != null && task.isInterrupted()) {
            throw new TaskKilledException("the task was killed");
        }
    }

    @Override
    public void book(long change) {
        bytes += change;
        peak = Math.max(peak, bytes);
    }

    @Override
    public Limit limit() {
        return limit;
    }

    long peak() {
        return peak;
    }
}
