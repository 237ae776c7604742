package org.cfpq.bridge;

import java.util.Iterator;
import org.cfpq.bridge.Protocol.Order;

/**
 * One part of a graph that is too large for one process. The parts work in rounds, and between those the host stores
 * each one's facts and delivers their mail. A round in which no part sends mail is the last.
 *
 * @param shift nodes whose ids differ only in so many low bits have one owner
 */
public record Partition(int number, int count, int shift) {
    private static final int MAIL_WORDS = 1 << 16;

    /** Where a round finds what the earlier ones have left, and leaves what it has found. */
    public interface Store {
        /** All that has been stored under the key, joined in any order. */
        byte[] read(long key);

        /** A round adds to a key once, and in the order of the keys. */
        void add(long key, byte[] facts);

        void send(int partition, byte[] mail);
    }

    public static int owner(long node, int count, int shift) {
        return (int) (((((node >>> shift) * 0x9e3779b97f4a7c15L) >>> 32) * count) >>> 32);
    }

    /** After the last round: the other ends of a seed's paths, given what is stored under its id. */
    public static long[] ends(byte[] facts) {
        Engine.require();
        Words words = new Words().put(facts);
        return Native.storedEnds(words.array(), words.length());
    }

    public boolean owns(long node) {
        return owner(node, count, shift) == number;
    }

    /**
     * Runs one round. With the same facts and the same mail it finds the same, so it may be repeated.
     *
     * <p>The question's graph must have the steps that begin at this part's nodes. Its starts or else its targets are
     * the seeds, in every round the same side: at first this part's own, and then none.
     */
    public void run(Question question, Iterator<byte[]> mail, Store store) {
        Words opening = question.toWords(Order.ROUND).put(count).put(shift).put(number);
        Reply rows;
        try (Search search = new Search(question, opening)) {
            rows = search.nextRows(keys -> {
                Words answer = new Words();
                boolean wantsMail = !keys.hasNext();
                while (wantsMail && answer.length() < MAIL_WORDS && mail.hasNext()) {
                    answer.put(mail.next());
                }
                while (keys.hasNext()) {
                    answer.put(store.read(keys.next()));
                }
                return answer;
            });
        }
        while (rows.hasNext()) {
            if (rows.nextFlag()) {
                store.send(rows.nextInt(), rows.nextBytes());
            } else {
                store.add(rows.next(), rows.nextBytes());
            }
        }
    }
}
