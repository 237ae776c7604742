package org.cfpq.test;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.parse_json;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.cfpq.harness.Case;
import org.cfpq.harness.Data;
import org.cfpq.harness.Frames;
import org.cfpq.harness.Published;
import org.cfpq.spark.Cfpq;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/**
 * The case files and the quick published counts. With {@code -Dcfpq.test.slow} each takes every set-up; otherwise some of
 * them take one each.
 */
class CasesTest extends LocalSuite {
    private static final boolean SLOW = Boolean.getBoolean("cfpq.test.slow");
    private static final Pattern KEY = Pattern.compile("(?<=\\.)\\w+|\\w+(?=\\s*:)");

    private record Setup(String mode, int partitions) {}

    private static final List<Setup> SETUPS = IntStream.of(2, 7, 1)
            .boxed()
            .flatMap(count -> Stream.of(MODES).map(mode -> new Setup(mode, count)))
            .toList();

    private static Stream<Setup> setups(int turn) {
        return SLOW ? SETUPS.stream() : Stream.of(SETUPS.get(turn % SETUPS.size()));
    }

    @TestFactory
    Stream<DynamicTest> caseFiles() throws IOException {
        List<Case> all = Case.all();
        return IntStream.range(0, all.size())
                .filter(turn -> SLOW || turn % 5 == 0)
                .boxed()
                .flatMap(turn -> setups(turn)
                        .map(setup -> DynamicTest.dynamicTest(
                                all.get(turn).name() + setup, () -> check(all.get(turn), setup))));
    }

    /** Also what reports the counts as skipped: a skipped factory is not counted. */
    @Test
    void thereAreCounts() throws IOException {
        assumeTrue(Data.isPresent(), Data.ABSENT);
        assertFalse(counts().isEmpty());
    }

    @TestFactory
    Stream<DynamicTest> publishedCounts() throws IOException {
        List<Published> rows = Data.isPresent() ? counts() : List.of();
        return IntStream.range(0, rows.size())
                .boxed()
                .flatMap(turn -> setups(turn + 1)
                        .map(setup -> DynamicTest.dynamicTest(rows.get(turn) + " " + setup, () -> {
                            Published row = rows.get(turn);
                            Dataset<Row> edges = Frames.edges(spark, row.graph());
                            Map<String, Object> options = Frames.options(row, edges, setup.mode, setup.partitions);
                            Frames.check(row, Cfpq.reachabilities(edges, Data.query(row.query()), options));
                        })));
    }

    private static List<Published> counts() throws IOException {
        Set<String> few = Set.of("rdf/wine same-layer", "rdf/pizza g1", "c-alias/wc c-alias", "rdf/enzyme geo");
        return Published.all().stream()
                .filter(row -> row.isQuick() && (SLOW || few.contains(row.graph() + " " + row.query())))
                .toList();
    }

    private static void check(Case each, Setup setup) {
        // The column `id` is taken.
        String grammar = Objects.toString(each.text("grammar"), "").replace("{id:", "{own_id:");
        Set<String> keys = new TreeSet<>(
                KEY.matcher(grammar).results().map(MatchResult::group).toList());
        keys.removeAll(List.of("src", "dst", "relationship", "id", "labels"));
        Map<String, Object> options = new HashMap<>(Map.of("mode", setup.mode, "partitions", setup.partitions));
        options.put("params", each.params());
        options.put("start", each.text("start"));
        options.put("sources", ids(each.vertices("from")));
        options.put("targets", ids(each.vertices("to")));
        if (!each.nodes().isEmpty() || grammar.contains("(")) {
            List<Row> nodes = each.nodes().stream()
                    .map(node -> row(keys, node.properties(), node.id(), node.labels()))
                    .toList();
            options.put("vertices", frame(nodes, "id long, labels array<string>", keys));
        }
        List<Row> links = each.links().stream()
                .map(link -> row(keys, link.properties(), link.tail(), link.head(), link.type()))
                .toList();
        Dataset<Row> edges = frame(links, "src long, dst long, relationship string", keys);
        if (each.text("error") != null) {
            assertRefused(() -> Cfpq.reachabilities(edges, grammar, options).collect(), each.text("error"));
        } else {
            assertEquals(
                    each.pairs(), Frames.listed(Cfpq.reachabilities(edges, grammar, options)), each.name() + setup);
        }
    }

    private static Dataset<Row> ids(List<Long> ids) {
        return ids == null ? null : frame(ids.stream().map(RowFactory::create).toList(), "id long", Set.of());
    }

    /** A case mixes types under one key, which only a variant can hold. Those are made from JSON. */
    private static Row row(Set<String> keys, Map<String, Object> properties, Object... first) {
        List<Object> cells = new ArrayList<>(List.of(first));
        for (String key : keys) {
            cells.add(json(properties.get(key.replace("own_", ""))));
        }
        return RowFactory.create(cells.toArray());
    }

    /** Only a number with an exponent becomes a double. */
    private static String json(Object value) {
        if (value instanceof String text) {
            return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
        }
        return value == null
                ? null
                : value + (value instanceof Double && !value.toString().contains("E") ? "E0" : "");
    }

    private static Dataset<Row> frame(List<Row> rows, String first, Set<String> keys) {
        StructType schema = StructType.fromDDL(first);
        Map<String, Column> variants = new HashMap<>();
        for (String key : keys) {
            schema = schema.add(key, "string");
            variants.put(key, parse_json(col(key)));
        }
        return spark.createDataFrame(rows, schema).withColumns(variants);
    }
}
