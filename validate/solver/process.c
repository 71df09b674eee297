#include "validate/solver/process.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/clock.h"

// The file may be in the tree's root, in bin/ or lib/, or in lib/x86_64-linux-gnu/.
enum { FOLDERS_TO_SEARCH = 3 };

// The kernel knows the absolute path of an executable and of a library alike.
static char *own_file(Arena *arena) {
    FILE *maps = fopen("/proc/self/maps", "re");
    if (!maps) {
        return NULL;
    }
    char line[PATH_MAX + 128];
    const char *path = NULL;
    uintptr_t here = (uintptr_t)own_file;
    while (!path && fgets(line, sizeof line, maps)) {
        char *rest = NULL;
        uintptr_t start = strtoull(line, &rest, 16), end = strtoull(rest + 1, NULL, 16);
        path = start <= here && here < end ? strchr(line, '/') : NULL;
    }
    fclose(maps);
    return path ? arena_string(arena, path, strcspn(path, "\n")) : NULL;
}

static const char *find_program(Arena *arena) {
    char *folder = own_file(arena);
    for (int i = 0; folder && i < FOLDERS_TO_SEARCH && strchr(folder, '/'); i++) {
        *strrchr(folder, '/') = '\0';
        const char *program = format_string(arena, "%s/lib/elam/elam-solver", folder);
        if (access(program, X_OK) == 0) {
            return program;
        }
    }
    return NULL;
}

static bool spawn(pid_t *id, const char *program, int socket) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, socket, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, socket, STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
    char *arguments[] = {(char *)program, NULL};
    int error = posix_spawn(id, program, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return error == 0;
}

bool process_start(SolverProcess *process, Arena *arena, const char *program) {
    program = program ? program : find_program(arena);
    int ends[2];
    if (!program || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        return false;
    }
    pid_t id = 0;
    bool started = spawn(&id, program, ends[1]);
    close(ends[1]);
    if (started) {
        *process = (SolverProcess){id, ends[0]};
    } else {
        close(ends[0]);
    }
    return started;
}

static int64_t now(void) {
    return (int64_t)(clock_seconds() * 1000);
}

static bool wait_for(const SolverProcess *process, short event, int64_t deadline) {
    struct pollfd socket = {.fd = process->socket, .events = event};
    for (int64_t left = deadline - now(); left > 0; left = deadline - now()) {
        int ready = poll(&socket, 1, left < INT_MAX ? (int)left : INT_MAX);
        if (ready > 0 || (ready < 0 && errno != EINTR)) {
            return ready > 0;
        }
    }
    return false;
}

static bool send_request(const SolverProcess *process, const Text *request, int64_t deadline) {
    size_t sent = 0;
    while (sent < request->length && wait_for(process, POLLOUT, deadline)) {
        ssize_t count = send(process->socket, request->bytes + sent, request->length - sent,
                             MSG_NOSIGNAL | MSG_DONTWAIT);
        if (count <= 0) {
            return false;
        }
        sent += (size_t)count;
    }
    return sent == request->length;
}

static bool receive_line(const SolverProcess *process, Text *reply, int64_t deadline) {
    while (wait_for(process, POLLIN, deadline)) {
        char bytes[4096];
        ssize_t count = recv(process->socket, bytes, sizeof bytes, MSG_DONTWAIT);
        if (count <= 0) {
            return false;
        }
        text_add_bytes(reply, bytes, (size_t)count);
        if (bytes[count - 1] == '\n') {
            return true;
        }
    }
    return false;
}

bool process_ask(const SolverProcess *process, const Text *request, int64_t milliseconds,
                 Text *reply) {
    int64_t deadline = now() + milliseconds;
    return send_request(process, request, deadline) && receive_line(process, reply, deadline);
}

void process_stop(SolverProcess *process) {
    if (!process->id) {
        return;
    }
    // A client that reaps every child may have let the id go to another process.
    if (waitpid(process->id, NULL, WNOHANG) == 0) {
        kill(process->id, SIGKILL);
        while (waitpid(process->id, NULL, 0) < 0 && errno == EINTR) {
        }
    }
    close(process->socket);
    *process = (SolverProcess){0};
}
