#include "fuzz/targets/programs.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/scope.h"
#include "frontend/read.h"
#include "fuzz/dialect.h"
#include "fuzz/generate/edit.h"
#include "fuzz/generate/mutate.h"
#include "fuzz/reduce/reduce.h"
#include "support/clock.h"

#define CHOICES "# choices "

enum { LARGEST_PROGRAM = 400, WALKS = 400, NODES_PER_CHILD = 1500, SECONDS_TO_REDUCE = 30 };

typedef struct {
    const Term *term; // NULL unless the text is a closed program
    uint64_t choices;
} Input;

static Input read_input(Arena *arena, const char *text) {
    const Term *term = read_text(arena, &LANGUAGE_LAM, text, NULL);
    bool is_closed = term && term_free_variables(arena, term).count == 0;
    bool has_choices = has_prefix(text, CHOICES);
    return (Input){is_closed ? term : NULL,
                   has_choices ? strtoull(text + strlen(CHOICES), NULL, 10) : 0};
}

static const char *bytes_text(Arena *arena, RawInput bytes) {
    return arena_string(arena, (const char *)bytes.start, bytes.length);
}

static const char *input_text(Arena *arena, Input input) {
    return format_string(arena, CHOICES "%" PRIu64 "\n%s\n", input.choices,
                         term_text(arena, input.term));
}

// Checking

typedef struct {
    const char *kind; // the first line of the complaint, or NULL for a crash
    uint64_t choices; // under which the smallest program fails
    Random random;
    double deadline; // so that a finding is printed before libFuzzer's own time-out
} Failing;

// The check that was begun last.
typedef struct {
    size_t index;
    uint64_t choices;
} Attempt;

// A smaller program may fail only under other choices, so each is also tried under new ones.
static void find_failure(Arena *scratch, Strings candidates, Failing *failing, Attempt *attempt) {
    for (attempt->index = 0; attempt->index < candidates.count; attempt->index++) {
        const Term *term = read_input(scratch, candidates.items[attempt->index]).term;
        for (int i = 0; i < 2; i++) {
            attempt->choices = i == 0 ? failing->choices : (uint32_t)random_next(&failing->random);
            const char *complaint = check_program(scratch, term, &(Random){attempt->choices});
            if (complaint && failing->kind && has_prefix(complaint, failing->kind)) {
                return;
            }
        }
    }
}

// Candidates run in a child process, since one may crash. The child and its parent share the
// attempt, which therefore tells where it stopped or died.
static size_t judge(Arena *scratch, Strings candidates, void *data) {
    Failing *failing = data;
    if (clock_seconds() > failing->deadline) {
        return JUDGE_STOP;
    }
    failing->random = (Random){random_next(&failing->random)};
    Attempt *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    pid_t child = shared == MAP_FAILED ? -1 : fork();
    if (child < 0) {
        return JUDGE_STOP;
    }
    if (child == 0) {
        target_die_quietly();
        find_failure(scratch, candidates, failing, shared);
        _exit(0);
    }
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) { // libFuzzer's alarm interrupts it
    }
    Attempt attempt = *shared;
    munmap(shared, sizeof *shared);
    if (attempt.index < candidates.count) {
        failing->choices = attempt.choices;
        failing->kind = status == 0 ? failing->kind : NULL;
    }
    return attempt.index;
}

static _Noreturn void reduce_and_fail(Arena *arena, const char *text, Failing failing) {
    fputs("Found a failure; reducing it\n", stderr);
    failing.deadline = clock_seconds() + SECONDS_TO_REDUCE;
    Reducer reducer = {&dialect_lam,    judge,          &failing,
                       NODES_PER_CHILD, .walks = WALKS, .judge_varies = true};
    const Term *term = read_input(arena, reduce(arena, reducer, text)).term;
    const char *complaint =
        failing.kind ? check_program(arena, term, &(Random){failing.choices}) : "a crash";
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a reduced program reads, and is closed
    target_fail(format_string(arena, "reduced to %u nodes\n%s", term->size,
                              complaint ? complaint : failing.kind),
                input_text(arena, (Input){term, failing.choices}));
}

static void check_input(Arena *arena, void *data) {
    const char *text = bytes_text(arena, *(const RawInput *)data);
    Input input = read_input(arena, text);
    if (!input.term || input.term->size > LARGEST_PROGRAM) {
        return;
    }
    Failing failing = {.choices = input.choices, .deadline = INFINITY};
    if (getenv("ELAM_REDUCE_CRASH") && judge(arena, (Strings){&text, 1, 1}, &failing) == 0) {
        reduce_and_fail(arena, text, failing);
    }
    const char *complaint = check_program(arena, input.term, &(Random){input.choices});
    if (complaint) {
        failing.kind = arena_string(arena, complaint, strcspn(complaint, "\n"));
        reduce_and_fail(arena, text, failing);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    target_run(check_input, &(RawInput){bytes, length});
    return 0;
}

// Mutating

typedef struct {
    RawInput first, second;
    Random random;
    uint8_t *result;
    size_t room, length;
} Change;

static Input draw_input(Arena *arena, Random *random) {
    static const size_t limits[] = {FRAGMENT_SIZE, FRAGMENT_SIZE, 40, 60, 150};
    ProgramKind kind = random_percent(random, 65) ? PROGRAM_HIGHER_ORDER : PROGRAM_FIRST_ORDER;
    size_t limit = limits[random_below(random, LENGTH(limits))];
    size_t size = 3 + random_below(random, limit - 2);
    const Term *term =
        generate_program(arena, random, (GenerateOptions){size, FORMS_ALL, kind}).term;
    return (Input){term, (uint32_t)random_next(random)};
}

// Gives up on a program that does not fit, and draws a small one.
static void deliver(Arena *arena, Change *change, Input input) {
    const char *text = input_text(arena, input);
    if (input.term->size > LARGEST_PROGRAM || strlen(text) > change->room) {
        text = input_text(arena, draw_input(arena, &change->random));
    }
    change->length = strnlen(text, change->room);
    memcpy(change->result, text, change->length);
}

static void mutate_input(Arena *arena, void *data) {
    Change *change = data;
    Random *random = &change->random;
    Input input = {0};
    if (random_percent(random, 55)) {
        input = read_input(arena, bytes_text(arena, change->first));
    }
    if (!input.term) {
        input = draw_input(arena, random);
    } else if (random_percent(random, 10)) {
        input.choices = (uint32_t)random_next(random);
    } else {
        do {
            input.term = mutate(arena, random, input.term, MUTATE_ANY, FORMS_ALL);
        } while (random_percent(random, 50));
    }
    deliver(arena, change, input);
}

static void cross_inputs(Arena *arena, void *data) {
    Change *change = data;
    // libFuzzer would cross half of its inputs. After a refusal it draws a way to mutate again.
    if (random_percent(&change->random, 75)) {
        return;
    }
    Input host = read_input(arena, bytes_text(arena, change->first));
    Input donor = read_input(arena, bytes_text(arena, change->second));
    if (host.term && donor.term) {
        host.term = mutate_graft(arena, &change->random, host.term, donor.term);
        deliver(arena, change, host);
    }
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t length, size_t room, unsigned seed) {
    Change change = {.first = {bytes, length}, .random = {seed}, .result = bytes, .room = room};
    target_run(mutate_input, &change);
    return change.length;
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_length, const uint8_t *second,
                                 size_t second_length, uint8_t *bytes, size_t room, unsigned seed) {
    Change change = {{first, first_length}, {second, second_length}, {seed}, bytes, room, 0};
    target_run(cross_inputs, &change);
    return change.length;
}
