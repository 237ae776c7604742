package org.cfpq.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.cfpq.bridge.Partition;
import org.cfpq.bridge.Question;
import scala.Tuple2;

/** All that one partition has after a round. It holds no native memory, and never changes. */
final class Round implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The native memory that a search is allowed for what it is given. It needs about a tenth where that leads no further. */
    private static final int BYTES_A_SEED = 4096;

    private static final int BYTES_A_BYTE_OF_MAIL = 512;

    final FactLog facts;

    /** By the partition that it is for. */
    final ArrayList<Tuple2<Integer, byte[]>> mail;

    final Tally tally;

    /** A partition's figures, or those of all. It is a class since Kryo cannot write records. */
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

    /**
     * The round after this one, whose number that is. The first begins at the seeds.
     *
     * <p>A search holds natively every call that it comes to. So the seeds and the mail go to several in turn, each of which
     * finds what the last has stored.
     */
    Round next(int number, Job job, Sides sides, Partition partition, LocalGraph graph, Iterator<byte[]> received) {
        Round found = new Round();
        FactLog stored = facts;
        long[] seeds = number == 1 ? sides.seeds(graph) : new long[0];
        for (int sown = 0; sown < seeds.length || received.hasNext(); ) {
            int count = (int) Math.min(seeds.length - sown, 1 + job.taskBytes() / BYTES_A_SEED);
            long[] some = Arrays.copyOfRange(seeds, sown, sown + count);
            sown += count;
            TaskHost host = new TaskHost(job, "the option `partitions`");
            Question question =
                    sides.isBackward() ? job.ask(graph, null, some, host) : job.ask(graph, some, null, host);
            FactLog.Appender appender = stored.new Appender();
            try {
                partition.run(
                        question,
                        slice(received, job.taskBytes() / BYTES_A_BYTE_OF_MAIL),
                        found.collector(stored, appender));
            } finally {
                question.grammar().close();
            }
            stored = appender.finish();
            found.tally.round = number;
            found.tally.nativeBytes = Math.max(found.tally.nativeBytes, host.peak());
            found.tally.heapBytes = graph.bytes() + stored.bytes() + found.tally.sentNow;
        }
        Tally both = tally.plus(found.tally);
        both.sentNow = found.tally.sentNow;
        both.sentInAll += both.sentNow;
        return new Round(stored, found.mail, both);
    }

    /** The next parcels, up to the first that passes so many bytes. */
    private static Iterator<byte[]> slice(Iterator<byte[]> parcels, long bytes) {
        List<byte[]> slice = new ArrayList<>();
        for (long left = bytes; left >= 0 && parcels.hasNext(); left -= slice.get(slice.size() - 1).length) {
            slice.add(parcels.next());
        }
        return slice.iterator();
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
