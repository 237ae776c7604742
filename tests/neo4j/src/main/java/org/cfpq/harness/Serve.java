package org.cfpq.harness;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** {@code make serve}: a server with the plugin that runs until it is interrupted. Arguments: version, port. */
public final class Serve {
    private Serve() {}

    public static void main(String[] arguments) throws InterruptedException {
        try {
            Release release = Release.of(arguments[0]);
            Home home = Home.at(Path.of(".serve", arguments[0]));
            System.out.println("Starting " + release + " in " + home.root());
            Server server = new Server(release, home, List.of(), Map.of(), Integer.parseInt(arguments[1]));
            System.out.println("Ready at " + server.uri() + ", with no password. Ctrl-C stops it; the data is kept.");
            System.exit(server.process().waitFor());
        } catch (IOException | IllegalArgumentException | IllegalStateException e) {
            System.err.println(e.getMessage());
            System.exit(1);
        }
    }
}
