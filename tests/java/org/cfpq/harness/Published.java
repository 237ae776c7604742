package org.cfpq.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;

/** A row of cases.tsv: a real graph, a grammar, the starts whose id is a multiple of {@code step}, and the answer. */
public record Published(String graph, String query, long step, long pairs, long digest) {
    public static List<Published> all() throws IOException {
        return Files.readAllLines(Data.path("cases.tsv")).stream()
                .skip(1)
                .map(line -> line.split("\t", -1))
                .map(cells -> new Published(
                        cells[0],
                        cells[1],
                        Long.parseLong(cells[2]),
                        Long.parseLong(cells[3]),
                        Long.parseUnsignedLong(cells[4])))
                .toList();
    }

    /** What one start adds to the digest, which is linear in the ends, so that a database can add those up. */
    public static long digest(long start, long ends, long sumOfEnds) {
        return (1_000_003 * start + 7) * (998_244_353 * sumOfEnds + 11 * ends);
    }

    public boolean isQuick() {
        return pairs <= 400_000 && Data.graphFile(graph).toFile().length() < 3 << 20;
    }
}
