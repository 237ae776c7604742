package org.cfpq.spark;

import java.io.Serializable;

/** Which ends of the paths are listed, and whether the search begins at the targets. Where it begins are its seeds. */
record Sides(boolean hasSources, boolean hasTargets, boolean isBackward) implements Serializable {
    static Sides of(boolean hasSources, boolean hasTargets, Survey survey) {
        return new Sides(hasSources, hasTargets, hasTargets && (!hasSources || survey.targets < survey.sources));
    }

    long[] seeds(LocalGraph graph) {
        return isBackward ? graph.targets : hasSources ? graph.sources : graph.vertices.ids;
    }

    /** Null for every vertex. */
    long[] goals(LocalGraph graph) {
        return hasSources && hasTargets ? (isBackward ? graph.sources : graph.targets) : null;
    }
}
