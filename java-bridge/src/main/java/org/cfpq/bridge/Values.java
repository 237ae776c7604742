package org.cfpq.bridge;

import java.lang.reflect.Array;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.cfpq.bridge.Protocol.Tag;

/**
 * Writes the values of properties and parameters for the native library.
 *
 * <p>A value is null, a boolean, a number, a string or character, a date or time of {@code java.time}, one of the
 * records here, or a list or array of values.
 */
public final class Values {
    private Values() {}

    /** An amount of time, in units that do not convert into each other. */
    public record Duration(long months, long days, long seconds, long nanos) {}

    /** A point in the reference system of that code. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Point(int system, double[] coordinates) {}

    /** A value of some other kind. It equals those with the same text, and has no order. */
    public record Opaque(String text) {}

    /** The label that a node's key stands for, which is empty for any label, or null if the key is a property's. */
    public static String testedLabel(String key) {
        return key.charAt(0) == 0 ? key.substring(1) : null;
    }

    /** Equal maps give equal words. */
    static long[] ofParams(Map<String, ?> params) {
        Words words = new Words().put(params.size());
        new TreeMap<>(params).forEach((name, value) -> put(words.put(name), value));
        return words.toArray();
    }

    /** Reads a boolean, a number or a string. */
    static Object nextSimple(Reply reply) {
        int tag = reply.nextInt();
        return switch (tag) {
            case Tag.BOOLEAN -> reply.nextFlag();
            case Tag.INTEGER -> reply.next();
            case Tag.FLOAT -> Double.longBitsToDouble(reply.next());
            case Tag.STRING -> reply.nextString();
            default -> throw new IllegalStateException("not a simple value: " + tag);
        };
    }

    /** It recurses into lists, so the caller bounds their depth. */
    static void put(Words words, Object value) {
        if (value == null) {
            words.put(Tag.NULL);
        } else if (value instanceof String || value instanceof Character) {
            words.put(Tag.STRING).put(value.toString());
        } else if (value instanceof Double || value instanceof Float) {
            words.put(Tag.FLOAT).put(Double.doubleToRawLongBits(((Number) value).doubleValue()));
        } else if (value instanceof Number number) {
            words.put(Tag.INTEGER).put(number.longValue());
        } else if (value instanceof Boolean flag) {
            words.put(Tag.BOOLEAN).put(flag.booleanValue());
        } else if (value instanceof List<?> list) {
            words.put(Tag.LIST).put(list.size());
            list.forEach(item -> put(words, item));
        } else if (value.getClass().isArray()) {
            int length = Array.getLength(value);
            words.put(Tag.LIST).put(length);
            for (int at = 0; at < length; at++) {
                put(words, Array.get(value, at));
            }
        } else {
            putStructured(words, value);
        }
    }

    @SuppressWarnings("JavaLocalDateTimeGetNano") // The epoch second goes with it.
    private static void putStructured(Words words, Object value) {
        if (value instanceof LocalDate date) {
            words.put(Tag.DATE).put(date.toEpochDay());
        } else if (value instanceof LocalTime time) {
            words.put(Tag.LOCAL_TIME).put(time.toNanoOfDay());
        } else if (value instanceof OffsetTime time) {
            words.put(Tag.TIME)
                    .put(time.toLocalTime().toNanoOfDay())
                    .put(time.getOffset().getTotalSeconds());
        } else if (value instanceof LocalDateTime time) {
            words.put(Tag.LOCAL_DATE_TIME)
                    .put(time.toEpochSecond(ZoneOffset.UTC))
                    .put(time.getNano());
        } else if (value instanceof ZonedDateTime time) {
            words.put(Tag.DATE_TIME).put(time.toEpochSecond()).put(time.getNano());
            words.put(time.getOffset().getTotalSeconds());
            words.put(time.getZone() instanceof ZoneOffset ? "" : time.getZone().getId());
        } else if (value instanceof Duration span) {
            words.put(Tag.DURATION)
                    .put(span.months())
                    .put(span.days())
                    .put(span.seconds())
                    .put(span.nanos());
        } else if (value instanceof Point point) {
            words.put(Tag.POINT).put(point.system()).put(point.coordinates().length);
            for (double coordinate : point.coordinates()) {
                words.put(Double.doubleToRawLongBits(coordinate));
            }
        } else if (value instanceof Opaque opaque) {
            words.put(Tag.OPAQUE).put(opaque.text());
        } else {
            throw new IllegalArgumentException(
                    "not a value: " + value.getClass().getName());
        }
    }
}
