// The output of a lazy program.
//
// A program may compute for long, or forever, after it has written something, and flushing every
// byte would be slow. So the program appends to a buffer, without a lock, and a second thread
// flushes that buffer every few milliseconds.
#pragma once

#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>

#include "backend/runtime/machine.h"

typedef struct {
    Machine *machine;
    FILE *stream;
    atomic_size_t length; // only the program's thread changes it
    char bytes[1 << 16];

    pthread_mutex_t lock; // for the stream and the next two fields
    size_t written;       // bytes that the stream already has
    int error;            // the errno of the first write that failed, or 0

    pthread_t flusher;
    bool has_flusher;
    sem_t is_closed;
} LazyOutput;

void lazy_output_open(LazyOutput *output, Machine *machine, FILE *stream);

// Flushes what is left. If any write failed, a run that had ended well now ends with that error.
void lazy_output_close(LazyOutput *output);

// These stop the run if the output cannot be written.

void lazy_flush(LazyOutput *output);
void lazy_put_text(LazyOutput *output, const char *text);

static inline void lazy_put(LazyOutput *output, int byte) {
    size_t length = atomic_load_explicit(&output->length, memory_order_relaxed);
    output->bytes[length] = (char)byte;
    atomic_store_explicit(&output->length, length + 1, memory_order_release);
    if (length + 1 == sizeof output->bytes) {
        lazy_flush(output);
    }
}
