package org.cfpq.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.cfpq.bridge.Partition;
import org.cfpq.bridge.Question;
import scala.Tuple2;

/** All that one partition has after a round. It holds no native memory, and never changes. */
final class Round implements Serializable {
    private static final long serialVersionUID = 1L;

    final FactLog facts;

    /** By the partition that it is for. */
    final ArrayList<Tuple2<Integer, byte[]>> mail;

    final Tally tally;

    /** A partition's figures, or those of all. It is a class since Kryo cannot read records. */
    static final class Tally implements Serializable {
        private static final long serialVersionUID = 1L;

        /** The last one that had work, from 1. */
        int round;

        long sentNow;
        long sentInAll;

        /** The most that one partition has held in a round, natively and on the heap. */
        long nativeBytes;

        long heapBytes;

        Tally plus(Tally other) {
            Tally both = new Tally();
            both.round = Math.max(round, other.round);
            both.sentNow = sentNow + other.sentNow;
            both.sentInAll = sentInAll + other.sentInAll;
            both.nativeBytes = Math.max(nativeBytes, other.nativeBytes);
            both.heapBytes = Math.max(heapBytes, other.heapBytes);
            return both;
        }
    }

    Round() {
        this(FactLog.EMPTY, List.of(), new Tally());
    }

    private Round(FactLog facts, List<Tuple2<Integer, byte[]>> mail, Tally tally) {
        this.facts = facts;
        this.mail = new ArrayList<>(mail);
        this.tally = tally;
    }

    /** The round after this one, whose number that is. The first begins at the seeds. */
    Round next(int number, Job job, Sides sides, Partition partition, LocalGraph graph, Iterator<byte[]> received) {
        Round next = new Round();
        FactLog after = facts;
        if (number == 1 || received.hasNext()) {
            long[] seeds = number == 1 ? sides.seeds(graph) : new long[0];
            TaskHost host = new TaskHost(job, "the option `partitions`");
            Question question =
                    sides.isBackward() ? job.ask(graph, null, seeds, host) : job.ask(graph, seeds, null, host);
            FactLog.Appender appender = facts.new Appender();
            try {
                partition.run(question, received, next.collector(facts, appender));
            } finally {
                question.grammar().close();
            }
            after = appender.finish();
            next.tally.round = number;
            next.tally.nativeBytes = host.peak();
            next.tally.heapBytes = graph.bytes() + after.bytes() + next.tally.sentNow;
        }
        Tally both = tally.plus(next.tally);
        both.sentNow = next.tally.sentNow;
        both.sentInAll += both.sentNow;
        return new Round(after, next.mail, both);
    }

    private Partition.Store collector(FactLog before, FactLog.Appender appender) {
        return new Partition.Store() {
            @Override
            public byte[] read(long key) {
                return before.read(key);
            }

            @Override
            public void add(long key, byte[] found) {
                appender.add(key, found);
            }

            @Override
            public void send(int partition, byte[] parcel) {
                mail.add(new Tuple2<>(partition, parcel));
                tally.sentNow += parcel.length;
            }
        };
    }
}
