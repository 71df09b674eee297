// Does numbered pieces of work on several threads, and hands them on in order.
#pragma once

#include "cli/usage/command.h"

extern const Option JOBS_OPTION;

// By -j, or else one a core; fewer if a limit on address space could not hold them.
size_t jobs_wanted(const Invocation *invocation);

typedef struct {
    size_t count;
    void *data;
    // Runs under a guard, on any thread.
    void (*work)(void *data, size_t index);
    // One at a time, in order, as soon as the work up to `index` is done. It must not allocate.
    void (*deliver)(void *data, size_t index);
    const char *doing; // for the progress line
} Jobs;

// If a piece of work is aborted, so is this, once the threads have ended.
void jobs_run(Arena *arena, const Jobs *jobs, size_t threads);
