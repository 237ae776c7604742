package org.cfpq.bridge;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.cfpq.bridge.Protocol.TouchKind;

/** Something at a node that a commit has changed. It says where to look again, and not what is there now. */
public record Touch(What what, long node) {
    /** A kind of change. Its name is a label or a type. */
    public record What(int kind, String name, String key) {
        public static final What DELETED = new What(TouchKind.DELETED, null, null);
        public static final What CREATED = new What(TouchKind.CREATED, null, null);

        public static What label(String label) {
            return new What(TouchKind.LABEL, label, null);
        }

        /** A null key stands for all the node's properties and labels. */
        public static What nodeProperty(String key) {
            return new What(TouchKind.NODE_PROPERTY, null, key);
        }

        /** An edge was added or removed at the node. A null type stands for any that a read has asked for there. */
        public static What edges(String type) {
            return new What(TouchKind.EDGES, type, null);
        }

        /** A null key stands for every key. */
        public static What edgeProperty(String type, String key) {
            return new What(TouchKind.EDGE_PROPERTY, type, key);
        }
    }

    /** Writes touches, which are in the order of their commits, as a list of changes. */
    static Words put(List<Touch> touches, Words words) {
        Map<What, List<Long>> nodes = new LinkedHashMap<>();
        Set<Long> created = new LinkedHashSet<>();
        for (Touch touch : touches) {
            if (touch.what.kind == TouchKind.CREATED) {
                created.add(touch.node);
                continue;
            } else if (touch.what.kind == TouchKind.DELETED) {
                created.remove(touch.node);
            }
            nodes.computeIfAbsent(touch.what, what -> new ArrayList<>()).add(touch.node);
        }
        nodes.put(What.CREATED, List.copyOf(created));
        nodes.forEach((what, at) -> {
            putOptional(what.key, putOptional(what.name, words.put(what.kind))).put(at.size());
            at.forEach(words::put);
        });
        return words;
    }

    private static Words putOptional(String text, Words words) {
        return text == null ? words.put(false) : words.put(true).put(text);
    }
}
