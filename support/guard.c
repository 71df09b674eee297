#include "support/guard.h"
#include "support/memory.h"

#include <pthread.h>
#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>

// Room for the frames between two checks, and for GMP's temporaries.
enum { STACK_RESERVE = 1 << 20, SMALLEST_STACK = 4 * STACK_RESERVE, STACK_SHARE = 6 };

typedef struct Guard {
    GuardTask *task;
    void *data;
    size_t stack_bytes;
    GuardStatus status;
    Cleanup *cleanups;
    jmp_buf exit;
} Guard;

static _Thread_local Guard *innermost;
static _Thread_local uintptr_t stack_floor;

// What a finished task still holds now belongs to its caller.
static void hand_over(Cleanup *cleanup) {
    guard_withdraw(cleanup);
    guard_protect(cleanup, cleanup->release, cleanup->resource);
}

static void run_here(Guard *guard) {
    Guard *outer = innermost;
    innermost = guard;
    if (setjmp(guard->exit) == 0) {
        guard->task(guard->data);
    }
    innermost = outer;
    while (guard->cleanups) {
        hand_over(guard->cleanups);
    }
}

static void *run_on_new_stack(void *data) {
    Guard *guard = data;
    stack_floor = (uintptr_t)__builtin_frame_address(0) - guard->stack_bytes + STACK_RESERVE;
    run_here(guard);
    return NULL;
}

static int start_thread(pthread_t *thread, Guard *guard) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, guard->stack_bytes);
    int error = pthread_create(thread, &attributes, run_on_new_stack, guard);
    pthread_attr_destroy(&attributes);
    return error;
}

GuardStatus guard_run_with_stack(size_t stack_bytes, GuardTask *task, void *data) {
    Guard guard = {.task = task, .data = data, .stack_bytes = stack_bytes};
    if (innermost) {
        run_here(&guard);
        return guard.status;
    }
    // Where memory is short, a smaller stack still serves most programs, and leaves room for the
    // rest.
    guard.stack_bytes = memory_share(stack_bytes, STACK_SHARE);
    for (; guard.stack_bytes >= SMALLEST_STACK; guard.stack_bytes /= 2) {
        pthread_t thread;
        if (start_thread(&thread, &guard) == 0) {
            pthread_join(thread, NULL);
            return guard.status;
        }
    }
    return GUARD_OUT_OF_MEMORY;
}

GuardStatus guard_run(GuardTask *task, void *data) {
    return guard_run_with_stack(GUARD_STACK_BYTES, task, data);
}

GuardStatus guard_run_shallow(GuardTask *task, void *data) {
    Guard guard = {.task = task, .data = data};
    run_here(&guard);
    return guard.status;
}

void guard_abort(GuardStatus status) {
    Guard *guard = innermost;
    if (!guard) {
        abort();
    }
    // Before the jump, while the frames that hold cleanups are alive.
    while (guard->cleanups) {
        Cleanup *cleanup = guard->cleanups;
        guard_withdraw(cleanup);
        cleanup->release(cleanup->resource);
    }
    guard->status = status;
    longjmp(guard->exit, 1);
}

const char *guard_status_text(GuardStatus status) {
    static const char *const texts[] = {
        [GUARD_FINISHED] = "finished",
        [GUARD_OUT_OF_MEMORY] = "out of memory",
        [GUARD_OUT_OF_STACK] = "out of stack",
    };
    return texts[status];
}

void guard_check_stack(void) {
    if ((uintptr_t)__builtin_frame_address(0) < stack_floor) {
        guard_abort(GUARD_OUT_OF_STACK);
    }
}

void *guard_allocate(size_t bytes) {
    void *memory = calloc(1, bytes ? bytes : 1);
    if (!memory) {
        guard_abort(GUARD_OUT_OF_MEMORY);
    }
    return memory;
}

void guard_require_memory(size_t bytes) {
    void *volatile trial = bytes < memory_limit() ? malloc(bytes) : NULL;
    if (!trial) {
        guard_abort(GUARD_OUT_OF_MEMORY);
    }
    free(trial);
}

void guard_protect(Cleanup *cleanup, void (*release)(void *), void *resource) {
    *cleanup = (Cleanup){.release = release, .resource = resource};
    if (!innermost) {
        return;
    }
    cleanup->link = &innermost->cleanups;
    cleanup->next = innermost->cleanups;
    if (cleanup->next) {
        cleanup->next->link = &cleanup->next;
    }
    innermost->cleanups = cleanup;
}

void guard_withdraw(Cleanup *cleanup) {
    if (!cleanup->link) {
        return;
    }
    *cleanup->link = cleanup->next;
    if (cleanup->next) {
        cleanup->next->link = cleanup->link;
    }
    cleanup->link = NULL;
}
