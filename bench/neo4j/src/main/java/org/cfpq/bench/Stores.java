package org.cfpq.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.cfpq.harness.Data;
import org.cfpq.harness.Edge;
import org.cfpq.harness.Embedded;
import org.cfpq.harness.Home;
import org.cfpq.harness.Import;

/** The benchmark's databases, one a graph. Each is imported once and kept; its nodes are {@code :V}, indexed by id. */
final class Stores {
    private static final Path FOLDER = Path.of(System.getenv().getOrDefault("CFPQ_STORES", "target/bench-stores"));

    private Stores() {}

    static Home published(String graph) throws IOException, InterruptedException {
        return home(graph, "id:long", "", into -> write(into, Data.edges(graph)));
    }

    /** With a stored {@code x_r} for each {@code x}, as the published plugin needs. */
    static Home withReverses(String graph) throws IOException, InterruptedException {
        return home(graph + "-reverses", "id:long", "", into -> {
            List<Edge> edges = Data.edges(graph);
            write(into, edges);
            edges.forEach(edge -> into.relationship(edge.head(), edge.tail(), edge.type() + "_r"));
        });
    }

    static void write(Import into, List<Edge> edges) {
        for (long vertex : Edge.vertices(edges)) {
            into.node(vertex, "V", vertex);
        }
        edges.forEach(edge -> into.relationship(edge.tail(), edge.head(), edge.type()));
    }

    static Home home(String name, String nodeColumns, String relationshipColumns, Import.Source source)
            throws IOException, InterruptedException {
        Home home = Home.at(FOLDER.resolve(name)).set("server.memory.pagecache.size", "1g");
        Path complete = home.root().resolve("complete");
        if (!Files.exists(complete)) {
            System.err.println("Importing " + name);
            Import.into(home, nodeColumns, relationshipColumns, source);
            try (Embedded db = new Embedded(home)) {
                db.run("CREATE CONSTRAINT FOR (n:V) REQUIRE n.id IS UNIQUE");
                db.run("CALL db.awaitIndexes()");
                db.run("CALL db.prepareForReplanning()");
            }
            Files.createFile(complete);
        }
        return home;
    }
}
