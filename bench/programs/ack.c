// Ackermann's function.
static long ack(long m, long n) {
    return m == 0 ? n + 1 : ack(m - 1, n == 0 ? 1 : ack(m, n - 1));
}

long benchmark(long n) {
    return ack(3, n);
}
