package org.cfpq.bridge;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the native library and loads it. */
final class NativeLibrary {
    private static final String PATH = "cfpq.library.path";
    private static final String TMPDIR = "cfpq.library.tmpdir";
    private static final String FILE = System.mapLibraryName("cfpq_jni");
    private static final Pattern MISSING_GLIBC = Pattern.compile("version .GLIBC_([\\d.]+). not found");

    private NativeLibrary() {}

    /** Loads the library, and returns the version that it and the jar share. */
    static String load() {
        String override = System.getProperty(PATH);
        try {
            if (override == null) {
                loadCopy(packed());
            } else {
                loadOverride(Path.of(override).toAbsolutePath());
            }
            return checkVersion(override == null ? "in the jar" : "at " + override + " (-D" + PATH + ")");
        } catch (IOException | InvalidPathException e) {
            throw new CfpqException("cannot read cfpq's native library: " + e);
        }
    }

    private static URL packed() {
        String platform = platform();
        URL library = NativeLibrary.class.getResource("native/" + platform + "/" + FILE);
        if (library == null) {
            throw new CfpqException("this cfpq jar has no native library for the platform " + platform
                    + "; build the jar on this platform, or build the library and name it with -D" + PATH);
        }
        return library;
    }

    private static String platform() {
        String os = System.getProperty("os.name").toLowerCase(Locale.ROOT);
        String arch = System.getProperty("os.arch").toLowerCase(Locale.ROOT);
        String family = os.startsWith("mac") ? "macos" : os.startsWith("windows") ? "windows" : os.replace(' ', '_');
        return family + "-" + arch.replace("amd64", "x86_64").replace("arm64", "aarch64");
    }

    private static void loadOverride(Path file) throws IOException {
        if (!Files.isRegularFile(file)) {
            throw new CfpqException("-D" + PATH + " names " + file + ", which is not a file");
        }
        try {
            loadFile(file);
        } catch (UnsatisfiedLinkError inPlace) {
            refuseIfGlibcIsTooOld(inPlace);
            // A JVM binds a file to one class loader; a second one needs a copy.
            try {
                loadCopy(file.toUri().toURL());
            } catch (CfpqException e) {
                throw new CfpqException("cannot load the library that -D" + PATH + " names: " + inPlace.getMessage());
            }
        }
    }

    /** A folder may be missing, full, read-only or mounted noexec, so each is tried by loading from it. */
    private static void loadCopy(URL library) {
        List<String> failures = new ArrayList<>();
        for (String folder : folders()) {
            try {
                loadThrough(Path.of(folder), library);
                return;
            } catch (IOException | InvalidPathException | UnsatisfiedLinkError e) {
                refuseIfGlibcIsTooOld(e);
                failures.add(folder + ": " + e);
            }
        }
        throw new CfpqException("cannot unpack and load cfpq's native library for " + platform() + "; set -D" + TMPDIR
                + " to a folder where files can be written and run, or -D" + PATH + " to the library. Tried "
                + String.join("; ", failures));
    }

    /** No other folder would help with that. */
    private static void refuseIfGlibcIsTooOld(Throwable failure) {
        Matcher needed = MISSING_GLIBC.matcher(String.valueOf(failure.getMessage()));
        if (needed.find()) {
            throw new CfpqException("cfpq's native library needs glibc " + needed.group(1)
                    + ", and this system's is older; build the jar with `make tools dist`, which links it for glibc"
                    + " 2.28, or build it on this system");
        }
    }

    private static List<String> folders() {
        String chosen = System.getProperty(TMPDIR);
        if (chosen != null) {
            return List.of(chosen);
        }
        String home = System.getProperty("user.home");
        return List.of(System.getProperty("java.io.tmpdir"), home + "/.cache", home, System.getProperty("user.dir"));
    }

    private static void loadThrough(Path folder, URL library) throws IOException {
        // Made anew, for this user alone: no one else can put code under that name.
        Path copy = Files.createTempFile(folder.toAbsolutePath(), "cfpq-", "-" + FILE);
        try {
            try (InputStream from = library.openStream();
                    OutputStream to = Files.newOutputStream(copy)) {
                from.transferTo(to);
            }
            loadFile(copy);
        } finally {
            // Windows keeps a loaded library's file.
            if (!copy.toFile().delete()) {
                copy.toFile().deleteOnExit();
            }
        }
    }

    @SuppressWarnings("restricted") // Neo4j's stock configuration enables native access.
    private static void loadFile(Path file) {
        System.load(file.toString());
    }

    private static String checkVersion(String where) throws IOException {
        String expected;
        try (InputStream text = NativeLibrary.class.getResourceAsStream("version.txt")) {
            expected = new String(text.readAllBytes(), StandardCharsets.UTF_8).strip();
        }
        String found;
        try {
            found = Native.version();
        } catch (UnsatisfiedLinkError e) {
            throw new CfpqException("the library " + where + " is not cfpq's native library");
        }
        if (!found.equals(expected)) {
            throw new CfpqException("the native library " + where + " has version " + found
                    + ", but the cfpq jar has version " + expected + "; use the library of the same version");
        }
        return expected;
    }
}
