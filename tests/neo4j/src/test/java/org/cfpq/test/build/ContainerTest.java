package org.cfpq.test.build;

import static org.cfpq.test.Checks.assertContains;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.cfpq.test.Command;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What can be known of the container without an engine. A script stands in for {@code docker}. */
class ContainerTest {
    @TempDir
    Path folder;

    @Test
    void everyPortIsPublishedOnLoopback() throws IOException {
        String compose = Files.readString(Path.of("docker/compose.yaml"));
        List<String> ports = Pattern.compile("ports:\\n((?: +- .*\\n)+)")
                .matcher(compose)
                .results()
                .flatMap(block -> block.group(1).lines())
                .map(String::strip)
                .toList();
        assertFalse(ports.isEmpty());
        ports.forEach(port -> assertTrue(port.startsWith("- \"127.0.0.1:"), port));
    }

    @Test
    void withoutAnEngineTheTestSaysSo() throws IOException, InterruptedException {
        Command result = withDocker("exit 1", "true");
        assertEquals(1, result.status());
        assertContains(result.output(), "needs a running Docker engine");
    }

    @Test
    void theSuiteGetsTheAddressAndTheContainerGoesEvenIfItFails() throws IOException, InterruptedException {
        Command result = withDocker("echo \"docker $*\"", "echo \"suite $CFPQ_BOLT_URI\"; exit 3");
        assertEquals(3, result.status());
        assertTrue(
                result.output().matches("(?s).* up .*\nsuite bolt://127.0.0.1:\\d+\n.* down --volumes\n"),
                result.output());
    }

    /** As the image's entry point does it, twice as after a restart, with a script in place of neo4j-admin. */
    @Test
    void theStartScriptKeepsOurJarBesideMountedOnesAndTakesAnyPassword() throws IOException, InterruptedException {
        Path own = Files.createDirectories(folder.resolve("home/plugins"));
        Path mounted = Files.createDirectory(folder.resolve("mounted"));
        Files.writeString(own.resolve("cfpq-neo4j.jar"), "ours");
        Files.writeString(mounted.resolve("apoc core.jar"), "theirs");
        Path removed = Files.createFile(mounted.resolve("old.jar"));
        Map<String, String> environment = Map.of(
                "NEO4J_HOME",
                own.getParent().toString(),
                "CFPQ_MOUNTED_PLUGINS",
                mounted.toString(),
                "CFPQ_BOLT_PASSWORD",
                "-a/b $c/true",
                "neo4j_admin_cmd",
                "printf [%s]");
        for (int start = 0; start < 2; start++) {
            assertEquals(
                    new Command(0, "[dbms][set-initial-password][--][-a/b $c/true]"),
                    Command.run(environment, "sh", "-euc", ". docker/start.sh"));
            Files.deleteIfExists(removed);
        }
        assertEquals(
                Set.of("cfpq-neo4j.jar", "apoc core.jar"), Set.of(own.toFile().list()));
        assertEquals("theirs", Files.readString(own.resolve("apoc core.jar")));
        assertContains(
                Files.readString(Path.of("docker/Dockerfile")),
                "docker/start.sh /startup/cfpq.sh",
                "EXTENSION_SCRIPT=/startup/cfpq.sh",
                "NEO4J_server_directories_plugins=/var/lib/neo4j/plugins");
        assertFalse(Files.readString(Path.of("docker/compose.yaml")).contains("NEO4J_AUTH"));
    }

    private Command withDocker(String script, String suite) throws IOException, InterruptedException {
        Path docker = Files.writeString(folder.resolve("docker"), "#!/bin/sh\n" + script + "\n");
        assertTrue(docker.toFile().setExecutable(true));
        return Command.run(Map.of("DOCKER", docker.toString()), "docker/test", "sh", "-c", suite);
    }
}
