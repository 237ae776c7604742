package org.cfpq.harness;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Runs a command with a fresh server's address in CFPQ_BOLT_URI. Arguments: version, graph access, the command. */
public final class WithServer {
    private WithServer() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Release release = Release.of(arguments[0]);
        String access = arguments[1];
        if (!release.canRun()) {
            System.out.println("SKIPPED: " + release.requirement());
            return;
        }
        System.out.println("=== " + release + ", " + access + " access");
        List<String> options = new ArrayList<>(Server.SHORT_LIVED);
        // Kernel access is not asked for: it must be what default settings give.
        if (access.equals("public")) {
            options.add("-Dcfpq.graphAccess=public");
        }
        int status;
        try (Server server = new Server(release, Home.temporary(), options, Map.of())) {
            ProcessBuilder command = new ProcessBuilder(List.of(arguments).subList(2, arguments.length)).inheritIO();
            command.environment().put("CFPQ_BOLT_URI", server.uri());
            command.environment().put("CFPQ_EXPECTED_ACCESS", access);
            status = command.start().waitFor();
        }
        System.exit(status);
    }
}
