package org.cfpq.spark;

import static org.apache.spark.sql.functions.col;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.StorageLevel;

/**
 * Numbers for ids that the engine cannot take as they are: strings and negative integers. An id's number is its rank, so
 * that a task which is run again gives the same, and ids that sort together stay together.
 */
final class Numbering {
    private final Dataset<Row> numbers;

    Numbering(List<Input> inputs) {
        Dataset<Row> ids = null;
        for (Input input : inputs) {
            for (int at = 0; at < input.idNames().size(); at++) {
                Dataset<Row> more = input.frame().select(col("c" + at).as("id"));
                ids = ids == null ? more : ids.union(more);
            }
        }
        ids = ids.where(col("id").isNotNull()).distinct().sort("id");
        numbers = ids.sparkSession()
                .createDataFrame(
                        ids.toJavaRDD()
                                .zipWithIndex()
                                .map(ranked -> RowFactory.create(ranked._1().get(0), ranked._2()))
                                .persist(StorageLevel.MEMORY_AND_DISK_SER()),
                        ids.schema().add("number", DataTypes.LongType));
    }

    /** A null id stays null. */
    Input number(Input input) {
        Dataset<Row> frame = input.frame();
        for (int at = 0; at < input.idNames().size(); at++) {
            frame = replace(frame, "c" + at, "id", "number");
        }
        return input.with(frame);
    }

    Dataset<Row> restore(Dataset<Row> pairs) {
        return replace(replace(pairs, "first", "number", "id"), "second", "number", "id");
    }

    private Dataset<Row> replace(Dataset<Row> frame, String column, String from, String to) {
        Column[] columns = Arrays.stream(frame.columns())
                .map(name -> col(name.equals(column) ? to : name).as(name))
                .toArray(Column[]::new);
        return frame.join(numbers, col(column).equalTo(col(from)), "left").select(columns);
    }
}
