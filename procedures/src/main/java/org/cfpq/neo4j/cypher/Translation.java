package org.cfpq.neo4j.cypher;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cfpq.bridge.CfpqException;
import org.cfpq.bridge.Host;
import org.neo4j.graphdb.QueryExecutionException;
import org.neo4j.graphdb.QueryExecutionType.QueryType;
import org.neo4j.graphdb.Result;
import org.neo4j.graphdb.Transaction;

/** A statement and its plain Cypher. The recent ones are kept, since clients repeat a statement with other parameters. */
final class Translation {
    private static final int MOST_CHARS = 1 << 20;
    private static final int MOST_KEPT = 256;
    private static final int MOST_KEPT_CHARS = 16 << 10;
    private static final Map<String, Translation> KEPT = new ConcurrentHashMap<>();

    /** How Neo4j ends a message about a place, before it shows the line. */
    private static final Pattern PLACE = Pattern.compile("\\s?\\(line \\d+, column \\d+ \\(offset: (\\d{1,9})\\)\\)");

    final String cypher;

    private final String statement;
    private final MappedText mapped;
    private final boolean asksForPlan;
    private volatile boolean onlyReads;

    private Translation(String statement, Host host) {
        this.statement = statement;
        Tokens tokens = new Tokens(statement);
        asksForPlan = tokens.isAny(0, Set.of("EXPLAIN", "PROFILE"));
        mapped = Translator.translate(tokens, host);
        cypher = mapped.toString();
    }

    static Translation of(String statement, Host host) {
        if (statement == null) {
            throw new CfpqException("`statement` must be a string, but is null");
        } else if (statement.length() > MOST_CHARS) {
            throw new CfpqException(
                    "too many characters in the statement: the limit is " + MOST_CHARS + "; pass data as parameters");
        }
        Translation translation = KEPT.get(statement);
        if (translation == null) {
            translation = new Translation(statement, host);
            if (KEPT.size() >= MOST_KEPT) {
                KEPT.clear();
            }
            if (statement.length() + translation.cypher.length() <= MOST_KEPT_CHARS) {
                KEPT.put(statement, translation);
            }
        }
        return translation;
    }

    /**
     * A reading procedure's transaction refuses writes, but only once they happen, and it cannot speak for the
     * transactions that a statement begins. So the planner is asked first.
     */
    Result run(Transaction transaction, Map<String, Object> params) {
        if (asksForPlan) {
            throw new CfpqException(
                    "cfpq.cypher.run gives rows and no plan; for EXPLAIN or PROFILE, send what cfpq.cypher.translate gives");
        }
        if (!onlyReads) {
            try (Result plan = execute(transaction, "EXPLAIN ", params)) {
                if (plan.getQueryExecutionType().queryType() != QueryType.READ_ONLY) {
                    throw new CfpqException(
                            "cfpq.cypher.run only reads; write after its YIELD, or send what cfpq.cypher.translate gives");
                }
            }
            onlyReads = true;
        }
        return execute(transaction, "", params);
    }

    private Result execute(Transaction transaction, String prefix, Map<String, Object> params) {
        try {
            return transaction.execute(prefix.isEmpty() ? cypher : prefix + cypher, params);
        } catch (QueryExecutionException e) {
            Matcher place = PLACE.matcher(String.valueOf(e.getMessage()));
            if (!place.find()) {
                throw e;
            }
            int offset = mapped.origin(Math.max(0, Integer.parseInt(place.group(1)) - prefix.length()));
            throw Excerpts.error(statement, offset, e.getMessage().substring(0, place.start()));
        }
    }
}
