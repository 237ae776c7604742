package org.cfpq.harness;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** A real Neo4j server in a process of its own, on loopback and without authentication. */
public final class Server implements AutoCloseable {
    /** JVM options for a server that lives too briefly for the optimising compiler to pay. */
    public static final List<String> SHORT_LIVED = List.of("-Xmx1g", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

    private static final Duration LONGEST_START = Duration.ofMinutes(5);

    private final Home home;
    private final int port;
    private final Path console;
    private final Process process;

    /** Starts one on a free port, and waits until it serves. */
    public Server(Release release, Home home, List<String> jvmOptions, Map<String, String> environment)
            throws IOException, InterruptedException {
        this(release, home, jvmOptions, environment, 0);
    }

    Server(Release release, Home home, List<String> jvmOptions, Map<String, String> environment, int wantedPort)
            throws IOException, InterruptedException {
        this.home = home;
        port = claim(wantedPort);
        console = home.root().resolve("console.log");
        Path settings = home.set("server.bolt.enabled", "true")
                .set("server.bolt.listen_address", "127.0.0.1:" + port)
                .set("server.bolt.advertised_address", "127.0.0.1:" + port)
                .set("dbms.security.auth_enabled", "false")
                .writeSettings(release);

        List<String> command = release.java(home, jvmOptions);
        command.addAll(List.of(
                release.serverClass(),
                "--home-dir=" + home.root(),
                "--config-dir=" + settings.getParent(),
                "--console-mode"));
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(home.root().toFile())
                .redirectErrorStream(true)
                .redirectOutput(console.toFile());
        builder.environment().keySet().removeIf(name -> name.startsWith("CFPQ_FAULT_"));
        builder.environment().putAll(environment);
        process = builder.start();
        Runtime.getRuntime().addShutdownHook(new Thread(this::stop));
        awaitStart();
    }

    private static int claim(int port) throws IOException {
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        } catch (IOException taken) {
            throw new IOException("Cannot listen on port " + port + "; choose another with PORT=", taken);
        }
    }

    private void awaitStart() throws IOException, InterruptedException {
        long deadline = System.nanoTime() + LONGEST_START.toNanos();
        while (!output().contains(" Started.")) {
            if (process.waitFor(100, TimeUnit.MILLISECONDS) || System.nanoTime() > deadline) {
                String output = output();
                stop();
                throw new IOException("Neo4j did not start:\n" + output);
            }
        }
    }

    public String uri() {
        return "bolt://127.0.0.1:" + port;
    }

    public Process process() {
        return process;
    }

    private String output() throws IOException {
        return new String(Files.readAllBytes(console), StandardCharsets.UTF_8);
    }

    /** Stops the server. Fails with its output if it had died: no test may get away with a crash. */
    @Override
    public void close() throws IOException {
        if (!process.isAlive()) {
            throw new IOException("Neo4j died with status " + process.exitValue() + ":\n" + output());
        }
        stop();
    }

    private synchronized void stop() {
        if (home.isTemporary()) {
            process.destroyForcibly();
        } else {
            process.destroy();
        }
        process.onExit().join();
        try {
            home.release();
        } catch (IOException e) {
            System.err.println("Could not delete " + home.root() + ": " + e);
        }
    }
}
