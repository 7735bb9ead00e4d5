import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Serves short requests as fast as it can, with no pacing, over a large set of live data.
 *
 * <p>Arguments: the shape of service, the threads, the thousands of entries, and the seconds to warm up and then to
 * measure. It prints the percentiles of a request's time, and the thousands of requests each second.
 */
public abstract class Service {
    private static final long SECOND = 1_000_000_000;

    private record Entry(long key, String name, byte[] body) {
        static Entry of(long key) {
            return new Entry(key, "entry-" + key, new byte[120]);
        }
    }

    final SplittableRandom random;
    /** Keeps each reply from being optimised away. */
    Object reply;

    Service(long seed) {
        random = new SplittableRandom(seed);
    }

    abstract void serve();

    /** Nine keys in ten are among the first thousandth. */
    final int hotKey(int entries) {
        return random.nextInt(random.nextInt(10) == 0 ? entries : entries / 1000);
    }

    /** The garbage of one request. */
    final void answer(String name, long number) {
        List<Object> parts = new ArrayList<>(4);
        parts.add(new StringBuilder(48).append(name).append('=').append(number).toString());
        parts.add(new byte[64]);
        reply = parts;
    }

    /** Threads share a map. One request in 64 replaces an entry. */
    private static final class Cache extends Service {
        private final Map<Integer, Entry> entries;
        private final int size;

        Cache(long seed, Map<Integer, Entry> entries) {
            super(seed);
            this.entries = entries;
            size = entries.size();
        }

        @Override
        void serve() {
            Entry entry = entries.get(hotKey(size));
            answer(entry.name(), entry.body().length);
            if (random.nextInt(64) == 0) {
                int key = random.nextInt(size);
                entries.put(key, Entry.of(key));
            }
        }
    }

    /** One request in 16 leaves a message, which waits its turn behind all the others. */
    private static final class Queue extends Service {
        private final ArrayDeque<Entry> messages = new ArrayDeque<>();

        Queue(long seed, int size) {
            super(seed);
            for (int key = 0; key < size; key++) {
                messages.add(Entry.of(key));
            }
        }

        @Override
        void serve() {
            answer(messages.peek().name(), messages.size());
            if (random.nextInt(16) == 0) {
                messages.add(Entry.of(messages.remove().key() + 1));
            }
        }
    }

    /** Every request rests an order at some price, and fills the oldest there. Most are near the best price. */
    private static final class Orders extends Service {
        private static final int DEPTH = 16;

        private record Order(long id, long quantity) {}

        private final TreeMap<Integer, ArrayDeque<Order>> levels = new TreeMap<>();

        Orders(long seed, int size) {
            super(seed);
            for (int id = 0; id < size; id++) {
                levels.computeIfAbsent(id / DEPTH, price -> new ArrayDeque<>()).add(new Order(id, 1));
            }
        }

        @Override
        void serve() {
            ArrayDeque<Order> level = levels.floorEntry(hotKey(levels.size())).getValue();
            Order filled = level.remove();
            level.add(new Order(filled.id() + 1, random.nextInt(100)));
            answer("fill", filled.quantity());
        }
    }

    /** Requests touch sessions, which are kept in order of use. One in 8 sets an attribute, and one in 64 logs in. */
    private static final class Sessions extends Service {
        private static final String[] ATTRIBUTES = {"user", "cart", "page"};

        private final LinkedHashMap<Integer, Map<String, Object>> sessions = new LinkedHashMap<>(16, 0.75f, true);

        Sessions(long seed, int size) {
            super(seed);
            for (int key = 0; key < size / 2; key++) {
                logIn(key);
            }
        }

        private void logIn(int key) {
            Map<String, Object> session = new HashMap<>(4);
            for (String attribute : ATTRIBUTES) {
                session.put(attribute, new byte[72]);
            }
            sessions.put(key, session);
        }

        @Override
        void serve() {
            Map<String, Object> session = sessions.get(hotKey(sessions.size()));
            answer("session", session.size());
            if (random.nextInt(8) == 0) {
                session.put(ATTRIBUTES[random.nextInt(ATTRIBUTES.length)], new byte[72]);
            }
            if (random.nextInt(64) == 0) {
                logIn(random.nextInt(sessions.size()));
            }
        }
    }

    private void run(Stalls stalls, long duration) {
        for (long last = System.nanoTime(), end = last + duration; last < end; ) {
            serve();
            long now = System.nanoTime();
            stalls.record(now - last);
            last = now;
        }
    }

    public static void main(String[] args) throws InterruptedException {
        int count = Integer.parseInt(args[1]);
        int size = Integer.parseInt(args[2]) * 1000;
        long seconds = Long.parseLong(args[3]);
        Map<Integer, Entry> shared = new ConcurrentHashMap<>();
        for (int key = 0; key < size && args[0].equals("cache"); key++) {
            shared.put(key, Entry.of(key));
        }
        Stalls all = new Stalls();
        List<Thread> threads = new ArrayList<>();
        for (int index = 0; index < count; index++) {
            Service service = switch (args[0]) {
                case "cache" -> new Cache(index, shared);
                case "queue" -> new Queue(index, size / count);
                case "orders" -> new Orders(index, size / count);
                case "sessions" -> new Sessions(index, size / count);
                default -> throw new IllegalArgumentException("expected cache, queue, orders or sessions: " + args[0]);
            };
            threads.add(new Thread(() -> {
                Stalls stalls = new Stalls();
                for (int warmUp = 0; warmUp < 20; warmUp++) {
                    service.run(new Stalls(), seconds * SECOND / 20);
                }
                service.run(stalls, seconds * SECOND);
                all.add(stalls);
            }));
        }
        threads.forEach(Thread::start);
        for (Thread thread : threads) {
            thread.join();
        }
        System.out.println(all + " " + all.total() / seconds / 1000);
    }
}
