package org.cfpq.bridge;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collection;

/** A message to the native library, in the making. {@code java-bridge/PROTOCOL.md} has the layouts. */
final class Words {
    private long[] words;
    private int length;

    Words() {
        this(32);
    }

    Words(int capacity) {
        words = new long[capacity];
    }

    Words put(long word) {
        reserve(1);
        words[length++] = word;
        return this;
    }

    Words put(boolean flag) {
        return put(flag ? 1 : 0);
    }

    Words put(long[] items) {
        return put(items.length).append(items);
    }

    Words put(String text) {
        return put(text.getBytes(StandardCharsets.UTF_8));
    }

    Words put(byte[] bytes) {
        put(bytes.length);
        reserve(bytes.length / Long.BYTES + 1);
        for (int from = 0; from < bytes.length; from += Long.BYTES) {
            long word = 0;
            for (int at = Math.min(bytes.length, from + Long.BYTES) - 1; at >= from; at--) {
                word = (word << Byte.SIZE) | Byte.toUnsignedLong(bytes[at]);
            }
            words[length++] = word;
        }
        return this;
    }

    Words put(Collection<String> texts) {
        put(texts.size());
        texts.forEach(this::put);
        return this;
    }

    Words append(long[] more) {
        reserve(more.length);
        System.arraycopy(more, 0, words, length, more.length);
        length += more.length;
        return this;
    }

    /** Its first {@link #length()} words are the message. */
    long[] array() {
        return words;
    }

    int length() {
        return length;
    }

    long[] toArray() {
        return Arrays.copyOf(words, length);
    }

    void clear() {
        length = 0;
    }

    private void reserve(int more) {
        if (words.length - length < more) {
            words = Arrays.copyOf(words, Math.max(Math.addExact(length, more), 2 * words.length));
        }
    }
}
