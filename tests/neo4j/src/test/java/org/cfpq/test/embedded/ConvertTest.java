package org.cfpq.test.embedded;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cfpq.harness.Built;
import org.cfpq.harness.Embedded;
import org.cfpq.harness.Home;
import org.cfpq.harness.Import;
import org.cfpq.test.Command;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command that {@code cfpq convert --neo4j} prints, run as a shell would read it, gives the file's graph. */
@Tag("slow")
class ConvertTest {
    @Test
    void theImportedGraphGivesTheSamePairs(@TempDir Path folder) throws IOException, InterruptedException {
        Path graph = Files.writeString(folder.resolve("my graph.csv"), """
                tail,head,label
                007,7,open_1
                7,"a, ""b"\"",open_2
                "a, ""b"\"",é,shut_2
                é,007,shut_1
                é,7,shut_3
                """);
        String program = Built.program().toString();
        String grammar = "S -> open_{i} S? shut_{i}";
        List<String> expected = List.of("007\t007", "7\té");
        Command reach = Command.run(Map.of(), program, "reach", graph.toString(), "-e", grammar);
        assertEquals(expected, reach.output().lines().sorted().toList());

        Command convert = Command.run(
                Map.of(),
                program,
                "convert",
                graph.toString(),
                "--neo4j",
                folder.resolve("for neo4j").toString());
        assertEquals(0, convert.status(), convert.output());
        Matcher printed = Pattern.compile("(?m)^\\s*neo4j-admin (.*)$")
                .matcher(convert.output().replace("\\\n", ""));
        assertTrue(printed.find(), convert.output());
        Home home = Home.temporary();
        Import.admin(
                home,
                Command.run(Map.of(), "sh", "-c", "printf '%s\\n' " + printed.group(1))
                        .output()
                        .lines()
                        .toList());

        try (Embedded db = new Embedded(home)) {
            assertEquals(expected, db.column("""
                    CALL cfpq.gll.getReachabilities('*', $grammar) YIELD first, second
                    RETURN first[keys(first)[0]] + '\\t' + second[keys(second)[0]] AS pair ORDER BY pair""", "grammar", grammar));
            assertEquals(
                    List.of("007", "7", "a, \"b\"", "é"),
                    db.column("MATCH (n) RETURN n[keys(n)[0]] AS name ORDER BY name"));
        }
    }
}
