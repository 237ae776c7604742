package org.cfpq.harness;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Somewhere to run a statement: a database or an open transaction, embedded or over Bolt. */
@FunctionalInterface
public interface Cypher {
    List<Map<String, Object>> execute(String statement, Map<String, Object> parameters);

    /** All rows. The parameters are names and values in turn. */
    default List<Map<String, Object>> run(String statement, Object... parameters) {
        return execute(statement, parameters(parameters));
    }

    /** The values of a result's only column. */
    default List<Object> column(String statement, Object... parameters) {
        return run(statement, parameters).stream()
                .map(row -> only(List.copyOf(row.entrySet()), statement).getValue())
                .toList();
    }

    default Map<String, Object> row(String statement, Object... parameters) {
        return only(run(statement, parameters), statement);
    }

    default Object value(String statement, Object... parameters) {
        return only(column(statement, parameters), statement);
    }

    default long number(String statement, Object... parameters) {
        return (Long) value(statement, parameters);
    }

    /** A numeric column of {@code cfpq.status()}. */
    default long status(String column) {
        return (Long) row("CALL cfpq.status()").get(column);
    }

    /** A map of names and values in turn. Unlike {@link Map#of}, it takes null. */
    static Map<String, Object> parameters(Object... namesAndValues) {
        Map<String, Object> map = new HashMap<>();
        for (int i = 0; i < namesAndValues.length; i += 2) {
            map.put((String) namesAndValues[i], namesAndValues[i + 1]);
        }
        return map;
    }

    private static <T> T only(List<T> items, String statement) {
        if (items.size() != 1) {
            throw new IllegalStateException("Expected one item, not " + items + ", from: " + statement);
        }
        return items.get(0);
    }
}
