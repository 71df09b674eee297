#include "cli/system/signals.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/arena.h"
#include "support/clock.h"

static volatile sig_atomic_t interrupted;

// A handler may take this lock, because no thread that holds it can be interrupted.
static atomic_flag busy = ATOMIC_FLAG_INIT;
static Temporary *tracked;

static sigset_t lock(void) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    while (atomic_flag_test_and_set(&busy)) {
        sched_yield();
    }
    return before;
}

static void unlock(const sigset_t *before) {
    atomic_flag_clear(&busy);
    pthread_sigmask(SIG_SETMASK, before, NULL);
}

// By system calls alone, since opendir is not safe in a handler.
static void empty_folder(const char *path) {
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0) {
        return;
    }
    _Alignas(struct dirent64) char entries[1024];
    for (ssize_t size; (size = getdents64(folder, entries, sizeof entries)) > 0;) {
        for (ssize_t at = 0; at < size;) {
            const struct dirent64 *entry = (const void *)(entries + at);
            unlinkat(folder, entry->d_name, 0);
            at += entry->d_reclen;
        }
    }
    close(folder);
}

static void dispose(const Temporary *temporary) {
    if (temporary->group) {
        kill(-temporary->group, STOP_SIGNAL);
        kill(-temporary->group, SIGCONT);
        return;
    }
    // A linker that is still running may add its file between the two steps.
    for (int tries = 3; tries > 0 && rmdir(temporary->folder) != 0; tries--) {
        empty_folder(temporary->folder);
    }
}

bool temporary_make(Temporary *temporary, bool (*make)(Temporary *temporary, void *data),
                    void *data) {
    *temporary = (Temporary){0};
    sigset_t before = lock();
    bool made = make(temporary, data);
    int error = errno;
    if (made) {
        temporary->next = tracked;
        tracked = temporary;
    }
    unlock(&before);
    errno = error;
    return made;
}

void temporary_remove(Temporary *temporary) {
    sigset_t before = lock();
    for (Temporary **link = &tracked; *link; link = &(*link)->next) {
        if (*link == temporary) {
            *link = temporary->next;
            dispose(temporary);
            break;
        }
    }
    unlock(&before);
}

// Keeps the lock, so that no other thread can make more.
static void dispose_of_all(void) {
    lock();
    for (const Temporary *temporary = tracked; temporary; temporary = temporary->next) {
        dispose(temporary);
        if (temporary->group) {
            waitpid(temporary->group, NULL, 0);
        }
    }
}

void remove_temporaries_and_exit(int status) {
    dispose_of_all();
    _exit(status);
}

// Dying of the signal, not exiting, tells a calling shell to stop too.
static void die(int number) {
    dispose_of_all();
    signal(number, SIG_DFL);
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    pthread_sigmask(SIG_UNBLOCK, &only, NULL);
    raise(number);
}

static void note_interrupt(int number) {
    interrupted = number;
}

static void carry_on(int number) {
    (void)number;
}

static void handle(int number, void (*handler)(int)) {
    sigaction(number, &(struct sigaction){.sa_handler = handler, .sa_flags = SA_RESTART}, NULL);
}

void signals_install(void) {
    static const int fatal[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE};
    for (size_t i = 0; i < LENGTH(fatal); i++) {
        struct sigaction inherited;
        sigaction(fatal[i], NULL, &inherited);
        if (inherited.sa_handler != SIG_IGN) { // as under nohup
            handle(fatal[i], die);
        }
    }
    // The write then fails as on a full disk. Unlike SIG_IGN, a handler is not inherited.
    handle(SIGXFSZ, carry_on);
    clock_skip_suspensions();
    // If it were ignored, the statuses of children would be lost.
    handle(SIGCHLD, SIG_DFL);
}

volatile sig_atomic_t *interrupt_catch(void) {
    handle(SIGINT, note_interrupt);
    return &interrupted;
}

bool interrupt_pending(void) {
    return interrupted != 0;
}
