// One run of a lazy program, with the input and output of core/io.h.
#pragma once

#include "backend/runtime/run.h"

// Room for the message of a result that has the wrong shape.
typedef struct {
    char text[128];
} ShapeMessage;

// Sets machine->ending, which may point into `message`. The arguments must be integers.
void lazy_run(Machine *machine, RunOptions options, ShapeMessage *message);
