package org.cfpq.bridge;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.util.Collection;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The engine of this process. It starts on first use; if that fails, every use says why, and nothing else suffers. */
public final class Engine {
    private static final Pattern SIZE = Pattern.compile("(\\d{1,18}(?:\\.\\d+)?) ?(?:([kmgt])i?)?b?");

    private Engine() {}

    /**
     * Native memory in use.
     *
     * @param queryBytes what open searches hold
     * @param cacheBytes what is kept for later searches
     */
    public record Status(long openQueries, long queryBytes, long cacheBytes) {}

    private record Outcome(String version, boolean hasCache, String failure) {
        static final Outcome OF_START = start();
    }

    public static String version() {
        require();
        return Outcome.OF_START.version();
    }

    public static Status status() {
        require();
        Reply reply = new Reply(Native.status());
        return new Status(reply.next(), reply.next(), reply.next());
    }

    /** The candidate that is spelled most like {@code word}. */
    public static Optional<String> nearest(String word, Collection<String> candidates) {
        require();
        Words words = new Words().put(word).put(candidates);
        return new Reply(Native.nearest(words.array(), words.length()))
                .nextStrings().stream().findFirst();
    }

    /** Drops what is cached of a graph that will not be searched again. */
    static void forget(long graph) {
        if (Outcome.OF_START.failure() == null) {
            Native.forgetGraph(graph);
        }
    }

    static boolean hasCache() {
        return Outcome.OF_START.hasCache();
    }

    static void require() {
        if (Outcome.OF_START.failure() != null) {
            throw new CfpqException(Outcome.OF_START.failure());
        }
    }

    private static Outcome start() {
        try {
            long memory = size("cfpq.memory.max", machineMemory() / 4);
            long cache = size("cfpq.cache.max", memory / 4);
            String version = NativeLibrary.load();
            // A full cache must leave room for queries.
            Native.configure(
                    memory, Math.min(cache, memory / 2), Runtime.version().feature());
            return new Outcome(version, cache > 0, null);
        } catch (CfpqException e) {
            return new Outcome(null, false, e.getMessage());
        } catch (RuntimeException | LinkageError e) {
            return new Outcome(null, false, "cannot start cfpq's native library: " + e);
        }
    }

    /** In a container, the container's. */
    private static long machineMemory() {
        return ManagementFactory.getOperatingSystemMXBean() instanceof OperatingSystemMXBean system
                ? system.getTotalMemorySize()
                : Runtime.getRuntime().maxMemory();
    }

    private static long size(String property, long fallback) {
        String text = System.getProperty(property);
        if (text == null) {
            return fallback;
        }
        Matcher size = SIZE.matcher(text.strip().toLowerCase(Locale.ROOT));
        if (!size.matches()) {
            throw new CfpqException("-D" + property + " must be a size such as 512m or 2g, but is '" + text + "'");
        }
        int power = size.group(2) == null ? 0 : "kmgt".indexOf(size.group(2)) + 1;
        return (long) Math.scalb(Double.parseDouble(size.group(1)), 10 * power);
    }
}
