#include "cli/system/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/system/signals.h"
#include "support/clock.h"
#include "support/guard.h"
#include "support/source.h"
#include "support/vector.h"

enum { STREAMS = 3, KEPT_ERROR_BYTES = 4096, TICK_MILLISECONDS = 20, SHELL_SIGNAL_BASE = 128 };

typedef struct {
    const char *program;
    char *const *arguments, *const *environment;
    int theirs[STREAMS]; // its standard streams
    int ours[STREAMS];   // the reading ends of the two pipes
    Temporary temporary;
    Cleanup cleanup;
    int status;
} Child;

static void close_stream(int *stream) {
    if (*stream >= 0) {
        close(*stream);
        *stream = -1;
    }
}

// The input is a file in memory, not a pipe, so the command may read it late or never.
static bool open_input(Child *child, const char *input) {
    int file = child->theirs[STDIN_FILENO] = memfd_create("program", MFD_CLOEXEC);
    size_t length = strlen(input);
    return file >= 0 && pwrite(file, input, length, 0) == (ssize_t)length;
}

static bool open_pipe(Child *child, int stream) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return false;
    }
    child->ours[stream] = ends[0];
    child->theirs[stream] = ends[1];
    return true;
}

// In a process group of its own, so that one signal reaches all that it starts.
static bool spawn(Temporary *temporary, void *data) {
    const Child *child = data;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int stream = 0; stream < STREAMS; stream++) {
        posix_spawn_file_actions_adddup2(&actions, child->theirs[stream], stream);
    }
    sigset_t none, stop;
    sigemptyset(&none);
    sigemptyset(&stop);
    sigaddset(&stop, STOP_SIGNAL);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &stop);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK |
                                              POSIX_SPAWN_SETSIGDEF);

    int error = posix_spawnp(&temporary->group, child->program, &actions, &attributes,
                             child->arguments, child->environment);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    errno = error;
    return error == 0;
}

static void finish(void *data) {
    Child *child = data;
    temporary_remove(&child->temporary);
    if (child->temporary.group) {
        waitpid(child->temporary.group, &child->status, 0);
    }
    for (int stream = 0; stream < STREAMS; stream++) {
        close_stream(&child->theirs[stream]);
        close_stream(&child->ours[stream]);
    }
}

static bool start(Child *child, const char *input) {
    if (!open_input(child, input) || !open_pipe(child, STDOUT_FILENO) ||
        !open_pipe(child, STDERR_FILENO) || !temporary_make(&child->temporary, spawn, child)) {
        return false;
    }
    for (int stream = 0; stream < STREAMS; stream++) {
        close_stream(&child->theirs[stream]);
    }
    return true;
}

// It is not reaped, so that its number cannot be reused before its group is killed.
static bool has_ended(const Child *child) {
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)child->temporary.group, &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
           info.si_pid != 0;
}

static void read_block(int *stream, Text *text) {
    char block[1 << 16];
    ssize_t size = read(*stream, block, sizeof block);
    if (size > 0) {
        text_add_bytes(text, block, (size_t)size);
    } else if (size == 0 || errno != EINTR) {
        close_stream(stream);
    }
}

static void keep_end(Text *text, size_t length) {
    if (text->length > length) {
        memmove(text->bytes, text->bytes + text->length - length, length + 1);
        text->length = length;
    }
}

// Returns whether there was anything to read.
static bool read_streams(Child *child, Process *process, int milliseconds) {
    struct pollfd streams[] = {{.fd = child->ours[STDOUT_FILENO], .events = POLLIN},
                               {.fd = child->ours[STDERR_FILENO], .events = POLLIN}};
    if (poll(streams, LENGTH(streams), milliseconds) == 0) {
        return false;
    }
    if (streams[0].revents) {
        read_block(&child->ours[STDOUT_FILENO], &process->output);
    }
    if (streams[1].revents) {
        read_block(&child->ours[STDERR_FILENO], &process->errors);
        keep_end(&process->errors, KEPT_ERROR_BYTES);
    }
    return true;
}

