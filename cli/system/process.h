// Runs another program, within a time limit. Any thread may call it. Whatever the command starts is
// killed when it ends.
#pragma once

#include "support/text.h"

typedef enum {
    PROCESS_EXITED,      // `code` is its status
    PROCESS_KILLED,      // `code` is the signal
    PROCESS_TIMED_OUT,   // ran past the limit
    PROCESS_FLOODED,     // printed more than any program may hold
    PROCESS_INTERRUPTED, // by a Ctrl-C that was caught (cli/system/signals.h)
    PROCESS_NOT_STARTED, // `code` is the errno
} ProcessEnd;

typedef struct {
    ProcessEnd end;
    int code;
    Text output;
    Text errors; // the end of its standard error, where a crash names its cause
} Process;

static inline bool process_succeeded(const Process *process) {
    return process->end == PROCESS_EXITED && process->code == 0;
}

// A user's shell command, as a filter. It finds the input's path in ELAM_FILE, which is /dev/stdin
// if `path` is NULL.
Process process_run(Arena *arena, const char *command, const char *path, const char *input,
                    double seconds);

// A program on PATH, without a shell or any input. It is told to keep its temporary files in
// `folder`, since it cannot remove them when it is killed.
Process process_run_program(Arena *arena, char *const *arguments, const char *folder,
                            double seconds);

// A shell command runs under a supervisor, which is elam started under this name. It exits as the
// command did, and kills all its descendants: also those that left its process group, and also
// when elam itself is killed. It passes on to elam the signals that the command sends its parent.
#define SUPERVISOR_NAME "elam-supervisor"
int supervisor_main(const char *command);

// "exited with status 3", "was killed by SIGSEGV"
const char *process_end_text(Arena *arena, const Process *process, double seconds);
