package org.cfpq.test.embedded;

import static org.cfpq.test.Checks.assertRefused;
import static org.cfpq.test.Checks.pairs;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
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
import org.junit.jupiter.api.Tag;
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
    @Tag("slow")
    void fromAnOverridePathEvenTwiceAndOnAnUnknownPlatform() throws IOException {
        Path library = Files.write(folder.resolve("my library"), packedLibrary());
        Map<String, String> properties = Map.of("cfpq.library.path", library.toString(), "os.arch", "sparc");
        try (Embedded one = start(properties);
                Embedded other = start(properties)) {
            assertEquals(CLOSURE, pairs(one, "a+"));
            assertEquals(CLOSURE, pairs(other, "a+"));
        }
    }

    @Test
    @Tag("slow")
    void anUnusableTemporaryFolderFallsBack() throws IOException {
        try (Embedded db = start(Map.of("java.io.tmpdir", notAFolder(), "user.home", folder.toString()))) {
            assertEquals(CLOSURE, pairs(db, "a+"));
        }
    }

    @Test
    @Tag("slow")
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
    @Tag("slow")
    void anUnreadableSettingIsNamed() throws IOException {
        assertExplained("cfpq.memory.max", "plenty", "cfpq.memory.max", "plenty");
    }

    /** The jar's library is made to ask for a glibc that is yet to come. */
    @Test
    @Tag("slow")
    void aGlibcThatIsTooOldIsNamed() throws IOException {
        String library = new String(packedLibrary(), StandardCharsets.ISO_8859_1);
        assumeTrue(library.contains("GLIBC_2.28"), "the library does not use glibc");
        Path jar = Files.copy(Built.jar(), folder.resolve("cfpq.jar"));
        try (FileSystem entries = FileSystems.newFileSystem(jar)) {
            Files.writeString(
                    entries.getPath(packedName()),
                    library.replace("GLIBC_2.28", "GLIBC_9.28"),
                    StandardCharsets.ISO_8859_1);
        }
        try (Embedded db = new Embedded(Home.temporary().plugins(jar))) {
            RuntimeException error = assertRefused(() -> pairs(db, "a+"), "needs glibc 9.28", "make tools");
            assertFalse(error.getMessage().contains("tmpdir"), error.getMessage());
        }
    }

    private static String packedName() throws IOException {
        try (JarFile jar = new JarFile(Built.jar().toFile())) {
            return jar.stream()
                    .map(JarEntry::getName)
                    .filter(name -> name.contains("cfpq_jni"))
                    .findFirst()
                    .orElseThrow();
        }
    }

    private static byte[] packedLibrary() throws IOException {
        try (JarFile jar = new JarFile(Built.jar().toFile())) {
            return jar.getInputStream(jar.getEntry(packedName())).readAllBytes();
        }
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
