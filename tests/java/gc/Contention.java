// Threads that race for memory all get it, soft references in use outlive idle ones, and a thread that keeps
// reading weak references does not keep a collection from ending.
// @flags -Xmx64m
// @trestle -XX:GC={generational,tricolor}
// @modes -Xmixed
// @self-check
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

public class Contention {
    private static volatile Object sink;
    private static volatile boolean isOver;

    public static void main(String[] args) {
        race();
        cache();
        readWeakly();
    }

    private static CompletableFuture<Void> start(Runnable task) {
        return CompletableFuture.runAsync(task, it -> new Thread(it).start());
    }

    private static void race() {
        IntStream.range(0, 16).mapToObj(index -> start(() -> {
            int size = index % 2 == 0 ? 1 << 20 : 200;
            for (long bytes = 0; bytes < 200 << 20; bytes += size) {
                sink = new byte[size];
            }
        })).toList().forEach(CompletableFuture::join);
    }

    private static void cache() {
        SoftReference<byte[]> hot = new SoftReference<>(new byte[1000]);
        List<SoftReference<byte[]>> cold = new ArrayList<>();
        for (int count = 0; count < 3000; count++) {
            cold.add(new SoftReference<>(new byte[50_000]));
            if (hot.get() == null) {
                throw new AssertionError("the entry in use was lost at " + count);
            }
            if (count % 100 == 0) {
                System.gc();
            }
        }
    }

    /** Each round of marking would find that the reader has revived one more. */
    private static void readWeakly() {
        System.gc();
        List<Object> strong = new ArrayList<>(IntStream.range(0, 300_000).mapToObj(it -> new Object()).toList());
        List<WeakReference<Object>> weak = strong.stream().map(WeakReference::new).toList();
        CompletableFuture<Void> reader = start(() -> {
            for (int index = 0; !isOver; index = (index + 1) % weak.size()) {
                sink = weak.get(index).get();
                for (long until = System.nanoTime() + 5000; System.nanoTime() < until; ) {
                    Thread.onSpinWait();
                }
            }
        });
        strong.clear();
        System.gc();
        isOver = true;
        reader.join();
        if (weak.stream().noneMatch(it -> it.refersTo(null))) {
            throw new AssertionError("marking went on until every referent had been revived");
        }
    }
}
