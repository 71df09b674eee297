// The child process that runs Z3, and the exchange of one request for one line of reply.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "support/text.h"

// A zeroed process is not running.
typedef struct {
    pid_t id;
    int socket;
} SolverProcess;

// A NULL program is elam-solver, in lib/elam/ near the executable or library that holds this
// code.
bool process_start(SolverProcess *process, Arena *arena, const char *program);

// Fails if the process ends, or has not replied within the time.
bool process_ask(const SolverProcess *process, const Text *request, int64_t milliseconds,
                 Text *reply);

void process_stop(SolverProcess *process);
