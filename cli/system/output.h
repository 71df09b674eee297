// Output files that appear whole or not at all. A failure or a signal leaves what was there before,
// and no temporary file. The path "-" is standard output. Each function prints its own errors.
#pragma once

#include "cli/system/signals.h"
#include "support/guard.h"
#include "support/text.h"

bool output_write(Arena *arena, const char *path, const Text *content);

// Refuses an output that is the given input. Either may be NULL.
bool output_spares(const char *path, const char *input);

// For a file that another program writes, or to learn early that the path is no good.
typedef struct {
    const char *draft;  // write this file, and then commit
    const char *folder; // holds the draft, and any other temporary files; it goes with them
    const char *path;   // as given
    const char *target; // the file to replace; NULL if the draft is copied, as to a device
    int descriptor;     // the open file to copy it to, or -1
    Temporary temporary;
    Cleanup cleanup;
} Output;

// An output that was begun must stay in place until it is committed or abandoned.
bool output_begin(Arena *arena, const char *path, Output *output);
bool output_commit(Output *output);
bool output_commit_text(Output *output, const Text *content); // writes the draft first
void output_abandon(Output *output);

// Writes another file in the output's folder, such as the linker's input.
bool output_write_beside(const Output *output, const char *path, const Text *content);
