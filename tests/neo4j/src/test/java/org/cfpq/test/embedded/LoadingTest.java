package org.cfpq.test.embedded;

import static org.cfpq.test.Checks.assertRefused;
import static org.cfpq.test.Checks.pairs;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import org.cfpq.harness.Built;
import org.cfpq.harness.Demo;
import org.cfpq.harness.Embedded;
import org.cfpq.harness.Home;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The native library loads wherever it can, and where it cannot, the database says why and runs on. */
class LoadingTest {
    private static final String CLOSURE = "0>1 0>2 1>2";

    @TempDir
    Path folder;

    @Test
    void theDemoRunsTheReadmesQuery() throws IOException {
        try (Embedded db = new Embedded(Home.temporary())) {
            List<String> names = Pattern.compile("\\| \"(\\w+)\"")
                    .matcher(Demo.show(db))
                    .results()
                    .map(row -> row.group(1))
                    .toList();
            assertEquals(List.of("cat", "lion", "tiger", "wolf"), names);
        }
        String statement = Demo.query().replaceAll("//.*\n", "").strip();
        assertTrue(Files.readString(Path.of("README.md")).contains(statement), "README.md lacks the demo's query");
    }

    @Test
    void inTwoClassLoadersAtOnce() throws IOException {
        try (Embedded one = start(Map.of());
                Embedded other = start(Map.of("cfpq.library.tmpdir", folder.toString()))) {
            assertEquals(CLOSURE, pairs(one, "a+"));
            assertEquals(CLOSURE, pairs(other, "a+"));
            assertEquals(0, folder.toFile().list().length, "The unpacked library was left behind");
        }
    }

    @Test
    void fromAnOverridePathEvenTwiceAndOnAnUnknownPlatform() throws IOException {
        Path library = folder.resolve("my library");
        try (JarFile jar = new JarFile(Built.jar().toFile())) {
            JarEntry packed = jar.stream()
                    .filter(entry -> entry.getName().contains("cfpq_jni"))
                    .findFirst()
                    .orElseThrow();
            Files.copy(jar.getInputStream(packed), library);
        }
        Map<String, String> properties = Map.of("cfpq.library.path", library.toString(), "os.arch", "sparc");
        try (Embedded one = start(properties);
                Embedded other = start(properties)) {
            assertEquals(CLOSURE, pairs(one, "a+"));
            assertEquals(CLOSURE, pairs(other, "a+"));
        }
    }

    @Test
    void anUnusableTemporaryFolderFallsBack() throws IOException {
        try (Embedded db = start(Map.of("java.io.tmpdir", notAFolder(), "user.home", folder.toString()))) {
            assertEquals(CLOSURE, pairs(db, "a+"));
        }
    }

    @Test
    void anUnusableChosenFolderNamesTheSetting() throws IOException {
        assertExplained("cfpq.library.tmpdir", notAFolder(), "cfpq.library.tmpdir");
    }

    @Test
    void anUnsupportedPlatformIsNamed() throws IOException {
        assertExplained("os.arch", "sparc", "sparc", "cfpq.library.path");
    }

    @Test
    void aLibraryOfAnotherVersionIsRefused() throws IOException {
        assertExplained(
                "cfpq.library.path",
                Built.faultLibrary().toString(),
                System.getenv("CFPQ_FAULT_VERSION"),
                System.getProperty("cfpq.test.version"));
    }

    @Test
    void anUnreadableSettingIsNamed() throws IOException {
        assertExplained("cfpq.memory.max", "plenty", "cfpq.memory.max", "plenty");
    }

    private String notAFolder() throws IOException {
        return Files.createFile(folder.resolve("file")).toString();
    }

    private static Embedded start(Map<String, String> properties) throws IOException {
        return Configured.start(Home.temporary(), properties);
    }

    private static void assertExplained(String property, String value, String... parts) throws IOException {
        try (Embedded db = start(Map.of(property, value))) {
            assertRefused(() -> pairs(db, "a+"), parts);
            assertRefused(() -> db.run("RETURN cfpq.version()"), parts);
            assertEquals(3, db.number("MATCH (n) RETURN count(n)"));
        }
    }
}