// The end is the shell's exit, not that of its pipes, which a stray descendant may hold open.
static ProcessEnd watch(Child *child, Process *process, double seconds) {
    double deadline = clock_seconds() + seconds;
    for (;;) {
        bool ended = has_ended(child);
        bool about_to_end = child->ours[STDOUT_FILENO] < 0 && child->ours[STDERR_FILENO] < 0;
        int patience = about_to_end ? 1 : TICK_MILLISECONDS;
        if (!read_streams(child, process, ended ? 0 : patience) && ended) {
            return PROCESS_EXITED;
        }
        if (interrupt_pending()) {
            return PROCESS_INTERRUPTED;
        }
        if (process->output.length > SOURCE_MAX_BYTES) {
            return PROCESS_FLOODED;
        }
        if (clock_seconds() > deadline) {
            return PROCESS_TIMED_OUT;
        }
    }
}

// A shell reports the death of its own child by an exit status above 128.
static void decode_status(Process *process, int status) {
    int code = WIFEXITED(status) ? WEXITSTATUS(status) : SHELL_SIGNAL_BASE + WTERMSIG(status);
    bool killed = code > SHELL_SIGNAL_BASE && sigabbrev_np(code - SHELL_SIGNAL_BASE);
    process->end = killed ? PROCESS_KILLED : PROCESS_EXITED;
    process->code = killed ? code - SHELL_SIGNAL_BASE : code;
}

static Process run(Arena *arena, const char *program, char *const *arguments,
                   char *const *environment, const char *input, double seconds) {
    Process process = {.output = {.arena = arena}, .errors = {.arena = arena}};
    Child child = {.program = program,
                   .arguments = arguments,
                   .environment = environment,
                   .theirs = {-1, -1, -1},
                   .ours = {-1, -1, -1}};
    guard_protect(&child.cleanup, finish, &child);
    if (start(&child, input)) {
        process.end = watch(&child, &process, seconds);
    } else {
        process.end = PROCESS_NOT_STARTED;
        process.code = errno;
    }
    guard_withdraw(&child.cleanup);
    finish(&child);
    if (process.end == PROCESS_EXITED) {
        decode_status(&process, child.status);
    }
    return process;
}

// elam's own, with one setting added or replaced.
static char *const *environment_with(Arena *arena, const char *name, const char *value) {
    const char *added = format_string(arena, "%s=%s", name, value);
    VECTOR(char *) environment = {0};
    for (char **setting = environ; *setting; setting++) {
        if (strncmp(*setting, added, strlen(name) + 1) != 0) {
            PUSH(arena, &environment, *setting);
        }
    }
    PUSH(arena, &environment, (char *)added);
    PUSH(arena, &environment, NULL);
    return environment.items;
}

Process process_run(Arena *arena, const char *command, const char *path, const char *input,
                    double seconds) {
    return run(arena, "/proc/self/exe", (char *[]){SUPERVISOR_NAME, (char *)command, NULL},
               environment_with(arena, "ELAM_FILE", path ? path : "/dev/stdin"), input, seconds);
}

Process process_run_program(Arena *arena, char *const *arguments, const char *folder,
                            double seconds) {
    return run(arena, arguments[0], arguments, environment_with(arena, "TMPDIR", folder), "",
               seconds);
}

const char *process_end_text(Arena *arena, const Process *process, double seconds) {
    switch (process->end) {
    case PROCESS_EXITED:
        return format_string(arena, "exited with status %d", process->code);
    case PROCESS_KILLED:
        return format_string(arena, "was killed by SIG%s", sigabbrev_np(process->code));
    case PROCESS_TIMED_OUT:
        return format_string(arena, "timed out after %g s", seconds);
    case PROCESS_FLOODED:
        return format_string(arena, "printed more than %zu MiB", SOURCE_MAX_BYTES >> 20);
    case PROCESS_INTERRUPTED:
        return "was interrupted";
    case PROCESS_NOT_STARTED:
        break;
    }
    return format_string(arena, "could not be started: %s", strerrordesc_np(process->code));
}
