package org.cfpq.neo4j;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.cfpq.bridge.Grammar;
import org.cfpq.bridge.Host;
import org.cfpq.bridge.Pairs;
import org.cfpq.neo4j.Config.Keys;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;
import org.neo4j.logging.Log;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import org.neo4j.procedure.TerminationGuard;
import org.neo4j.procedure.UserFunction;
import org.neo4j.procedure.memory.ProcedureMemory;

/** The queries. Neo4j makes an instance for each call. */
public class GllProcedures {
    static final String NODES = "Where paths start: a node, a list of nodes, or '*' for every node.";
    static final String GRAMMAR = "The grammar: rules, a regular path query, RSM text or solver CNF.";
    private static final String SHARED_KEYS =
            "start, params, strict, concurrency, algorithm, cache, denylistNodes, allowlistNodes";
    private static final String CONFIG = "Optional keys: targetNodes, " + SHARED_KEYS;
    private static final String PATH_CONFIG = CONFIG + ", pathsPerPair, maxLength, tree, pathMode, ties.";

    @Context
    public GraphDatabaseService database;

    @Context
    public Transaction transaction;

    @Context
    public TerminationGuard guard;

    @Context
    public ProcedureMemory memory;

    @Context
    public Log log;

    @Procedure(name = "cfpq.gll.getReachabilities", mode = Mode.READ)
    @Description("Streams each pair of nodes that a path matching the grammar joins, once and in no promised order.")
    @NotThreadSafe
    public Stream<Rows.Pair> getReachabilities(
            @Name(value = "nodes", description = NODES) Object nodes,
            @Name(value = "grammar", description = GRAMMAR) String grammar,
            @Name(value = "config", defaultValue = "{}", description = CONFIG + ".") Map<String, Object> config) {
        return call(nodes, grammar, Config.parse(config, Keys.SEARCH, transaction)).stream(PairRows::plain);
    }

    @Procedure(name = "cfpq.gll.countReachabilities", mode = Mode.READ)
    @Description("Counts the pairs of nodes that a path matching the grammar joins, without listing them.")
    @NotThreadSafe
    public Stream<Rows.Count> countReachabilities(
            @Name(value = "nodes", description = NODES) Object nodes,
            @Name(value = "grammar", description = GRAMMAR) String grammar,
            @Name(value = "config", defaultValue = "{}", description = CONFIG + ".") Map<String, Object> config) {
        return call(nodes, grammar, Config.parse(config, Keys.SEARCH, transaction))
                .oneRow(call -> new Rows.Count(Pairs.count(call.question())));
    }

    @Procedure(name = "cfpq.gll.getPaths", mode = Mode.READ)
    @Description("Streams paths that match the grammar: a shortest one for each pair, the k shortest, or all.")
    @NotThreadSafe
    public Stream<Rows.MatchedPath> getPaths(
            @Name(value = "nodes", description = NODES) Object nodes,
            @Name(value = "grammar", description = GRAMMAR) String grammar,
            @Name(value = "config", defaultValue = "{}", description = PATH_CONFIG) Map<String, Object> config) {
        return call(nodes, grammar, Config.parse(config, Keys.PATHS, transaction)).stream(PathRows::shortest);
    }

    @Procedure(name = "cfpq.gll.getCheapestPaths", mode = Mode.READ)
    @Description("Streams paths that match the grammar: a cheapest one for each pair, the k cheapest, or all.")
    @NotThreadSafe
    public Stream<Rows.CheapestPath> getCheapestPaths(
            @Name(value = "nodes", description = NODES) Object nodes,
            @Name(value = "grammar", description = GRAMMAR) String grammar,
            @Name(value = "config", defaultValue = "{}", description = "It needs " + Config.WEIGHT + ". " + PATH_CONFIG)
                    Map<String, Object> config) {
        return call(nodes, grammar, Config.parse(config, Keys.CHEAPEST, transaction)).stream(PathRows::cheapest);
    }

