// Survives running out of memory or stack.
//
// Every entry point does its work inside guard_run. Allocation and deep recursion below it need no
// error path: they leave by guard_abort, which releases what the task had acquired.
#pragma once

#include <assert.h>
#include <stddef.h>
#include <stdlib.h>

// Marks a case that the caller has ruled out. Reaching it is a fault in elam.
#define UNREACHABLE() (assert(!"an impossible case"), abort())

typedef enum { GUARD_FINISHED, GUARD_OUT_OF_MEMORY, GUARD_OUT_OF_STACK } GuardStatus;

typedef void GuardTask(void *data);

// Enough to recurse over the deepest term that a reader accepts. Only touched pages cost memory.
#define GUARD_STACK_BYTES ((size_t)1 << 30)

// The outermost guard runs its task on a new thread with a deep stack, and waits for it. An inner
// guard stays on that stack.
GuardStatus guard_run(GuardTask *task, void *data);
GuardStatus guard_run_with_stack(size_t stack_bytes, GuardTask *task, void *data);

// For a task that does not recurse: it stays on the caller's stack, and costs no thread.
GuardStatus guard_run_shallow(GuardTask *task, void *data);

_Noreturn void guard_abort(GuardStatus status);
const char *guard_status_text(GuardStatus status);

// Call this once in every cycle of recursion whose depth the input decides.
void guard_check_stack(void);

// Zeroed memory for free(). Never NULL.
void *guard_allocate(size_t bytes);

// Aborts unless this much could be allocated now. It goes before a call of a library, such as GMP,
// that cannot survive running out.
void guard_require_memory(size_t bytes);

// Something to release if the task is aborted. It must stay in place until it is withdrawn.
typedef struct Cleanup {
    void (*release)(void *resource);
    void *resource;
    struct Cleanup *next, **link;
} Cleanup;

void guard_protect(Cleanup *cleanup, void (*release)(void *), void *resource);
void guard_withdraw(Cleanup *cleanup);
