package org.cfpq.spark;

import static org.apache.spark.sql.functions.array;
import static org.apache.spark.sql.functions.explode;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.to_json;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.cfpq.bridge.CfpqException;
import org.cfpq.bridge.Usage;

/** Checks the user's DataFrames, and selects from them what a grammar reads. It starts no job. */
final class Inputs {
    static final String TYPE = "relationship";

    private static final List<DataType> INTEGERS =
            List.of(DataTypes.ByteType, DataTypes.ShortType, DataTypes.IntegerType, DataTypes.LongType);

    private final Frame edges;

    // Null unless they are given.
    private final Frame vertices;
    private final Frame sources;
    private final Frame targets;

    /** That of the result: a string, or the widest integer among the graph's ids. */
    final DataType idType;

    Inputs(Options options) {
        options.require("edges", "the name of a view with the columns src, dst and " + TYPE);
        edges = Frame.of(options, "edges");
        vertices = Frame.of(options, "vertices");
        sources = Frame.of(options, "sources");
        targets = Frame.of(options, "targets");
        DataType type = widen(widen(null, edges, "src"), edges, "dst");
        idType = widen(type, vertices, "id");
        widen(widen(idType, sources, "id"), targets, "id");
        if (!(edges.field(TYPE).dataType() instanceof StringType)) {
            throw edges.wrongType(TYPE, "strings");
        }
    }

    boolean hasStringIds() {
        return !INTEGERS.contains(idType);
    }

    Dataset<Row> types() {
        return edges.data.select(type());
    }

    List<Input> select(Usage usage) {
        List<Input> inputs = new ArrayList<>();
        Dataset<Row> walked = edges.data;
        if (usage.forward() != null && usage.backward() != null) {
            Set<String> types = new TreeSet<>(usage.forward());
            types.addAll(usage.backward());
            walked = walked.where(type().isin(types.toArray()).or(type().isNull()));
        }
        inputs.add(input(Table.Kind.EDGES, new Frame(edges.name, walked), type(), usage.edgeKeys()));
        if (vertices == null && (usage.testsLabels() || !usage.nodeKeys().isEmpty())) {
            throw new CfpqException(
                    "the grammar tests the labels or properties of vertices; name a view of those in the"
                            + " option `vertices`");
        }
        if (usage.testsNodes() || usage.matchesEmptyPath()) {
            Dataset<Row> ends = edges.data.select(explode(array(id(edges, "src"), id(edges, "dst"))));
            inputs.add(new Input(Table.Kind.ENDS, edges.name, ends.toDF("c0"), List.of("src or dst"), List.of()));
            if (vertices != null) {
                inputs.add(input(Table.Kind.VERTICES, vertices, labels(usage), usage.nodeKeys()));
            }
        }
        if (sources != null) {
            inputs.add(input(Table.Kind.SOURCES, sources, null, List.of()));
        }
        if (targets != null) {
            inputs.add(input(Table.Kind.TARGETS, targets, null, List.of()));
        }
        return inputs;
    }

    /** Its columns are called c0, c1 and so on, so that no name of the user's can clash. */
    private Input input(Table.Kind kind, Frame frame, Column first, List<String> keys) {
        List<String> idNames = kind == Table.Kind.EDGES ? List.of("src", "dst") : List.of("id");
        List<Column> columns = new ArrayList<>();
        List<Cells.Reader> cells = new ArrayList<>();
        idNames.forEach(name -> columns.add(id(frame, name)));
        if (first != null) {
            columns.add(first);
            cells.add(Cells.reader(
                    kind == Table.Kind.EDGES ? DataTypes.StringType : DataTypes.createArrayType(DataTypes.StringType)));
        }
        for (String key : keys) {
            DataType type = frame.field(key).dataType();
            boolean isVariant = type.typeName().equals("variant");
            Cells.Reader reader = isVariant ? Cells.jsonReader(frame.describe(key)) : Cells.reader(type);
            if (reader == null) {
                throw frame.wrongType(
                        key, "numbers, strings, booleans, dates, timestamps or intervals, or arrays of them");
            }
            columns.add(isVariant ? to_json(frame.column(key)) : frame.column(key));
            cells.add(reader);
        }
        Column[] named = IntStream.range(0, columns.size())
                .mapToObj(at -> columns.get(at).as("c" + at))
                .toArray(Column[]::new);
        return new Input(kind, frame.name, frame.data.select(named), idNames, cells);
    }

    private Column labels(Usage usage) {
        if (!usage.testsLabels()) {
            return lit(null).cast("array<string>");
        }
        String name = vertices.find("labels") == null && vertices.find("label") != null ? "label" : "labels";
        DataType type = vertices.field(name).dataType();
        if (type instanceof StringType) {
            return array(vertices.column(name));
        } else if (type instanceof ArrayType list && list.elementType() instanceof StringType) {
            return vertices.column(name);
        }
        throw vertices.wrongType(name, "strings, or arrays of them");
    }

    /** The cast drops a collation, so that names are compared exactly. */
    private Column type() {
        return edges.column(TYPE).cast(DataTypes.StringType);
    }

    private Column id(Frame frame, String name) {
        return frame.column(name).cast(hasStringIds() ? DataTypes.StringType : DataTypes.LongType);
    }

    private static DataType widen(DataType known, Frame frame, String column) {
        if (frame == null) {
            return known;
        }
        DataType own = frame.field(column).dataType();
        boolean isString = own instanceof StringType;
        if (!isString && !INTEGERS.contains(own)) {
            throw frame.wrongType(column, "integers or strings");
        } else if (known != null && isString == INTEGERS.contains(known)) {
            throw frame.wrongType(column, (isString ? "integers" : "strings") + ", as `src` does");
        }
        return isString
                ? DataTypes.StringType
                : known == null || INTEGERS.indexOf(own) > INTEGERS.indexOf(known) ? own : known;
    }

    /** A DataFrame, and the option that named it. */
    private record Frame(String name, Dataset<Row> data) {
        static Frame of(Options options, String name) {
            return options.has(name) ? new Frame(name, options.frame(name)) : null;
        }

        StructField find(String column) {
            boolean isExact = Boolean.parseBoolean(data.sparkSession().conf().get("spark.sql.caseSensitive"));
            return Arrays.stream(data.schema().fields())
                    .filter(field ->
                            isExact ? field.name().equals(column) : field.name().equalsIgnoreCase(column))
                    .findFirst()
                    .orElse(null);
        }

        StructField field(String column) {
            StructField field = find(column);
            if (field == null) {
                throw new CfpqException(
                        "`" + name + "` has no column `" + column + "`; it has " + String.join(", ", data.columns()));
            }
            return field;
        }

        Column column(String column) {
            return data.col("`" + field(column).name().replace("`", "``") + "`");
        }

        String describe(String column) {
            return "the column `" + column + "` of `" + name + "`";
        }

        CfpqException wrongType(String column, String expected) {
            return new CfpqException(describe(column) + " must hold " + expected + ", but has the type "
                    + field(column).dataType().simpleString());
        }
    }
}
