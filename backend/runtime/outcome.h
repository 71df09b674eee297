// What a native run may use, and the ways in which it ends.
#pragma once

#include <stddef.h>

#define DEFAULT_STACK_BYTES ((size_t)2 << 30)
#define DEFAULT_HEAP_BYTES ((size_t)2 << 30)

// A zero leaves the default.
typedef struct {
    size_t stack_bytes;
    size_t heap_bytes;    // of reachable values
    size_t nursery_bytes; // by default it adapts; 1 collects at every allocation
} RunLimits;

typedef enum {
    RUN_VALUE,
    RUN_WRONG,
    RUN_UNDEFINED, // reached a TERM_UNDEFINED
    RUN_OUT_OF_STACK,
    RUN_OUT_OF_MEMORY,
    RUN_INTEGER_TOO_LARGE,
    RUN_NOT_STARTED, // bad arguments or settings, or no code could be made
    RUN_NOT_PRINTED, // the result could not be written
    RUN_NOT_READ,    // the input could not be read
} RunStatus;

// The exit status of a process whose run ended so.
static inline int run_exit_status(RunStatus status) {
    if (status == RUN_VALUE || status == RUN_WRONG) {
        return status == RUN_WRONG;
    }
    return status == RUN_NOT_STARTED || status == RUN_NOT_PRINTED || status == RUN_NOT_READ ? 2 : 3;
}
