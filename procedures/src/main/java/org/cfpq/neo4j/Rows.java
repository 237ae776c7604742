package org.cfpq.neo4j;

import java.util.List;
import java.util.Map;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.procedure.Description;
import org.neo4j.values.virtual.PathValue;

/** The columns of each procedure. */
public final class Rows {
    private static final String FIRST = "The node where the path starts.";
    private static final String SECOND = "The node where the path ends.";
    private static final String PATH =
            "The path. Unless config.pathMode forbids it, it may use a relationship more than once.";
    private static final String CHECKPOINTS = "For each checkpoint of the grammar, the nodes where the path passed it.";
    private static final String TREE = "A derivation of the path if config.tree is true, else null.";
    private static final String VERSION = "The watch's latest version, for cfpq.watch.changes.";
    private static final String PAIRS = "The number of pairs in that version.";

    private Rows() {}

    public record Pair(
            @Description(FIRST) Node first,
            @Description(SECOND) Node second) {}

    public record Count(
            @Description("The number of distinct pairs.") long count) {}

    public record RefinedPair(
            @Description(FIRST) Node first,
            @Description(SECOND) Node second,

            @Description("True if config.witness joins the pair; false if it could only not be ruled out.")
            boolean certain) {}

    public record MatchedPath(
            @Description(FIRST) Node first,
            @Description(SECOND) Node second,
            @Description(PATH) PathValue path,
            @Description(CHECKPOINTS) Map<String, Object> checkpoints,
            @Description(TREE) Map<String, Object> tree) {}

    public record CheapestPath(
            @Description(FIRST) Node first,
            @Description(SECOND) Node second,
            @Description(PATH) PathValue path,
            @Description(CHECKPOINTS) Map<String, Object> checkpoints,
            @Description(TREE) Map<String, Object> tree,
            @Description("The sum of the path's weights.") double totalCost) {}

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

    public record WatchVersion(
            @Description(VERSION) long version,
            @Description(PAIRS) long count) {}

    public record WatchRefresh(
            @Description(VERSION) long version,
            @Description(PAIRS) long count,

            @Description("The pairs that this refresh added.")
            long added,

            @Description("The pairs that it removed.") long removed) {}

    public record WatchChange(
            @Description("The element id of the node where the path starts.")
            String first,

            @Description("The element id of the node where the path ends.")
            String second,

            @Description("True if the pair was added, false if it was removed.")
            boolean added) {}

    public record WatchSummary(
            @Description("The watch's name.") String name,
            @Description("Its grammar.") String grammar,
            @Description(VERSION) Long version,
            @Description(PAIRS) Long count,
            @Description("The native bytes that it holds.") Long bytes) {}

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
