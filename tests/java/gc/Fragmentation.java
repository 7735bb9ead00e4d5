// Survivors that are scattered through every line, and awkward sizes, leave room for what is wanted next.
// @flags -Xmx48m
// @trestle -XX:+VerifyHeap -XX:Barrier={inline,call,vectored}
// @modes -Xmixed
// @stats gc.moved_bytes > 1000000
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

public class Fragmentation {
    private record Link(Link next, int number) {}

    private static Object garbage;

    public static void main(String[] args) {
        Map<Link, Integer> byIdentity = new IdentityHashMap<>();
        List<WeakReference<Link>> weak = new ArrayList<>();
        Link head = null;
        for (int number = 0; number < 250_000; number++) {
            head = new Link(head, number);
            garbage = new byte[88];
            if (number % 500 == 0) {
                byIdentity.put(head, number);
                weak.add(new WeakReference<>(head));
            }
        }
        garbage = new byte[24 << 20];
        long sum = 0;
        for (Link link = head; link != null; link = link.next()) {
            sum += link.number() + byIdentity.getOrDefault(link, 0);
        }
        System.out.println(sum + " " + weak.stream().mapToInt(it -> byIdentity.get(it.get())).sum());

        garbage = head = null;
        byIdentity.clear();
        for (int size = 4096; size <= 65536; size *= 2) {
            byte[][] buffers = new byte[(32 << 20) / size][];
            for (int index = 0; index < buffers.length; index++) {
                buffers[index] = new byte[size];
            }
            System.out.println(buffers.length);
            buffers = null;
        }
    }
}
