package org.cfpq.bench;

import java.util.Arrays;
import java.util.Collection;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Chooses the rows to measure, and prints them as Markdown tables. */
final class Report {
    private final Pattern only;
    private String pendingHeader = "";
    private String section = "";

    /** The pattern is looked for in "section row-name". */
    Report(String only) {
        this.only = Pattern.compile(only);
    }

    /** Begins a table, which is printed only if it gets a row. */
    void table(String name, String caption, String... columns) {
        section = name;
        pendingHeader = "%n### %s%n%n%s%n%n%s%s|%n"
                .formatted(name, caption, line((Object[]) columns), "|---".repeat(columns.length));
    }

    boolean wants(String row) {
        return only.matcher(section + " " + row).find();
    }

    void row(Object... cells) {
        System.out.print(pendingHeader + line(cells));
        pendingHeader = "";
    }

    private static String line(Object... cells) {
        return Arrays.stream(cells).map(Report::cell).collect(Collectors.joining(" | ", "| ", " |\n"));
    }

    static String cell(Object value) {
        if (value instanceof Double figure) {
            return String.format(Locale.ROOT, figure >= 100 ? "%,.0f" : figure >= 1 ? "%.2f" : "%.3f", figure);
        }
        if (value instanceof Long count) {
            return String.format(Locale.ROOT, "%,d", count);
        }
        return value == null ? "" : value.toString().replace("|", "\\|");
    }

    static String atMost(double figure, double target) {
        return "at most " + target + (figure <= target ? ": met" : ": **missed**");
    }

    static String atLeast(double figure, double target) {
        return "at least " + target + (figure >= target ? ": met" : ": **missed**");
    }

    static double geometricMean(Collection<Double> ratios) {
        return Math.exp(ratios.stream().mapToDouble(Math::log).average().orElseThrow());
    }
}
