package org.cfpq.harness;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The releases of Neo4j that the jar is tested on: one of each line. */
public enum Release {
    OLDEST("5.26.30", 17, "org.neo4j.server.CommunityEntryPoint"),
    NEWEST("2026.08.1", 21, "org.neo4j.server.Neo4jCommunity");

    private final String version;
    private final int leastJava;
    private final String serverClass;

    Release(String version, int leastJava, String serverClass) {
        this.version = version;
        this.leastJava = leastJava;
        this.serverClass = serverClass;
    }

    static Release of(String version) {
        return Arrays.stream(values())
                .filter(release -> release.version.equals(version))
                .findAny()
                .orElseThrow(() -> new IllegalArgumentException(
                        "Neo4j " + version + " is not one of " + OLDEST.version + " and " + NEWEST.version));
    }

    public boolean canRun() {
        return jdk().isPresent();
    }

    /** What to tell the user if it cannot. */
    public String requirement() {
        return "Neo4j %s needs Java %d or later; name one in JAVA_HOME_%2$d".formatted(version, leastJava);
    }

    /** The two releases span the range of Java versions too. */
    private Optional<Jdk> jdk() {
        return Jdk.installed().stream()
                .filter(jdk -> jdk.version() >= leastJava)
                .reduce((older, newer) -> this == OLDEST ? older : newer);
    }

    String serverClass() {
        return serverClass;
    }

    /** A command up to its main class. The plugins come before the libraries, as with Neo4j's own launcher. */
    List<String> java(Home home, List<String> options) throws IOException {
        Jdk jdk = jdk().orElseThrow(() -> new IllegalStateException(requirement()));
        String file = "target/neo4j/" + version + ".classpath";
        String libraries = Files.readString(Built.require(file, file)).strip();
        List<String> command = new ArrayList<>();
        command.add(jdk.java().toString());
        command.add("@" + Path.of("tests/neo4j/jvm.options").toAbsolutePath());
        command.addAll(options);
        command.add("-cp");
        command.add(home.plugins() + File.separator + "*" + File.pathSeparator + libraries);
        return command;
    }

    /** Settings under which a database talks to nothing but loopback. */
    Map<String, String> privateSettings() {
        Map<String, String> settings = new TreeMap<>(Map.of(
                "server.default_listen_address", "127.0.0.1",
                "server.http.enabled", "false",
                "server.bolt.enabled", "false",
                "dbms.usage_report.enabled", "false",
                "client.allow_telemetry", "false"));
        if (this == NEWEST) {
            // The older line refuses to start on keys that it does not know.
            settings.put("server.fleet_discovery.enabled", "false");
            settings.put("dbms.fleet_manager.enabled", "false");
        }
        return settings;
    }

    @Override
    public String toString() {
        return "Neo4j " + version
                + jdk().map(jdk -> " on Java " + jdk.version()).orElse("");
    }
}
