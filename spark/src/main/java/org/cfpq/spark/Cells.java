package org.cfpq.spark;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Period;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DayTimeIntervalType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.YearMonthIntervalType;
import org.cfpq.bridge.CfpqException;
import org.cfpq.bridge.Values;

/** Turns Spark's values into those of properties. They stay classes of the JDK, which every serializer can write. */
final class Cells {
    private static final int DEEPEST_LIST = 32;
    private static final ObjectMapper JSON = new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    /** Reads a cell that is not null. */
    interface Reader extends Serializable {
        Object read(SpecializedGetters row, int at);

        default Object readOrNull(SpecializedGetters row, int at) {
            return row.isNullAt(at) ? null : read(row, at);
        }
    }

    private Cells() {}

    /** Null for a type that a property cannot have. */
    static Reader reader(DataType type) {
        if (type instanceof StringType) {
            return (row, at) -> row.getUTF8String(at).toString();
        } else if (type instanceof DecimalType decimal) {
            return (row, at) -> number(
                    row.getDecimal(at, decimal.precision(), decimal.scale()).toJavaBigDecimal());
        } else if (type instanceof DayTimeIntervalType) {
            return (row, at) -> Duration.of(row.getLong(at), ChronoUnit.MICROS);
        } else if (type instanceof YearMonthIntervalType) {
            return (row, at) -> Period.ofMonths(row.getInt(at));
        } else if (type instanceof ArrayType array) {
            Reader items = reader(array.elementType());
            return items == null ? null : (row, at) -> list(row.getArray(at), items);
        }
        return switch (type.typeName()) {
            case "void" -> (row, at) -> null;
            case "boolean" -> SpecializedGetters::getBoolean;
            case "byte" -> SpecializedGetters::getByte;
            case "short" -> SpecializedGetters::getShort;
            case "integer" -> SpecializedGetters::getInt;
            case "long" -> SpecializedGetters::getLong;
            case "float" -> SpecializedGetters::getFloat;
            case "double" -> SpecializedGetters::getDouble;
            case "date" -> (row, at) -> LocalDate.ofEpochDay(row.getInt(at));
            case "timestamp" -> (row, at) -> moment(row.getLong(at));
            case "timestamp_ntz" -> (row, at) -> moment(row.getLong(at)).toLocalDateTime();
            default -> null;
        };
    }

    /** For a column that has been turned into JSON. */
    static Reader jsonReader(String what) {
        return (row, at) -> checked(parse(row.getUTF8String(at).toString(), what), what);
    }

    static Object parse(String json, String what) {
        try {
            return JSON.readValue(json, Object.class);
        } catch (JsonProcessingException e) {
            throw new CfpqException(what + " is not JSON: " + e.getOriginalMessage());
        }
    }

    /** A value that the user has given, as the cells have it. */
    static Object checked(Object value, String what) {
        return checked(value, what, DEEPEST_LIST);
    }

    @SuppressWarnings("JavaPeriodGetDays") // The months go with it.
    static Object forEngine(Object cell) {
        if (cell instanceof Duration span) {
            return new Values.Duration(0, 0, span.getSeconds(), span.getNano());
        } else if (cell instanceof Period span) {
            return new Values.Duration(span.toTotalMonths(), span.getDays(), 0, 0);
        }
        return cell instanceof List<?> list
                ? list.stream().map(Cells::forEngine).toList()
                : cell;
    }

    private static Object checked(Object value, String what, int depthLeft) {
        if (value instanceof List<?> list && depthLeft > 0) {
            List<Object> items = new ArrayList<>();
            list.forEach(item -> items.add(checked(item, what, depthLeft - 1)));
            return items;
        } else if (value instanceof BigDecimal || value instanceof BigInteger) {
            return number(new BigDecimal(value.toString()));
        } else if (value instanceof Instant instant) {
            return instant.atZone(ZoneOffset.UTC);
        }
        boolean isPlain =
                value == null || value instanceof Number || value instanceof String || value instanceof Boolean;
        boolean isTime = value instanceof LocalDate || value instanceof LocalDateTime || value instanceof ZonedDateTime;
        if (isPlain || isTime || value instanceof Duration || value instanceof Period) {
            return value;
        }
        throw new CfpqException(what + " must hold numbers, strings, booleans or times, or lists of them at most "
                + DEEPEST_LIST + " deep, but holds a " + value.getClass().getSimpleName());
    }

    private static Object number(BigDecimal decimal) {
        boolean isInteger = decimal.scale() <= 0 && decimal.toBigInteger().bitLength() < Long.SIZE;
        return isInteger ? (Object) decimal.longValue() : (Object) decimal.doubleValue();
    }

    private static ZonedDateTime moment(long micros) {
        return Instant.EPOCH.plus(micros, ChronoUnit.MICROS).atZone(ZoneOffset.UTC);
    }

    private static List<Object> list(ArrayData array, Reader items) {
        List<Object> list = new ArrayList<>(array.numElements());
        for (int at = 0; at < array.numElements(); at++) {
            list.add(items.readOrNull(array, at));
        }
        return list;
    }
}
