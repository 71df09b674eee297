// The total of the Collatz steps from each of 1..n.
long benchmark(long n) {
    long total = 0;
    for (long i = 1; i <= n; i++) {
        for (long x = i; x != 1; total++) {
            x = x % 2 == 0 ? x / 2 : 3 * x + 1;
        }
    }
    return total;
}
