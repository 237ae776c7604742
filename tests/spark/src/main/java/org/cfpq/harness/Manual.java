package org.cfpq.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The examples of the manual's page on Spark, which has one in each language. */
public final class Manual {
    private Manual() {}

    public static String block(String language) throws IOException {
        String[] parts = Files.readString(Path.of("docs/spark.md")).split("```" + language + "\n", -1);
        if (parts.length != 2) {
            throw new IOException("docs/spark.md must have one example in " + language);
        }
        return parts[1].substring(0, parts[1].indexOf("```"));
    }

    static List<String> statements() throws IOException {
        return List.of(block("sql").strip().split(";\n", -1));
    }
}
