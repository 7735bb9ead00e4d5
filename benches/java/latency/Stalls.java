/** A histogram of how long operations took, to within 1%. Recording allocates nothing. */
final class Stalls {
    private static final int PRECISION = 7;

    private final long[] counts = new long[Long.SIZE << PRECISION];
    private long total;
    private long longest;

    void record(long nanos) {
        int shift = Math.max(0, Long.SIZE - 1 - PRECISION - Long.numberOfLeadingZeros(nanos));
        counts[(shift << PRECISION) + (int) (nanos >> shift)]++;
        longest = Math.max(longest, nanos);
        total++;
    }

    synchronized void add(Stalls other) {
        for (int index = 0; index < counts.length; index++) {
            counts[index] += other.counts[index];
        }
        longest = Math.max(longest, other.longest);
        total += other.total;
    }

    long total() {
        return total;
    }

    private long percentile(double share) {
        int index = 0;
        for (long seen = counts[0]; seen < share * total; seen += counts[index]) {
            index++;
        }
        int shift = Math.max(0, (index >> PRECISION) - 1);
        return (long) (index - (shift << PRECISION)) << shift;
    }

    /** The 99th, 99.9th and 99.99th percentiles and the maximum, in microseconds. */
    @Override
    public String toString() {
        return percentile(0.99) / 1e3 + " " + percentile(0.999) / 1e3 + " " + percentile(0.9999) / 1e3 + " " + longest / 1e3;
    }
}
