package org.cfpq.test;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.cfpq.harness.Demo;
import org.cfpq.harness.Manual;
import org.cfpq.harness.Sparks;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import scala.Console;
import scala.tools.nsc.Settings;
import scala.tools.nsc.interpreter.IMain;
import scala.tools.nsc.interpreter.shell.ReplReporterImpl;

/** The examples of docs/spark.md. Each ends with a comment that tells what it prints. */
class ManualTest extends LocalSuite {
    private static final Path PYSPARK = Path.of(".tools/pyspark").toAbsolutePath();

    private static String printed(String example, String comment) {
        return example.substring(example.lastIndexOf(comment) + comment.length())
                .strip();
    }

    @Test
    void sql() throws IOException {
        List<String> rows = Demo.run(spark).collectAsList().stream()
                .map(row -> row.getString(0))
                .toList();
        assertEquals(printed(Manual.block("sql"), "--"), String.join(", ", rows));
    }

    @Test
    void scala() throws IOException {
        String example = Manual.block("scala");
        Settings settings = new Settings();
        settings.processArgumentString("-usejavacp");
        IMain shell = new IMain(settings, new ReplReporterImpl(settings));
        ByteArrayOutputStream output = new ByteArrayOutputStream();
        String prelude = "val spark = org.apache.spark.sql.SparkSession.active; val sc = spark.sparkContext\n";
        Console.withOut(output, () -> shell.interpret("locally {\n" + prelude + example + "\n}"));
        assertTrue(output.toString(StandardCharsets.UTF_8).contains(printed(example, "//")), output::toString);
    }

    /** As users run it: in a process of its own, with the jar after {@code --jars}. */
    @Test
    @Tag("slow")
    void python(@TempDir Path folder) throws IOException, InterruptedException {
        assumeTrue(Files.isDirectory(PYSPARK), "PySpark is not installed; run make tools-spark");
        String example = Manual.block("python");
        Path script = Files.writeString(folder.resolve("example.py"), example);
        List<String> command = new ArrayList<>(List.of(PYSPARK + "/pyspark/bin/spark-submit", "--master", "local[2]"));
        Sparks.SETTINGS.forEach((name, value) -> command.addAll(List.of("--conf", name + "=" + value)));
        command.addAll(List.of(
                "--driver-java-options",
                "-XX:TieredStopAtLevel=1",
                "--jars",
                Sparks.JAR.toString(),
                script.toString()));
        ProcessBuilder submit =
                new ProcessBuilder(command).redirectError(folder.resolve("log").toFile());
        submit.environment().put("SPARK_HOME", PYSPARK + "/pyspark");
        Process python = submit.start();
        String output = new String(python.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertEquals(0, python.waitFor(), output + Files.readString(folder.resolve("log")));
        assertTrue(output.contains(printed(example, "#")), output);
    }
}