    @Procedure(name = "cfpq.gll.refineReachabilities", mode = Mode.READ)
    @Description(
            "Streams the pairs of nodes that one path may join while it matches every grammar. No true pair is left out.")
    @NotThreadSafe
    public Stream<Rows.RefinedPair> refineReachabilities(
            @Name(value = "nodes", description = NODES) Object nodes,
            @Name(value = "grammars", description = "Two grammars or more.") List<String> grammars,
            @Name(value = "config", defaultValue = "{}", description = CONFIG + ", witness, distinctEnds.")
                    Map<String, Object> config) {
        Config parsed = Config.parse(config, Keys.REFINE, transaction);
        Store store = GraphAccess.store(database, transaction);
        Function<Host, Grammar> compile = host -> RefinedGrammars.compile(grammars, parsed, store, host, log);
        return new Call(NodeIds.of("nodes", nodes, transaction), compile, parsed, store, guard, memory)
                .stream(PairRows::refined);
    }

    @Procedure(name = "cfpq.gll.getSubgraph", mode = Mode.READ)
    @Description("Returns exactly the nodes and relationships that lie on some path matching the grammar.")
    @NotThreadSafe
    public Stream<Rows.Subgraph> getSubgraph(
            @Name(value = "nodes", description = NODES) Object nodes,
            @Name(value = "grammar", description = GRAMMAR) String grammar,
            @Name(value = "config", defaultValue = "{}", description = CONFIG + ".") Map<String, Object> config) {
        return call(nodes, grammar, Config.parse(config, Keys.SEARCH, transaction))
                .oneRow(WholeResults::subgraph);
    }

    @Procedure(name = "cfpq.gll.getForest", mode = Mode.READ)
    @Description("Returns the parse forest of all matching paths as virtual nodes and relationships, for drawing.")
    @NotThreadSafe
    public Stream<Rows.Forest> getForest(
            @Name(value = "nodes", description = NODES) Object nodes,
            @Name(value = "grammar", description = GRAMMAR) String grammar,
            @Name(value = "config", defaultValue = "{}", description = CONFIG + ".") Map<String, Object> config) {
        return call(nodes, grammar, Config.parse(config, Keys.SEARCH, transaction))
                .oneRow(WholeResults::forest);
    }

    @Procedure(name = "cfpq.gll.exportForest", mode = Mode.READ)
    @Description("Returns the parse forest of all matching paths as text: JSON, DOT, or a grammar.")
    @NotThreadSafe
    public Stream<Rows.Text> exportForest(
            @Name(value = "nodes", description = NODES) Object nodes,
            @Name(value = "grammar", description = GRAMMAR) String grammar,
            @Name(value = "config", defaultValue = "{}", description = CONFIG + ", format.")
                    Map<String, Object> config) {
        return call(nodes, grammar, Config.parse(config, Keys.EXPORT, transaction))
                .oneRow(WholeResults::export);
    }

    @Procedure(name = "cfpq.gll.explain", mode = Mode.READ)
    @Description("Shows what a grammar compiles to and what its names match in this database, without searching.")
    @NotThreadSafe
    public Stream<Rows.Explanation> explain(
            @Name(value = "grammar", description = GRAMMAR) String grammar,
            @Name(value = "config", defaultValue = "{}", description = "The query's; start, params and strict count.")
                    Map<String, Object> config) {
        return call(null, grammar, Config.parse(config, Keys.ALL, transaction)).oneRow(WholeResults::explanation);
    }

    @UserFunction(name = "cfpq.gll.isReachable")
    @Description("Whether a path matching the grammar leads from one node to another; null if either is null.")
    @NotThreadSafe
    public Boolean isReachable(
            @Name(value = "from", description = "The node where the path starts.") Node from,
            @Name(value = "to", description = "The node where the path ends.") Node to,
            @Name(value = "grammar", description = GRAMMAR) String grammar,
            @Name(value = "config", defaultValue = "{}", description = "Optional keys: " + SHARED_KEYS + ".")
                    Map<String, Object> config) {
        Config parsed = Config.parse(config, Keys.ONE_PAIR, transaction).withTarget(to);
        try (Call call = call(from, grammar, parsed)) {
            return (from == null || to == null) ? null : Pairs.exist(call.question());
        }
    }

    private Call call(Object nodes, String grammar, Config config) {
        Store store = GraphAccess.store(database, transaction);
        Call call = new Call(NodeIds.of("nodes", nodes, transaction), grammar, config, store, guard, memory);
        GrammarWarnings.logOnce(grammar, call.grammar().warnings(), log);
        return call;
    }
}
