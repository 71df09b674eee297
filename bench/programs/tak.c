// Takeuchi's function.
static long tak(long x, long y, long z) {
    return y < x ? tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) : z;
}

long benchmark(long n) {
    long hash = 0;
    for (long i = 1; i <= n; i++) {
        hash = (hash * 31 + tak(i, 2 * i / 3, i / 3)) % 1000000007;
    }
    return hash;
}
