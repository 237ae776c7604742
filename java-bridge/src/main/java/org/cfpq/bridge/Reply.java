package org.cfpq.bridge;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A message from the native library, read from front to back. It is laid out as {@link Words} are. */
final class Reply {
    private final long[] words;
    private int at;

    Reply(long[] words) {
        this.words = words;
    }

    boolean hasNext() {
        return at < words.length;
    }

    long next() {
        return words[at++];
    }

    int nextInt() {
        return Math.toIntExact(next());
    }

    boolean nextFlag() {
        return next() != 0;
    }

    long[] nextLongs() {
        int length = nextInt();
        at += length;
        return Arrays.copyOfRange(words, at - length, at);
    }

    String nextString() {
        int length = nextInt();
        int count = (length + Long.BYTES - 1) / Long.BYTES;
        ByteBuffer bytes = ByteBuffer.wrap(new byte[count * Long.BYTES]).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asLongBuffer().put(words, at, count);
        at += count;
        return new String(bytes.array(), 0, length, StandardCharsets.UTF_8);
    }

    List<String> nextStrings() {
        List<String> texts = new ArrayList<>();
        for (int left = nextInt(); left > 0; left--) {
            texts.add(nextString());
        }
        return texts;
    }
}
