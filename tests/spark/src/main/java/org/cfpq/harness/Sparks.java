package org.cfpq.harness;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;

/** Starts a Spark that listens on loopback only. A JVM has one at a time. */
public final class Sparks {
    public static final Path JAR = Path.of("spark/target/cfpq-spark.jar").toAbsolutePath();

    private static final String LOOPBACK = "127.0.0.1";

    /** For any Spark that is started here. */
    public static final Map<String, String> SETTINGS = Map.of(
            "spark.driver.host", LOOPBACK,
            "spark.driver.bindAddress", LOOPBACK,
            "spark.ui.enabled", "false",
            "spark.ui.showConsoleProgress", "false",
            "spark.master.rest.enabled", "false",
            "spark.sql.shuffle.partitions", "2",
            "spark.sql.session.timeZone", "UTC",
            "spark.sql.warehouse.dir", "target/spark/warehouse");

    private Sparks() {}

    /** With two threads. */
    public static SparkSession local() {
        return builder("local[2]").getOrCreate();
    }

    /** With two executor processes of one core, which get the engine as {@code --jars} would give it. It uses Kryo. */
    public static SparkSession cluster() throws IOException {
        makeHome(Path.of(System.getenv("SPARK_HOME")));
        return builder("local-cluster[2,1,1024]")
                .config("spark.jars", JAR.toUri().toString())
                .config("spark.executor.extraJavaOptions", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")
                .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
                .config("spark.locality.wait", "200ms")
                .config("spark.shuffle.io.maxRetries", "0")
                .getOrCreate();
    }

    /** The last line that the engine has logged. */
    public static String lastReport() throws IOException {
        try (Stream<String> lines = Files.lines(Path.of("target/spark.log"))) {
            return lines.filter(line -> line.contains(" cfpq: "))
                    .reduce((earlier, later) -> later)
                    .orElseThrow()
                    .replaceFirst(".* cfpq: ", "");
        }
    }

    private static SparkSession.Builder builder(String master) {
        for (String variable : List.of("SPARK_LOCAL_IP", "SPARK_LOCAL_HOSTNAME")) {
            if (!LOOPBACK.equals(System.getenv(variable))) {
                throw new IllegalStateException("Set " + variable + " to " + LOOPBACK + ", as the Makefile does");
            }
        }
        SparkSession.Builder builder = SparkSession.builder();
        builder.master(master).appName("cfpq");
        SETTINGS.forEach(builder::config);
        return builder;
    }

    /** Executors take their classes from a folder that looks like a release. */
    private static void makeHome(Path home) throws IOException {
        Path jars = Files.createDirectories(home.resolve("jars"));
        Files.writeString(home.resolve("RELEASE"), "");
        try (Stream<Path> old = Files.list(jars)) {
            for (Path link : old.toList()) {
                Files.delete(link);
            }
        }
        for (String entry :
                Files.readString(Path.of("tests/spark/target/classpath")).split(File.pathSeparator, -1)) {
            Path jar = Path.of(entry);
            Files.createSymbolicLink(
                    jars.resolve(Integer.toHexString(entry.hashCode()) + "-" + jar.getFileName()), jar);
        }
    }
}
