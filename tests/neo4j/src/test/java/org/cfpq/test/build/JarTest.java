package org.cfpq.test.build;

import static org.cfpq.test.Checks.assertContains;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import org.cfpq.harness.Built;
import org.cfpq.test.Command;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JarTest {
    private static List<String> entries() throws IOException {
        try (JarFile jar = new JarFile(Built.jar().toFile())) {
            return jar.stream()
                    .filter(entry -> !entry.isDirectory())
                    .map(JarEntry::getName)
                    .toList();
        }
    }

    /** Plugins come first on Neo4j's class path, so a third party's class would replace Neo4j's own copy. */
    @Test
    void holdsOnlyOurOwnPackages() throws IOException {
        String ours = "org/cfpq/(bridge|neo4j)/.*|META-INF/(MANIFEST.MF|LICENSE|NOTICE|maven/org.cfpq/.*)";
        assertEquals(
                List.of(),
                entries().stream().filter(name -> !name.matches(ours)).toList());
    }

    @Test
    void needsNoGlibcPast228(@TempDir Path folder) throws IOException, InterruptedException {
        assumeTrue(System.getProperty("os.name").equals("Linux"), "glibc is Linux's");
        assumeTrue(Command.exists("cargo-zigbuild") && Command.exists("readelf"), "needs cargo-zigbuild and readelf");
        List<Path> binaries =
                new ArrayList<>(Boolean.getBoolean("cfpq.test.all") ? List.of(Built.program()) : List.of());
        try (JarFile jar = new JarFile(Built.jar().toFile())) {
            for (String name :
                    entries().stream().filter(name -> name.endsWith(".so")).toList()) {
                binaries.add(folder.resolve(name.replace('/', '-')));
                Files.copy(jar.getInputStream(jar.getEntry(name)), binaries.get(binaries.size() - 1));
            }
        }
        assertTrue(binaries.stream().anyMatch(binary -> binary.startsWith(folder)), "The jar has no library");
        for (Path binary : binaries) {
            String versions = Command.run(Map.of(), "readelf", "--wide", "--dyn-syms", binary.toString())
                    .output();
            int newest = Pattern.compile("@GLIBC_2\\.(\\d+)")
                    .matcher(versions)
                    .results()
                    .mapToInt(version -> Integer.parseInt(version.group(1)))
                    .max()
                    .orElseThrow();
            assertTrue(newest <= 28, binary + " needs glibc 2." + newest);
        }
    }

    @Test
    void holdsNoTestBuild() throws IOException {
        assertContains(Files.readString(Built.faultLibrary(), StandardCharsets.ISO_8859_1), "CFPQ_FAULT_");
        try (JarFile jar = new JarFile(Built.jar().toFile())) {
            for (String name : entries()) {
                byte[] bytes = jar.getInputStream(jar.getEntry(name)).readAllBytes();
                assertFalse(new String(bytes, StandardCharsets.ISO_8859_1).contains("CFPQ_FAULT_"), name);
            }
        }
    }
}
