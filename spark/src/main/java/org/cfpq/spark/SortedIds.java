package org.cfpq.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongPredicate;

/** Distinct ids that are not negative, in order, with a directory that finds one's rank in a probe or two. */
final class SortedIds implements Serializable {
    private static final long serialVersionUID = 1L;

    final long[] ids;
    private final int shift;

    /** Where the ids begin whose distance from the least has these high bits. */
    private final int[] directory;

    /** Those in any column of the tables, of which some may be null. */
    SortedIds(List<Table> tables, LongPredicate isWanted) {
        long[] all = tables.stream()
                .filter(table -> table != null)
                .flatMap(table -> Arrays.stream(table.ids))
                .flatMapToLong(Arrays::stream)
                .filter(isWanted)
                .toArray();
        ids = distinct(all);
        int count = ids.length;
        long span = count == 0 ? 0 : ids[count - 1] - ids[0];
        shift = Long.SIZE - Long.numberOfLeadingZeros(span / Math.max(1, count));
        directory = new int[(int) (span >>> shift) + 2];
        for (long id : ids) {
            directory[(int) ((id - ids[0]) >>> shift) + 1]++;
        }
        for (int at = 1; at < directory.length; at++) {
            directory[at] += directory[at - 1];
        }
    }

    /** Sorts them in place too. */
    static long[] distinct(long[] all) {
        Arrays.sort(all);
        int count = 0;
        for (long id : all) {
            if (count == 0 || all[count - 1] != id) {
                all[count++] = id;
            }
        }
        return Arrays.copyOf(all, count);
    }

    /** Negative if it is not among them. */
    int rank(long id) {
        if (ids.length == 0 || id < ids[0] || id > ids[ids.length - 1]) {
            return -1;
        }
        int bucket = (int) ((id - ids[0]) >>> shift);
        return Arrays.binarySearch(ids, directory[bucket], directory[bucket + 1], id);
    }
}
