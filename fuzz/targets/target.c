#include "fuzz/targets/target.h"

#include <pthread.h>
#include <sanitizer/common_interface_defs.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { STACK_BYTES = 64 << 20 };

// A guard needs a thread of its own, and under AddressSanitizer a new one costs more than most
// inputs do. So one thread serves them all.
static struct {
    sem_t posted, done;
    TargetTask *task;
    void *data;
} job;

// Fresh memory is slow, so freed memory comes back soon.
const char *__asan_default_options(void) { // NOLINT(bugprone-reserved-identifier)
    return "quarantine_size_mb=16:malloc_context_size=8:allocator_release_to_os_interval_ms=-1";
}

static void await(sem_t *signal) {
    while (sem_wait(signal) != 0) { // libFuzzer's alarm interrupts it
    }
}

static void serve(void *unused) {
    (void)unused;
    for (;;) {
        await(&job.posted);
        Arena *arena = arena_new();
        job.task(arena, job.data);
        arena_free(arena);
        sem_post(&job.done);
    }
}

static void *serve_guarded(void *unused) {
    target_fail(guard_status_text(guard_run_with_stack(STACK_BYTES, serve, unused)), "");
}

static void start_server(void) {
    pthread_t thread;
    if (sem_init(&job.posted, 0, 0) != 0 || sem_init(&job.done, 0, 0) != 0 ||
        pthread_create(&thread, NULL, serve_guarded, NULL) != 0) {
        abort();
    }
}

void target_run(TargetTask *task, void *data) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_server);
    job.task = task;
    job.data = data;
    sem_post(&job.posted);
    await(&job.done);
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

void target_die_quietly(void) {
    (void)!freopen("/dev/null", "w", stderr);
    __sanitizer_set_death_callback(NULL);
    static const int signals[] = {SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV};
    for (size_t i = 0; i < LENGTH(signals); i++) {
        signal(signals[i], SIG_DFL);
    }
}

void target_check_error(Arena *arena, const Diagnostic *error, const char *input) {
    if (!error->message || !*error->message || strchr(error->message, '\n')) {
        target_fail("it is refused without a message of one line", input);
    }
    diagnostic_print(&(Text){.arena = arena}, error, true);
}

const Source *target_printed_source(Arena *arena, const char *text) {
    return source_decode(arena, "<printed>", text, strlen(text), &(Diagnostic){0});
}

const Source *target_read_source(Arena *arena, const RawInput *bytes) {
    Diagnostic error = {0};
    const Source *source =
        source_decode(arena, "<input>", (const char *)bytes->start, bytes->length, &error);
    if (!source) {
        target_check_error(arena, &error, "");
    }
    return source;
}
