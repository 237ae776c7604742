package org.cfpq.bridge;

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

    /** Deals the next words out to the two arrays, and returns how many each got. */
    int nextPairs(long[] firsts, long[] seconds) {
        int count = Math.min(firsts.length, (words.length - at) / 2);
        for (int pair = 0; pair < count; pair++) {
            firsts[pair] = words[at + 2 * pair];
            seconds[pair] = words[at + 2 * pair + 1];
        }
        at += 2 * count;
        return count;
    }

    byte[] nextBytes() {
        byte[] bytes = new byte[nextInt()];
        for (int from = 0; from < bytes.length; from += Long.BYTES) {
            long word = next();
            for (int to = from; to < Math.min(bytes.length, from + Long.BYTES); to++, word >>>= Byte.SIZE) {
                bytes[to] = (byte) word;
            }
        }
        return bytes;
    }

    String nextString() {
        return new String(nextBytes(), StandardCharsets.UTF_8);
    }

    List<String> nextStrings() {
        List<String> texts = new ArrayList<>();
        for (int left = nextInt(); left > 0; left--) {
            texts.add(nextString());
        }
        return texts;
    }
}
