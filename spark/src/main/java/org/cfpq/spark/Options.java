package org.cfpq.spark;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.cfpq.bridge.CfpqException;
import org.cfpq.bridge.Engine;

/** What the user has asked for. As everywhere in Spark, the letter case of an option's name does not matter. */
final class Options {
    enum Mode {
        AUTO,
        BROADCAST,
        PARTITIONED
    }

    static final int MOST_PARTITIONS = 100_000;

    private static final List<String> NAMES =
            List.of("edges", "grammar", "vertices", "sources", "targets", "start", "params", "mode", "partitions");

    final SparkSession spark;
    private final Map<String, Object> values = new HashMap<>();

    Options(SparkSession spark, Map<String, ?> given) {
        this.spark = spark;
        given.forEach((name, value) -> {
            String lower = name.toLowerCase(Locale.ROOT);
            if (!NAMES.contains(lower)) {
                String hint = Engine.nearest(lower, NAMES)
                        .map(near -> "did you mean `" + near + "`?")
                        .orElse("there are " + String.join(", ", NAMES));
                throw new CfpqException("cfpq has no option `" + name + "`; " + hint);
            }
            values.put(lower, value);
        });
    }

    /** Adds what a method has taken as an argument. */
    Options with(String name, Object value) {
        if (values.put(name, value) != null) {
            throw new CfpqException("the option `" + name + "` repeats an argument; leave it out");
        }
        return this;
    }

    boolean has(String name) {
        return values.get(name) != null;
    }

    void require(String name, String meaning) {
        if (!has(name)) {
            throw new CfpqException("cfpq needs the option `" + name + "`: " + meaning);
        }
    }

    /** Null if it is not given. */
    String text(String name) {
        return has(name) ? values.get(name).toString() : null;
    }

    /** Null if it is not given. */
    Dataset<Row> frame(String name) {
        if (values.get(name) instanceof Dataset<?> frame) {
            return frame.toDF();
        }
        try {
            return has(name) ? spark.table(text(name)) : null;
        } catch (Exception e) { // Spark's AnalysisException is checked, and undeclared.
            throw new CfpqException("the option `" + name + "` must name a view or a table: " + e.getMessage());
        }
    }

    Mode mode() {
        try {
            return has("mode") ? Mode.valueOf(text("mode").toUpperCase(Locale.ROOT)) : Mode.AUTO;
        } catch (IllegalArgumentException e) {
            throw wrong("mode", "auto, broadcast or partitioned");
        }
    }

    /** 0 if it is not given. */
    int partitions() {
        if (!has("partitions")) {
            return 0;
        }
        int count = text("partitions").matches("\\d{1,9}") ? Integer.parseInt(text("partitions")) : 0;
        if (count < 1 || count > MOST_PARTITIONS) {
            throw wrong("partitions", "a number from 1 to " + MOST_PARTITIONS);
        }
        return count;
    }

    Map<String, Object> params() {
        Object given = values.get("params");
        if (given instanceof String json) {
            given = Cells.parse(json, "the option `params`");
        }
        Map<String, Object> params = new HashMap<>();
        if (given instanceof Map<?, ?> map) {
            map.forEach((name, value) -> params.put(name.toString(), Cells.checked(value, "the parameter " + name)));
        } else if (given != null) {
            throw wrong("params", "a JSON object such as {\"least\": 3}");
        }
        return params;
    }

    private CfpqException wrong(String name, String expected) {
        return new CfpqException("the option `" + name + "` must be " + expected + ", but is `" + text(name) + "`");
    }
}
