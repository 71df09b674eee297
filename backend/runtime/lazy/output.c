#include "backend/runtime/lazy/output.h"

#include <errno.h>
#include <string.h>
#include <time.h>

enum { FLUSH_NANOSECONDS = 30000000, SECOND = 1000000000, STDIO_STACK_BYTES = 64 << 10 };

// Returns an errno, or 0. Only the program's thread may empty the buffer.
static int write_pending(LazyOutput *output, bool empties) {
    pthread_mutex_lock(&output->lock);
    size_t length = atomic_load_explicit(&output->length, memory_order_acquire);
    size_t count = length - output->written;
    if (count > 0 && !output->error &&
        (fwrite(output->bytes + output->written, 1, count, output->stream) < count ||
         fflush(output->stream) == EOF)) {
        output->error = errno;
    }
    output->written = empties ? 0 : length;
    if (empties) {
        atomic_store_explicit(&output->length, 0, memory_order_relaxed);
    }
    int error = output->error;
    pthread_mutex_unlock(&output->lock);
    return error;
}

static RunEnding not_printed(int error) {
    return (RunEnding){RUN_NOT_PRINTED, NO_SITE, strerror(error), NO_CULPRIT};
}

void lazy_flush(LazyOutput *output) {
    Machine *machine = output->machine;
    // Running out of stack inside write_pending would leave its lock held.
    if ((char *)__builtin_frame_address(0) < machine->stack_floor + STDIO_STACK_BYTES) {
        machine_stop(machine, (RunEnding){RUN_OUT_OF_STACK, NO_SITE, NULL, NO_CULPRIT});
    }
    int error = write_pending(output, true);
    if (error) {
        machine_stop(machine, not_printed(error));
    }
}

void lazy_put_text(LazyOutput *output, const char *text) {
    for (; *text; text++) {
        lazy_put(output, *text);
    }
}

static void *flush_periodically(void *data) {
    LazyOutput *output = data;
    for (;;) {
        struct timespec due;
        clock_gettime(CLOCK_MONOTONIC, &due);
        due.tv_sec += (due.tv_nsec + FLUSH_NANOSECONDS) / SECOND;
        due.tv_nsec = (due.tv_nsec + FLUSH_NANOSECONDS) % SECOND;
        if (sem_clockwait(&output->is_closed, CLOCK_MONOTONIC, &due) == 0 ||
            write_pending(output, false)) {
            return NULL;
        }
    }
}

void lazy_output_open(LazyOutput *output, Machine *machine, FILE *stream) {
    *output = (LazyOutput){.machine = machine, .stream = stream, .lock = PTHREAD_MUTEX_INITIALIZER};
    sem_init(&output->is_closed, 0, 0);
    output->has_flusher = pthread_create(&output->flusher, NULL, flush_periodically, output) == 0;
}

void lazy_output_close(LazyOutput *output) {
    sem_post(&output->is_closed);
    if (output->has_flusher) {
        pthread_join(output->flusher, NULL);
    }
    sem_destroy(&output->is_closed);
    int error = write_pending(output, true);
    if (error && output->machine->ending.status == RUN_VALUE) {
        output->machine->ending = not_printed(error);
    }
}
