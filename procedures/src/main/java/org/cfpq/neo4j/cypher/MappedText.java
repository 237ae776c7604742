package org.cfpq.neo4j.cypher;

import java.util.ArrayList;
import java.util.List;
import org.cfpq.bridge.CfpqException;

/** Text that is made from a statement, and knows where in that each part has come from. */
final class MappedText {
    /** Each call repeats the named patterns that it uses, so a short statement can have a long translation. */
    private static final int MOST_CHARS = 4 << 20;

    /** From {@code at} on it is a copy of what begins at {@code origin}, or else it stands for that. */
    private record Piece(int at, int origin, boolean isCopy) {}

    private final StringBuilder text = new StringBuilder();
    private final List<Piece> pieces = new ArrayList<>();

    /** Adds the statement's own text between two offsets. */
    MappedText copy(String statement, int from, int to) {
        pieces.add(new Piece(text.length(), from, true));
        return add(statement.substring(from, to));
    }

    /** Adds text that stands for what is at the offset {@code origin}. */
    MappedText write(String more, int origin) {
        if (!more.isEmpty()) {
            pieces.add(new Piece(text.length(), origin, false));
        }
        return add(more);
    }

    /** The offset in the statement for one in this text. */
    int origin(int offset) {
        Piece found = new Piece(0, 0, false);
        for (Piece piece : pieces) {
            found = piece.at() <= offset ? piece : found;
        }
        return found.origin() + (found.isCopy() ? Math.min(offset, text.length()) - found.at() : 0);
    }

    @Override
    public String toString() {
        return text.toString();
    }

    private MappedText add(String more) {
        if (text.length() + more.length() > MOST_CHARS) {
            throw new CfpqException("too many characters in the translated statement: the limit is " + MOST_CHARS);
        }
        text.append(more);
        return this;
    }
}
