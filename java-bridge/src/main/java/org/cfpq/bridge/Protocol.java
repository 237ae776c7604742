package org.cfpq.bridge;

/** The codes that cross JNI. {@code java-bridge/PROTOCOL.md} defines them, and the layout of every message. */
final class Protocol {
    static final int KIND_BITS = 3;
    static final int NONE = -1;

    private Protocol() {}

    /** What a search replies. */
    static final class ReplyKind {
        static final int LAST_ROWS = 0;
        static final int ROWS = 1;
        static final int PAUSED = 2;
        static final int NODES_WANTED = 3;
        static final int COVER_WANTED = 4;
        static final int EDGES_WANTED = 5;
        static final int NAMES_WANTED = 6;
        static final int BUSY = 7;
        static final int FACTS_WANTED = 8;

        private ReplyKind() {}
    }

    /** The records of an answer. */
    static final class RecordKind {
        static final int NODE = 0;
        static final int ALL_NODES = 1;
        static final int FORWARD = 2;
        static final int BACKWARD = 3;
        static final int WHOLE = 4;
        static final int NAME = 5;
        static final int SOUGHT = 6;
        static final int AHEAD = 7;

        private RecordKind() {}
    }

    /** What a commit has touched at a node. */
    static final class TouchKind {
        static final int DELETED = 0;
        static final int CREATED = 1;
        static final int LABEL = 2;
        static final int NODE_PROPERTY = 3;
        static final int EDGES = 4;
        static final int EDGE_PROPERTY = 5;

        private TouchKind() {}
    }

    /** What a search is to find. */
    static final class Order {
        static final int PAIRS = 0;
        static final int COUNT = 1;
        static final int ANY_PAIR = 2;
        static final int PATHS = 3;
        static final int SUBGRAPH = 4;
        static final int FOREST = 5;
        static final int EXPORT = 6;
        static final int REFINED = 7;
        static final int ROUND = 8;

        private Order() {}
    }

    /** What a path may repeat. */
    static final class Mode {
        static final int WALK = 0;
        static final int TRAIL = 1;
        static final int ACYCLIC = 2;
        static final int SIMPLE = 3;

        private Mode() {}
    }

    /** How pairs are found. */
    static final class Algorithm {
        static final int AUTO = 0;
        static final int GLL = 1;
        static final int MATRIX = 2;

        private Algorithm() {}
    }

    /** The notations of an exported forest. */
    static final class Format {
        static final int JSON = 0;
        static final int DOT = 1;
        static final int GRAMMAR = 2;

        private Format() {}
    }

    /** The events of a tree. */
    static final class Event {
        static final int ENTER = 0;
        static final int LEAVE = 1;
        static final int STEP = 2;
        static final int TEST = 3;
        static final int CHECKPOINT = 4;

        private Event() {}
    }

    /** The kinds of value. */
    static final class Tag {
        static final int NULL = 0;
        static final int BOOLEAN = 1;
        static final int INTEGER = 2;
        static final int FLOAT = 3;
        static final int STRING = 4;
        static final int LIST = 5;
        static final int DATE = 6;
        static final int LOCAL_TIME = 7;
        static final int TIME = 8;
        static final int LOCAL_DATE_TIME = 9;
        static final int DATE_TIME = 10;
        static final int DURATION = 11;
        static final int POINT = 12;
        static final int OPAQUE = 13;

        private Tag() {}
    }
}
