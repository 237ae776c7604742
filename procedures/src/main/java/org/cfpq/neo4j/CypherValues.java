package org.cfpq.neo4j;

import java.time.temporal.ChronoUnit;
import java.time.temporal.Temporal;
import java.time.temporal.TemporalAmount;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.cfpq.bridge.CfpqException;
import org.cfpq.bridge.Values;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Path;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.spatial.Point;

/** Cypher's values as the bridge takes them, and as messages name them. */
final class CypherValues {
    private static final int MAX_LIST_DEPTH = 16;
    private static final int MAX_CITED_CHARS = 60;

    private CypherValues() {}

    /** A stored property, which may be null. */
    static Object property(Object value) {
        if (value == null || value instanceof String || value instanceof Number) {
            return value;
        } else if (value instanceof Object[] items) {
            return Arrays.stream(items).map(CypherValues::property).toList();
        } else if (value instanceof TemporalAmount span) {
            return new Values.Duration(
                    span.get(ChronoUnit.MONTHS),
                    span.get(ChronoUnit.DAYS),
                    span.get(ChronoUnit.SECONDS),
                    span.get(ChronoUnit.NANOS));
        } else if (value instanceof Point point) {
            return new Values.Point(
                    point.getCRS().getCode(), point.getCoordinate().getCoordinateCopy());
        }
        boolean known = value instanceof Boolean
                || value instanceof Character
                || value instanceof Temporal
                || value.getClass().isArray();
        // Later releases store further kinds, such as vectors.
        return known ? value : new Values.Opaque(value.toString());
    }

    static Map<String, Object> params(Map<?, ?> params) {
        if (params.isEmpty()) {
            return Map.of();
        }
        Map<String, Object> values = new HashMap<>();
        params.forEach((name, value) -> values.put((String) name, param((String) name, value, 0)));
        return values;
    }

    static String describe(Object value) {
        if (value instanceof String text) {
            return "the string '" + shorten(text) + "'";
        } else if (value instanceof Double || value instanceof Float) {
            return "the float " + value;
        } else if (value instanceof Number) {
            return "the integer " + value;
        } else if (value instanceof Node) {
            return "a node";
        } else if (value instanceof Relationship) {
            return "a relationship";
        } else if (value instanceof Path) {
            return "a path";
        } else if (value instanceof Map) {
            return "a map";
        } else if (value instanceof List || value.getClass().isArray()) {
            return "a list";
        }
        return shorten(value.toString());
    }

    static String shorten(String text) {
        return text.length() <= MAX_CITED_CHARS ? text : text.substring(0, MAX_CITED_CHARS) + "…";
    }

    private static Object param(String name, Object value, int depth) {
        if (value instanceof Map || value instanceof Entity || value instanceof Path) {
            throw new CfpqException("the parameter `" + shorten(name) + "` in `params` holds " + describe(value)
                    + ", which no property can equal; pass a value that a property can have, or a list of such");
        }
        if (!(value instanceof List<?> list)) {
            return property(value);
        }
        if (depth == MAX_LIST_DEPTH) {
            throw new CfpqException(
                    "too many nested lists in the parameter `" + shorten(name) + "`: the limit is " + MAX_LIST_DEPTH);
        }
        List<Object> items = new ArrayList<>(list.size());
        list.forEach(item -> items.add(param(name, item, depth + 1)));
        return items;
    }
}
