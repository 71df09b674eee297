#include <dirent.h>
#include <signal.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/system/process.h"
#include "cli/system/signals.h"

enum { NOT_RUN = 127, SIGNAL_BASE = 128 };

// /proc/PID/stat reads "PID (name) state parent …", and the name may hold anything.
static pid_t parent_of(pid_t process) {
    char path[32], line[256] = "";
    snprintf(path, sizeof path, "/proc/%d/stat", process);
    FILE *file = fopen(path, "re");
    if (file) {
        line[fread(line, 1, sizeof line - 1, file)] = '\0';
        fclose(file);
    }
    const char *end = strrchr(line, ')');
    return end && strlen(end) > strlen(") S ") ? (pid_t)strtol(end + strlen(") S "), NULL, 10) : 0;
}

// Returns whether there were any.
static bool kill_children(void) {
    bool found = false;
    DIR *processes = opendir("/proc");
    for (struct dirent *entry; processes && (entry = readdir(processes));) {
        pid_t process = (pid_t)strtol(entry->d_name, NULL, 10);
        if (process > 0 && parent_of(process) == getpid() && kill(process, SIGKILL) == 0) {
            waitpid(process, NULL, 0);
            found = true;
        }
    }
    if (processes) {
        closedir(processes);
    }
    return found;
}

// In a process group of its own, so that its `kill 0` spares the supervisor.
static pid_t start_shell(const char *command) {
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
    pid_t shell = 0;
    char *arguments[] = {"/bin/sh", "-c", (char *)command, NULL};
    int error = posix_spawn(&shell, arguments[0], NULL, &attributes, arguments, environ);
    posix_spawnattr_destroy(&attributes);
    return error ? 0 : shell;
}

int supervisor_main(const char *command) {
    sigset_t awaited;
    sigemptyset(&awaited);
    static const int signals[] = {SIGCHLD, STOP_SIGNAL, SIGINT,  SIGTERM,
                                  SIGHUP,  SIGQUIT,     SIGTSTP, SIGCONT};
    for (size_t i = 0; i < LENGTH(signals); i++) {
        sigaddset(&awaited, signals[i]);
    }
    pid_t elam = getppid();
    sigprocmask(SIG_BLOCK, &awaited, NULL);
    // Orphans become its children, and the end of elam stops it.
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    prctl(PR_SET_PDEATHSIG, STOP_SIGNAL);
    pid_t shell = start_shell(command);
    if (!shell) {
        return NOT_RUN;
    }
    // The shell is not reaped yet, so that its number still names its group.
    siginfo_t end = {0};
    for (int number; !end.si_pid && (number = sigwaitinfo(&awaited, NULL)) != STOP_SIGNAL;) {
        if (number > 0 && number != SIGCHLD) {
            kill(elam, number);
        }
        waitid(P_PID, (id_t)shell, &end, WEXITED | WNOHANG | WNOWAIT);
    }
    kill(-shell, SIGKILL);
    kill(shell, SIGKILL);
    int status = 0;
    waitpid(shell, &status, 0);
    while (waitpid(-1, NULL, WNOHANG) >= 0 && kill_children()) {
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : SIGNAL_BASE + WTERMSIG(status);
}
