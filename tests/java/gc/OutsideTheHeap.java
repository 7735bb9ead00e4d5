// Dropped classes and direct buffers start collections by themselves, and kept classes run into their limit.
// @flags -Xms1g -Xmx1g -XX:MaxMetaspaceSize=32m
// @trestle -XX:GC={generational,tricolor}
// @modes -Xmixed
// @self-check
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

public class OutsideTheHeap {
    static final class Script {}

    private static final class Maker extends ClassLoader {
        Maker(byte[] code) {
            super(null);
            defineClass(null, code, 0, code.length);
        }
    }

    public static void main(String[] args) throws Exception {
        for (int count = 0; count < 200; count++) {
            ByteBuffer.allocateDirect(1 << 20);
        }
        BufferPoolMXBean direct = ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
                .filter(pool -> pool.getName().equals("direct")).findAny().orElseThrow();
        while (direct.getCount() > 150) {
            Thread.sleep(10);
        }

        byte[] code = OutsideTheHeap.class.getResourceAsStream("OutsideTheHeap$Script.class").readAllBytes();
        for (int count = 0; count < 60_000; count++) {
            new Maker(code);
        }
        List<Maker> kept = new ArrayList<>();
        try {
            while (kept.size() < 60_000) {
                kept.add(new Maker(code));
            }
            throw new AssertionError("the limit was not kept");
        } catch (OutOfMemoryError full) {
            if (!full.getMessage().equals("Metaspace")) {
                throw full;
            }
        }
        kept.clear();
        new Maker(code);
    }
}
