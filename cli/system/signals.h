// Leaves nothing behind when a signal ends elam: temporary folders are removed, and child
// processes are killed.
#pragma once

#include <signal.h>
#include <stdbool.h>

// Called once, before any temporary is made.
void signals_install(void);

// From now on Ctrl-C does not end elam. It sets the returned flag, which the caller may clear.
volatile sig_atomic_t *interrupt_catch(void);
bool interrupt_pending(void);

// Tells a process group to end. SIGKILL would not let a supervisor clean up.
#define STOP_SIGNAL SIGUSR1

// A folder of files, or a process group. It must stay in place until it is removed.
typedef struct Temporary {
    const char *folder;
    pid_t group;
    struct Temporary *next;
} Temporary;

// Calls `make`, which fills in the temporary or fails, and tracks the result. No signal can come
// between the two. `make` runs with signals blocked, and must not allocate or print.
bool temporary_make(Temporary *temporary, bool (*make)(Temporary *temporary, void *data),
                    void *data);
void temporary_remove(Temporary *temporary);

_Noreturn void remove_temporaries_and_exit(int status);
