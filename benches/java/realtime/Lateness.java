import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;
import javax.realtime.AbsoluteTime;
import javax.realtime.Clock;
import javax.realtime.PeriodicParameters;
import javax.realtime.PriorityParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;

/**
 * How late a 1 ms periodic thread is released while another thread keeps replacing a 64 MiB live set.
 *
 * <p>Usage: {@code Lateness SECONDS realtime|plain churn|scatter|idle}. With {@code scatter} the other thread
 * fragments the heap, so that it has to be compacted again and again.
 *
 * <p>A plain thread, which any JVM can run, gives
 * itself the same priority with {@code chrt}, and parks until each release.
 */
public final class Lateness {
    private static final int PERIOD_NANOS = 1_000_000;
    private static final int PRIORITY = 80;
    private static final int WARM_UP_RELEASES = 1_000;
    private static final int CHAINS = 1 << 12;
    /** With 256 bytes a link, headers included, the chains come to 64 MiB. */
    private static final int LINKS = 64;
    private static final int PAYLOAD_BYTES = 216;

    private static final Delays DELAYS = new Delays();
    private static int releases;
    private static long first;
    private static byte[] lastPayload;

    private record Link(Link next, byte[] payload) {}

    private Lateness() {}

    public static void main(String[] args) throws InterruptedException {
        releases = WARM_UP_RELEASES + 1_000 * Integer.parseInt(args[0]);
        Link[] live = new Link[CHAINS];
        for (int i = 0; i < CHAINS; i++) {
            live[i] = chain();
        }
        Thread periodic = args[1].equals("realtime") ? Realtime.thread() : plainThread();
        periodic.start();
        for (int i = 0; args[2].equals("churn") && periodic.isAlive(); i = (i + 1) % CHAINS) {
            live[i] = chain();
        }
        while (args[2].equals("scatter") && periodic.isAlive()) {
            scatter();
        }
        periodic.join();
        System.out.println(DELAYS);
    }

    /** Leaves a small survivor in each line of most of the free memory, and then wants half of that room at once. */
    private static void scatter() {
        Runtime runtime = Runtime.getRuntime();
        int room = (int) (runtime.maxMemory() - (long) CHAINS * LINKS * 256) / 5 * 4;
        Link kept = null;
        for (int i = 0; i < room / 128; i++) {
            kept = new Link(kept, null);
            lastPayload = new byte[88];
        }
        lastPayload = new byte[room / 2];
        java.lang.ref.Reference.reachabilityFence(kept);
    }

    private static Link chain() {
        Link chain = null;
        for (int i = 0; i < LINKS; i++) {
            chain = new Link(chain, new byte[PAYLOAD_BYTES]);
        }
        return chain;
    }

    private static long due(int release) {
        return first + (long) release * PERIOD_NANOS;
    }

    private static void note(int release) {
        if (release >= WARM_UP_RELEASES) {
            DELAYS.record(System.nanoTime() - due(release));
        }
    }

    private static Thread plainThread() {
        return new Thread(() -> {
            takePriority();
            first = System.nanoTime();
            for (int release = 0; release < releases; release++) {
                for (long left; (left = due(release) - System.nanoTime()) > 0;) {
                    LockSupport.parkNanos(left);
                }
                note(release);
            }
        });
    }

    /** Where that is refused, {@code chrt} says so, and a real-time thread gets no priority either. */
    private static void takePriority() {
        try {
            String id = Files.readSymbolicLink(Path.of("/proc/thread-self")).getFileName().toString();
            new ProcessBuilder("chrt", "--fifo", "--pid", "" + PRIORITY, id).inheritIO().start().waitFor();
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Apart, so that a JVM without {@code javax.realtime} never loads it. */
    private static final class Realtime {
        static Thread thread() {
            // A deadline that is never missed makes every wait end one release, as a plain thread's does.
            RelativeTime deadline = new RelativeTime(60_000, 0);
            Clock clock = Clock.getRealtimeClock();
            AbsoluteTime start = clock.getTime();
            // In this order the time between the two readings counts as lateness.
            first = System.nanoTime() + 100 * PERIOD_NANOS;
            clock.getTime(start);
            PeriodicParameters release = new PeriodicParameters(start.add(100, 0), new RelativeTime(0, PERIOD_NANOS),
                    null, deadline, null, null);
            return new RealtimeThread(new PriorityParameters(PRIORITY), release, null, null, null, () -> {
                for (int count = 0; count < releases; count++) {
                    note(count);
                    RealtimeThread.waitForNextPeriod();
                }
            });
        }
    }
}
