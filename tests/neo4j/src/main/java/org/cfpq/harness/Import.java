package org.cfpq.harness;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Fills a home's database with {@code neo4j-admin database import}. Values must need no CSV quoting. */
public final class Import {
    /** Writes a graph into an import. */
    @FunctionalInterface
    public interface Source {
        void write(Import into) throws IOException;
    }

    private final PrintWriter nodes;
    private final PrintWriter relationships;

    private Import(PrintWriter nodes, PrintWriter relationships) {
        this.nodes = nodes;
        this.relationships = relationships;
    }

    /** The columns name the properties as an import header does: {@code id:long,name}. */
    public static void into(Home home, String nodeColumns, String relationshipColumns, Source source)
            throws IOException, InterruptedException {
        Path nodeFile = home.root().resolve("nodes.csv");
        Path relationshipFile = home.root().resolve("relationships.csv");
        try (PrintWriter nodes = new PrintWriter(Files.newBufferedWriter(nodeFile));
                PrintWriter relationships = new PrintWriter(Files.newBufferedWriter(relationshipFile))) {
            nodes.println(":ID,:LABEL," + nodeColumns);
            relationships.println(
                    ":START_ID,:END_ID,:TYPE" + (relationshipColumns.isEmpty() ? "" : "," + relationshipColumns));
            source.write(new Import(nodes, relationships));
        }
        admin(
                home,
                List.of(
                        "database",
                        "import",
                        "full",
                        "--id-type=integer",
                        "--overwrite-destination",
                        "--nodes=" + nodeFile,
                        "--relationships=" + relationshipFile));
        Files.delete(nodeFile);
        Files.delete(relationshipFile);
    }

    /** Runs {@code neo4j-admin} on a home. */
    public static void admin(Home home, List<String> arguments) throws IOException, InterruptedException {
        List<String> command = Release.OLDEST.java(home, Server.SHORT_LIVED);
        command.add("org.neo4j.cli.AdminTool");
        command.addAll(arguments);
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(home.root().toFile()).redirectErrorStream(true);
        Path settings = home.writeSettings(Release.OLDEST);
        builder.environment().put("NEO4J_HOME", home.root().toString());
        builder.environment().put("NEO4J_CONF", settings.getParent().toString());
        Process process = builder.start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        if (process.waitFor() != 0) {
            throw new IOException("neo4j-admin " + arguments + " failed:\n" + output);
        }
    }

    /** The key only joins relationships to nodes. An empty string leaves a property out. */
    public void node(long key, String label, Object... properties) {
        line(nodes, key + "," + label, properties);
    }

    public void relationship(long tail, long head, String type, Object... properties) {
        line(relationships, tail + "," + head + "," + type, properties);
    }

    private static void line(PrintWriter file, String start, Object[] properties) {
        StringBuilder line = new StringBuilder(start);
        for (Object property : properties) {
            line.append(',').append(property);
        }
        file.println(line);
    }
}
