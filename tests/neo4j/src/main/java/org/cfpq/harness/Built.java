package org.cfpq.harness;

import java.nio.file.Files;
import java.nio.file.Path;

/** The files that the Makefile builds. */
public final class Built {
    private Built() {}

    public static Path jar() {
        return require("dist/cfpq-neo4j.jar", "jar");
    }

    public static Path program() {
        return require("dist/cfpq", "dist");
    }

    /** The test build of the native library, which can panic on request and counts what it allocates. */
    public static Path faultLibrary() {
        return require("target/fault/library", "target/fault/library");
    }

    static Path require(String file, String target) {
        Path path = Path.of(file).toAbsolutePath();
        if (!Files.isRegularFile(path)) {
            throw new IllegalStateException(path + " is missing: run `make " + target + "`");
        }
        return path;
    }
}
