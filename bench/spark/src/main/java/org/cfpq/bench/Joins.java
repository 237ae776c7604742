package org.cfpq.bench;

import static org.apache.spark.sql.functions.broadcast;
import static org.apache.spark.sql.functions.col;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.classic.SparkSession;

/**
 * The baseline: a semi-naive fixpoint of DataFrame joins. Each join begins at what the last round has added, edges are
 * broadcast, and every result is cut from its lineage.
 *
 * <p>A rule is {@code Head = symbols}, and the first head is the answer. {@code ^x} is x backwards, {@code id} the empty
 * path, and the symbols of a rule that end in {@code _i} have one index.
 */
final class Joins {
    private static final int ROUNDS_A_COMPACTION = 8;

    private final Dataset<Row> edges;
    private final Map<String, List<List<String>>> rules = new LinkedHashMap<>();
    private final Map<String, Dataset<Row>> known = new HashMap<>();
    private final Map<String, Dataset<Row>> gains = new HashMap<>();
    private final Map<String, Dataset<Row>> terminals = new HashMap<>();
    int rounds;

    Joins(Dataset<Row> edges, String text) {
        this.edges = edges;
        for (String rule : text.split("; ", -1)) {
            String[] sides = rule.split(" = ", -1);
            rules.put(
                    sides[0],
                    Arrays.stream(sides[1].split(" \\| ", -1))
                            .map(body -> List.of(body.split(" ", -1)))
                            .toList());
        }
    }

    Dataset<Row> solve() {
        do {
            rules.keySet().forEach(this::grow);
            rounds++;
        } while (!gains.isEmpty());
        return known.get(rules.keySet().iterator().next()).toDF("first", "second");
    }

    /** A head's gain stays until its next turn, by when every rule has seen it. */
    private void grow(String head) {
        List<Dataset<Row>> terms = new ArrayList<>();
        for (List<String> body : rules.get(head)) {
            List<String> called =
                    body.stream().map(Joins::name).filter(rules::containsKey).toList();
            for (int at = 0; at < body.size() && known.keySet().containsAll(called); at++) {
                if (called.isEmpty() ? rounds == 0 && at == 0 : gains.containsKey(name(body.get(at)))) {
                    terms.add(product(body, at));
                }
            }
        }
        gains.remove(head);
        if (terms.isEmpty()) {
            return;
        }
        Dataset<Row> found = terms.stream().reduce(Dataset::union).orElseThrow().distinct();
        Dataset<Row> before = known.get(head);
        Dataset<Row> gain = keep(before == null ? found : found.join(before, new String[] {"u", "v"}, "left_anti"));
        if (gain != null) {
            gains.put(head, gain);
            Dataset<Row> all = before == null ? gain : before.union(gain).coalesce(2);
            known.put(head, (rounds + 1) % ROUNDS_A_COMPACTION == 0 ? keep(all) : all);
        }
    }

    private Dataset<Row> product(List<String> body, int first) {
        Dataset<Row> product = factor(body, first, gains);
        for (int step = 1; step < body.size(); step++) {
            Dataset<Row> next = factor(body, first + step < body.size() ? first + step : body.size() - 1 - step, known);
            List<String> columns = List.of(product.columns());
            product = product.join(
                    next,
                    Arrays.stream(next.columns()).filter(columns::contains).toArray(String[]::new));
        }
        return product.select(col("x0").as("u"), col("x" + body.size()).as("v"));
    }

    private Dataset<Row> factor(List<String> body, int at, Map<String, Dataset<Row>> heads) {
        String name = name(body.get(at));
        boolean isReversed = body.get(at).startsWith("^");
        Dataset<Row> rows =
                rules.containsKey(name) ? heads.get(name) : broadcast(terminals.computeIfAbsent(name, this::terminal));
        return rows.withColumnsRenamed(
                Map.of(isReversed ? "v" : "u", "x" + at, isReversed ? "u" : "v", "x" + (at + 1)));
    }

    private Dataset<Row> terminal(String name) {
        Dataset<Row> rows = edges.where(col("relationship").equalTo(name)).selectExpr("src AS u", "dst AS v");
        if (name.equals("id")) {
            rows = edges.selectExpr("explode(array(src, dst)) AS u").distinct().selectExpr("u", "u AS v");
        } else if (name.endsWith("_i")) {
            rows = edges.where(col("relationship").startsWith(name.substring(0, name.length() - 1)))
                    .selectExpr("src AS u", "dst AS v", "substr(relationship, " + name.length() + ") AS i");
        }
        Dataset<Row> kept = keep(rows);
        return kept == null ? rows.limit(0) : kept;
    }

    /** Null if it is empty. Spark's own checkpoint would keep estimates of size, whose digits double with each round. */
    private static Dataset<Row> keep(Dataset<Row> frame) {
        JavaRDD<InternalRow> rows = frame.queryExecution().toRdd().toJavaRDD().map(InternalRow::copy);
        rows.rdd().localCheckpoint();
        SparkSession spark = (SparkSession) frame.sparkSession();
        return rows.count() == 0 ? null : spark.internalCreateDataFrame(rows.rdd(), frame.schema(), false);
    }

    private static String name(String symbol) {
        return symbol.replace("^", "");
    }
}
