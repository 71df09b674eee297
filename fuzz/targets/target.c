#include "fuzz/targets/target.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// AddressSanitizer pays for the whole stack of each new thread.
enum { STACK_BYTES = 16 << 20 };

typedef struct {
    TargetTask *task;
    void *data;
} Job;

static void run_job(void *data) {
    const Job *job = data;
    Arena *arena = arena_new();
    job->task(arena, job->data);
    arena_free(arena);
}

void target_run(TargetTask *task, void *data) {
    GuardStatus status = guard_run_with_stack(STACK_BYTES, run_job, &(Job){task, data});
    if (status != GUARD_FINISHED) {
        target_fail(guard_status_text(status), "");
    }
}

void target_fail(const char *complaint, const char *program) {
    fputs("\n# FINDING\n", stderr);
    while (*complaint) {
        size_t length = strcspn(complaint, "\n");
        fprintf(stderr, "# %.*s\n", (int)length, complaint);
        complaint += length + (complaint[length] == '\n');
    }
    fprintf(stderr, "%s\n# END\n\n", program);
    abort();
}
