package org.cfpq.spark;

import java.util.HashMap;
import java.util.Map;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.DataSourceRegister;
import org.apache.spark.sql.sources.RelationProvider;
import scala.Tuple2;

/** The format {@code cfpq}. Spark finds it by itself. */
public final class CfpqSource implements RelationProvider, DataSourceRegister {
    @Override
    public String shortName() {
        return "cfpq";
    }

    @Override
    public BaseRelation createRelation(SQLContext context, scala.collection.immutable.Map<String, String> options) {
        Map<String, String> given = new HashMap<>();
        for (scala.collection.Iterator<Tuple2<String, String>> all = options.iterator(); all.hasNext(); ) {
            Tuple2<String, String> option = all.next();
            given.put(option._1(), option._2());
        }
        return new Query(new Options(context.sparkSession(), given)).relation();
    }
}
