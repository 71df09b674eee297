#include "cli/system/jobs.h"

#include <pthread.h>
#include <sched.h>

#include "cli/system/console.h"
#include "support/guard.h"
#include "support/memory.h"

const Option JOBS_OPTION = {"--jobs",
                            OPTION_NUMBER,
                            "N",
                            .alias = "-j",
                            .least = 1,
                            .most = 1024,
                            .help = "work on N programs at once; the default is one a core"};

static size_t core_count(void) {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
}

size_t jobs_wanted(const Invocation *invocation) {
    size_t room = address_space_limit() / (2 * GUARD_STACK_BYTES); // a stack, and as much heap
    size_t wanted = option_number(invocation, &JOBS_OPTION, core_count());
    return wanted <= room ? wanted : room + (room == 0);
}

typedef struct {
    const Jobs *jobs;
    pthread_mutex_t lock; // over the rest
    bool *done;
    size_t started, finished, delivered;
} Pool;

static bool take(Pool *pool, size_t *index) {
    pthread_mutex_lock(&pool->lock);
    *index = pool->started++;
    progress_show("%s: %zu of %zu done", pool->jobs->doing, pool->finished, pool->jobs->count);
    pthread_mutex_unlock(&pool->lock);
    return *index < pool->jobs->count;
}

static void hand_in(Pool *pool, size_t index) {
    pthread_mutex_lock(&pool->lock);
    pool->done[index] = true;
    pool->finished++;
    while (pool->delivered < pool->jobs->count && pool->done[pool->delivered]) {
        pool->jobs->deliver(pool->jobs->data, pool->delivered++);
    }
    pthread_mutex_unlock(&pool->lock);
}

static void work(void *data) {
    Pool *pool = data;
    for (size_t index = 0; take(pool, &index);) {
        pool->jobs->work(pool->jobs->data, index);
        hand_in(pool, index);
    }
}

static void *work_under_guard(void *pool) {
    guard_run(work, pool);
    return NULL;
}

void jobs_run(Arena *arena, const Jobs *jobs, size_t threads) {
    Pool pool = {.jobs = jobs,
                 .lock = PTHREAD_MUTEX_INITIALIZER,
                 .done = NEW_ARRAY(arena, bool, jobs->count)};
    pthread_t *others = NEW_ARRAY(arena, pthread_t, threads);
    size_t started = 0;
    while (started + 1 < threads && started + 1 < jobs->count &&
           pthread_create(&others[started], NULL, work_under_guard, &pool) == 0) {
        started++;
    }
    work_under_guard(&pool);
    for (size_t i = 0; i < started; i++) {
        pthread_join(others[i], NULL);
    }
    progress_clear();
    if (pool.delivered < jobs->count) {
        guard_abort(GUARD_OUT_OF_MEMORY);
    }
}
