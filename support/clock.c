#include "support/clock.h"

#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <time.h>

// Whoever has a deadline reads the clock often, so a suspension shows as a gap between readings.
static const double GAP_SECONDS = 0.05;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool skips;
static double last_reading, skipped;

static double monotonic_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static sigset_t only_continue(void) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGCONT);
    return signals;
}

// A blocked SIGCONT still resumes the process, and then waits to be taken.
void clock_skip_suspensions(void) {
    sigset_t signals = only_continue();
    skips = pthread_sigmask(SIG_BLOCK, &signals, NULL) == 0;
    last_reading = monotonic_seconds();
}

double clock_seconds(void) {
    if (!skips) {
        return monotonic_seconds();
    }
    pthread_mutex_lock(&lock);
    double now = monotonic_seconds();
    sigset_t signals = only_continue();
    if (now - last_reading > GAP_SECONDS &&
        sigtimedwait(&signals, NULL, &(struct timespec){0}) == SIGCONT) {
        skipped += now - last_reading;
    }
    last_reading = now;
    now -= skipped;
    pthread_mutex_unlock(&lock);
    return now;
}
