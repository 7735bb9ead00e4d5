import javax.realtime.ImmortalMemory;

/**
 * Times a store within one region and a store between two. Compare the barriers with:
 *
 * <pre>
 * for mode in inline call trap vectored page; do
 *     echo $mode; trestle -XX:GC=tricolor -XX:Barrier=$mode examples/BarrierCost.java
 * done
 * </pre>
 */
public class BarrierCost {
    private static final long MEASURED_NANOS = 200_000_000;

    private BarrierCost() {}

    public static void main(String[] args) {
        Object[] slots = new Object[1024];
        report("heap value into the heap", slots, new Object());
        ImmortalMemory.instance().executeInArea(() -> slots[0] = new Object());
        report("immortal value into the heap", slots, slots[0]);
    }

    private static void report(String store, Object[] slots, Object value) {
        long fastest = Long.MAX_VALUE;
        for (long end = System.nanoTime() + MEASURED_NANOS; System.nanoTime() < end; ) {
            long start = System.nanoTime();
            fill(slots, value);
            fastest = Math.min(fastest, System.nanoTime() - start);
        }
        System.out.printf("%30s: %8.2f ns%n", store, (double) fastest / slots.length);
    }

    private static void fill(Object[] slots, Object value) {
        for (int i = 0; i < slots.length; i++) {
            slots[i] = value;
        }
    }
}
