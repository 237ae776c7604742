package org.cfpq.harness;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.neo4j.graphdb.Result;

/** {@code make demo}: the README's example in an embedded Neo4j. */
public final class Demo {
    private Demo() {}

    public static void main(String[] arguments) throws IOException {
        System.out.println("Starting an embedded Neo4j with dist/cfpq-neo4j.jar in its plugins folder.\n");
        try (Embedded neo4j = new Embedded(Home.temporary())) {
            System.out.print(show(neo4j));
        }
    }

    /** Loads the graph, asks the question, and tells what happened. */
    public static String show(Embedded neo4j) throws IOException {
        String graph = resource("demo-graph.cypher");
        neo4j.run(graph);
        String rows = neo4j.database().executeTransactionally(query(), Map.of(), Result::resultAsString);
        return graph + "\n" + query() + "\n" + rows;
    }

    public static String query() throws IOException {
        return resource("demo-query.cypher");
    }

    private static String resource(String name) throws IOException {
        try (InputStream text = Demo.class.getResourceAsStream(name)) {
            return new String(text.readAllBytes(), StandardCharsets.UTF_8);
        }
    }
}
