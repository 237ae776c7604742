package org.cfpq.neo4j;

import java.util.List;
import java.util.Map;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Path;
import org.neo4j.graphdb.Relationship;
import org.neo4j.procedure.Description;

/** The columns of each procedure. */
public final class Rows {
    private static final String FIRST = "The node where the path starts.";
    private static final String SECOND = "The node where the path ends.";

    private Rows() {}

    public record Pair(
            @Description(FIRST) Node first,
            @Description(SECOND) Node second) {}

    public record Count(
            @Description("The number of distinct pairs.") long count) {}

    public record MatchedPath(
            @Description(FIRST) Node first,
            @Description(SECOND) Node second,

            @Description("The path. It may use a relationship more than once.")
            Path path,

            @Description("For each checkpoint of the grammar, the nodes where the path passed it.")
            Map<String, Object> checkpoints,

            @Description("A derivation of the path if config.tree is true, else null.")
            Map<String, Object> tree) {}

    public record Subgraph(
            @Description("The nodes on some matching path.") List<Node> nodes,

            @Description("The relationships on some matching path.")
            List<Relationship> relationships) {}

    public record Forest(
            @Description("The forest's nodes, which are virtual.")
            List<Node> nodes,

            @Description("A virtual CHILD relationship from each of them to each of its children.")
            List<Relationship> relationships) {}

    public record Text(
            @Description("The forest in config.format: 'json', 'dot' or 'grammar'.")
            String text) {}

    public record Explanation(
            @Description("The recursive state machine, as text that is itself a grammar.")
            String rsm,

            @Description("The machine in Graphviz's DOT.") String dot,

            @Description("For each terminal: terminal, kind, types and edges.")
            List<Map<String, Object>> terminals,

            @Description("Rules that have no effect, and names that match nothing.")
            List<String> warnings) {}

    public record Status(
            @Description("The plugin's version.") String version,

            @Description("How the graph is read: 'kernel' or 'public'.")
            String graphAccess,

            @Description("The searches that are open, in all databases.")
            long openQueries,

            @Description("The native bytes that they hold.") long queryBytes,

            @Description("The native bytes of the shared cache.")
            long cacheBytes) {}
}
