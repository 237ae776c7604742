package org.cfpq.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One case of the case files: each keyword's values, in order. {@code tests/cases/README.md} has the format. */
public record Case(Map<String, List<String>> lines) {
    public record Node(long id, List<String> labels, Map<String, Object> properties) {}

    public record Link(long tail, String type, long head, Map<String, Object> properties) {}

    /** The current and the released ones. A case that is in both comes once. */
    public static List<Case> all() throws IOException {
        return Stream.concat(readAll("tests/cases").stream(), readAll("tests/released/cases").stream())
                .distinct()
                .toList();
    }

    public String name() {
        return text("case");
    }

    /** Null without that keyword. */
    public String text(String keyword) {
        return lines.containsKey(keyword) ? String.join("\n", lines.get(keyword)) : null;
    }

    /** Null without that keyword. */
    public List<Long> vertices(String keyword) {
        return lines.containsKey(keyword)
                ? items(keyword, " ").stream().map(Long::valueOf).toList()
                : null;
    }

    /** Sorted as text. */
    public List<String> pairs() {
        return items("pairs", " ").stream().sorted().toList();
    }

    public Map<String, Object> params() {
        return properties(items("params", ","));
    }

    public List<Node> nodes() {
        List<Node> nodes = new ArrayList<>();
        for (String node : items("nodes", ",")) {
            List<String> parts = List.of(node.split(";", -1));
            List<String> names = List.of(parts.get(0).split(":", -1));
            nodes.add(new Node(Long.parseLong(names.get(0)), rest(names), properties(rest(parts))));
        }
        return nodes;
    }

    public List<Link> links() {
        List<Link> links = new ArrayList<>();
        for (String edge : items("edges", ",")) {
            List<String> parts = List.of(edge.split(";", -1));
            String ends = parts.get(0);
            long tail = Long.parseLong(ends.substring(0, ends.indexOf('-')));
            long head = Long.parseLong(ends.substring(ends.lastIndexOf('-') + 1));
            String type = ends.substring(ends.indexOf('-') + 1, ends.lastIndexOf('-'));
            links.add(new Link(tail, type, head, properties(rest(parts))));
        }
        return links;
    }

    private List<String> items(String keyword, String separator) {
        return lines.getOrDefault(keyword, List.of()).stream()
                .flatMap(line -> Arrays.stream(line.split(separator, -1)))
                .map(String::strip)
                .filter(item -> !item.isEmpty())
                .toList();
    }

    private static List<Case> readAll(String folder) throws IOException {
        List<Case> cases = new ArrayList<>();
        try (Stream<Path> files = Files.list(Path.of(folder))) {
            for (Path file : files.filter(path -> path.toString().endsWith(".cases"))
                    .sorted()
                    .toList()) {
                read(file, cases);
            }
        }
        if (cases.isEmpty()) {
            throw new IOException("There are no cases in " + folder);
        }
        return cases;
    }

    private static void read(Path file, List<Case> cases) throws IOException {
        for (String line : Files.readAllLines(file)) {
            if (!line.isEmpty() && !line.startsWith("#")) {
                String[] parts = line.split(" ", 2);
                if (parts[0].equals("case")) {
                    cases.add(new Case(new HashMap<>()));
                }
                cases.get(cases.size() - 1)
                        .lines
                        .computeIfAbsent(parts[0], keyword -> new ArrayList<>())
                        .add(parts.length > 1 ? parts[1] : "");
            }
        }
    }

    private static List<String> rest(List<String> items) {
        return items.subList(1, items.size());
    }

    private static Map<String, Object> properties(List<String> assignments) {
        Map<String, Object> properties = new HashMap<>();
        for (String assignment : assignments) {
            String[] parts = assignment.split("=", 2);
            properties.put(parts[0], value(parts[1]));
        }
        return properties;
    }

    private static Object value(String text) {
        if (text.startsWith("'")) {
            return text.substring(1, text.length() - 1);
        }
        if (text.equals("true") || text.equals("false")) {
            return Boolean.valueOf(text);
        }
        return text.matches("-?\\d+") ? (Object) Long.valueOf(text) : (Object) Double.valueOf(text);
    }
}
