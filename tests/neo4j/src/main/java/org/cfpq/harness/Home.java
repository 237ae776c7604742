package org.cfpq.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The folder of one Neo4j installation: its plugins, settings and data. */
public final class Home {
    private final Path root;
    private final boolean temporary;
    private final Map<String, String> settings = new TreeMap<>(Map.of(
            "server.memory.pagecache.size", "256m",
            "db.tx_log.preallocate", "false"));

    private Home(Path root, boolean temporary) throws IOException {
        this.root = root.toAbsolutePath();
        this.temporary = temporary;
        plugins(Built.jar());
    }

    /** A new home with the finished jar installed. It is deleted when its database closes. */
    public static Home temporary() throws IOException {
        // The space is deliberate.
        return new Home(Files.createTempDirectory("cfpq neo4j"), true);
    }

    /** A home whose data outlives the process, with the finished jar installed. */
    public static Home at(Path root) throws IOException {
        return new Home(root, false);
    }

    /** Replaces the installed plugins. */
    public Home plugins(Path... jars) throws IOException {
        delete(plugins());
        Files.createDirectories(plugins());
        for (Path jar : jars) {
            Files.copy(jar, plugins().resolve(jar.getFileName()));
        }
        return this;
    }

    Path plugins() {
        return root.resolve("plugins");
    }

    /** Adds a line to neo4j.conf. */
    public Home set(String key, String value) {
        settings.put(key, value);
        return this;
    }

    public Path root() {
        return root;
    }

    Path writeSettings(Release release) throws IOException {
        Map<String, String> all = release.privateSettings();
        all.putAll(settings);
        return Files.write(
                Files.createDirectories(root.resolve("conf")).resolve("neo4j.conf"),
                all.entrySet().stream()
                        .map(entry -> entry.getKey() + "=" + entry.getValue())
                        .toList());
    }

    boolean isTemporary() {
        return temporary;
    }

    void release() throws IOException {
        if (temporary) {
            delete(root);
        }
    }

    private static void delete(Path folder) throws IOException {
        if (Files.exists(folder)) {
            try (Stream<Path> paths = Files.walk(folder)) {
                for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(path);
                }
            }
        }
    }
}
