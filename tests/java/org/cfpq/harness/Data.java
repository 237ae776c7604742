package org.cfpq.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The published graphs, queries and counts, which are not part of the repository. */
public final class Data {
    private static final Path ROOT = Path.of(System.getenv().getOrDefault("CFPQ_DATA", "../shared/data"));

    public static final String ABSENT = "there is no data in " + ROOT + "; set CFPQ_DATA";

    private Data() {}

    public static boolean isPresent() {
        return Files.isRegularFile(path("cases.tsv"));
    }

    public static Path path(String name) {
        return ROOT.resolve(name).toAbsolutePath();
    }

    public static Path graphFile(String graph) {
        return path("graphs/" + graph + ".txt");
    }

    public static Path queryFile(String query) {
        return path("queries/" + query + ".cfg");
    }

    public static String query(String query) throws IOException {
        return Files.readString(queryFile(query));
    }

    public static List<Edge> edges(String graph) throws IOException {
        try (Stream<String> lines = Files.lines(graphFile(graph))) {
            return lines.map(line -> line.split(" ", -1))
                    .map(cells -> new Edge(Long.parseLong(cells[0]), cells[2].intern(), Long.parseLong(cells[1])))
                    .toList();
        }
    }
}
