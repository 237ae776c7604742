package org.cfpq.harness;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An installed Java runtime. */
record Jdk(Path java, int version) {
    private static final Pattern VERSION = Pattern.compile("^JAVA_VERSION=\"(\\d+)", Pattern.MULTILINE);

    /** The running one, those named by JAVA_HOME* variables, and those in the usual places; oldest first. */
    static List<Jdk> installed() {
        Path running = Path.of(System.getProperty("java.home"));
        Path user = Path.of(System.getProperty("user.home"));
        List<Path> homes = new ArrayList<>(List.of(running));
        System.getenv().forEach((name, value) -> {
            if (name.startsWith("JAVA_HOME")) {
                homes.add(Path.of(value));
            }
        });
        for (Path folder : List.of(
                running.resolve(".."),
                Path.of("/usr/lib/jvm"),
                Path.of("/Library/Java/JavaVirtualMachines"),
                user.resolve(".sdkman/candidates/java"),
                user.resolve(".jdks"))) {
            File[] entries = folder.toFile().listFiles();
            for (File entry : entries == null ? new File[0] : entries) {
                homes.add(entry.toPath());
                homes.add(entry.toPath().resolve("Contents/Home"));
            }
        }
        return homes.stream()
                .flatMap(home -> at(home).stream())
                .sorted(Comparator.comparingInt(Jdk::version))
                .toList();
    }

    private static Optional<Jdk> at(Path home) {
        Path java = home.resolve("bin/java");
        try {
            Matcher version = VERSION.matcher(Files.readString(home.resolve("release")));
            return version.find() && Files.isExecutable(java)
                    ? Optional.of(new Jdk(java, Integer.parseInt(version.group(1))))
                    : Optional.empty();
        } catch (IOException notAJdk) {
            return Optional.empty();
        }
    }
}
