#include "backend/runtime/run.h"

#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>

#include "backend/runtime/region.h"

enum {
    GUARD_BYTES = 1 << 20,
    RUNTIME_BYTES = 512 << 10, // of native stack beyond the limit, for the runtime and GMP
    HANDLER_BYTES = 64 << 10,
};

// One mapping holds, in order: the signal handler's stack, the root stack growing up, the guard,
// and the native stack growing down.
typedef struct {
    Machine *machine;
    void (*task)(void *);
    void *data;
    Region whole, guard;
    struct sigaction displaced;
} Stacks;

// A signal handler has no other way to find them.
static Stacks *running;

void machine_stop(Machine *machine, RunEnding ending) {
    machine->ending = ending;
    siglongjmp(machine->exit, 1);
}

static void on_fault(int signal, siginfo_t *details, void *context) {
    (void)context;
    if (region_holds(running->guard, (Word)details->si_addr)) {
        machine_stop(running->machine, (RunEnding){RUN_OUT_OF_STACK, NO_SITE, NULL, NO_CULPRIT});
    }
    // Not ours: the access is repeated, and faults as it would have.
    sigaction(signal, &running->displaced, NULL);
}

static void *run_task(void *data) {
    Stacks *stacks = data;
    stack_t own = {.ss_sp = stacks->whole.start, .ss_size = HANDLER_BYTES};
    stack_t displaced;
    sigaltstack(&own, &displaced);
    if (!sigsetjmp(stacks->machine->exit, true)) {
        stacks->task(stacks->data);
    }
    sigaltstack(&displaced, NULL);
    return NULL;
}

static bool map_stacks(Stacks *stacks) {
    Machine *machine = stacks->machine;
    size_t each = round_to_pages(machine->limits.stack_bytes);
    size_t guard = round_to_pages(GUARD_BYTES + machine->executable->largest_frame * sizeof(Word));
    stacks->whole = region_map(HANDLER_BYTES + each + guard + each + RUNTIME_BYTES);
    if (!stacks->whole.start) {
        return false;
    }
    machine->roots = (Word *)(stacks->whole.start + HANDLER_BYTES);
    stacks->guard = (Region){(char *)machine->roots + each, guard};
    machine->stack_floor = stacks->guard.start + guard;
    return mprotect(stacks->guard.start, guard, PROT_NONE) == 0;
}

static bool run_thread(Stacks *stacks) {
    char *floor = stacks->machine->stack_floor;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstack(&attributes, floor,
                          (size_t)(stacks->whole.start + stacks->whole.size - floor));
    struct sigaction action = {.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    running = stacks;
    sigaction(SIGSEGV, &action, &stacks->displaced);
    pthread_t thread;
    bool started = pthread_create(&thread, &attributes, run_task, stacks) == 0;
    if (started) {
        pthread_join(thread, NULL);
    }
    sigaction(SIGSEGV, &stacks->displaced, NULL);
    running = NULL;
    pthread_attr_destroy(&attributes);
    return started;
}

void stacks_run(Machine *machine, void (*task)(void *), void *data) {
    Stacks stacks = {.machine = machine, .task = task, .data = data};
    if (!map_stacks(&stacks) || !run_thread(&stacks)) {
        machine->ending =
            (RunEnding){RUN_OUT_OF_MEMORY, NO_SITE, "out of memory for the stack", NO_CULPRIT};
    }
    region_unmap(&stacks.whole);
}
