package org.cfpq.test;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.apache.spark.sql.SparkSession;
import org.cfpq.harness.Sparks;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.function.Executable;

/** Tests that share a Spark in their own JVM. */
abstract class LocalSuite {
    static final String[] MODES = {"broadcast", "partitioned"};

    static SparkSession spark;

    @BeforeAll
    static void start() {
        spark = Sparks.local();
    }

    static void assertRefused(Executable query, String... parts) {
        String message = assertThrows(Exception.class, query).getMessage();
        for (String part : parts) {
            assertTrue(message.contains(part), () -> part + " is not in: " + message);
        }
    }
}
