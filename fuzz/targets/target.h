// What the libFuzzer targets share.
#pragma once

#include <stdint.h>

#include "core/term.h"
#include "support/diagnostic.h"
#include "support/guard.h"
#include "support/random.h"
#include "support/source.h"

// libFuzzer's entry points.
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t length, size_t room, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_length, const uint8_t *second,
                                 size_t second_length, uint8_t *bytes, size_t room, unsigned seed);

typedef struct {
    const uint8_t *start;
    size_t length;
} RawInput;

typedef void TargetTask(Arena *arena, void *data);

// Under a guard, with an arena of its own. Inputs are small, so running out of memory or stack is a
// finding.
void target_run(TargetTask *task, void *data);

// For a child process: a crash then ends it with no report and no file.
void target_die_quietly(void);

// Prints a finding, with the complaint as comments, and aborts.
_Noreturn void target_fail(const char *complaint, const char *program);

// A reader that refuses an input must give a message of one line, which can be printed.
void target_check_error(Arena *arena, const Diagnostic *error, const char *input);

// Text that a target has printed, to be read back.
const Source *target_printed_source(Arena *arena, const char *text);

// The bytes as a source. NULL if they are refused, once the message has been checked.
const Source *target_read_source(Arena *arena, const RawInput *bytes);
