#include "fuzz/targets/programs.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/scope.h"
#include "frontend/read.h"
#include "fuzz/dialect.h"
#include "fuzz/generate/edit.h"
#include "fuzz/generate/mutate.h"
#include "fuzz/reduce/reduce.h"
#include "support/clock.h"

#define CHOICES "# choices "

enum { LARGEST_PROGRAM = 400, CHOICES_PER_CANDIDATE = 4, SECONDS_TO_REDUCE = 30 };

typedef struct {
    const Term *term; // NULL unless the text is a closed program
    uint64_t choices;
} Input;

static Input read_input(Arena *arena, const char *text) {
    const Term *term = read_text(arena, &LANGUAGE_LAM, text, NULL);
    bool is_closed = term && term_free_variables(arena, term).count == 0;
    bool has_choices = strncmp(text, CHOICES, strlen(CHOICES)) == 0;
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
    Arena *arena;
    const char *complaint;
    uint64_t choices;
    double deadline; // so that a finding is printed before libFuzzer's own time-out
} Failing;

// The same choices mean something else for a changed program, so a few others are tried too.
static bool fails_alike(Failing *failing, Arena *scratch, const Term *term) {
    for (uint64_t choices = failing->choices; choices != failing->choices + CHOICES_PER_CANDIDATE;
         choices++) {
        const char *complaint = check_program(scratch, term, &(Random){choices});
        if (complaint && strncmp(complaint, failing->complaint, strcspn(complaint, "\n")) == 0) {
            failing->complaint = format_string(failing->arena, "%s", complaint);
            failing->choices = choices;
            return true;
        }
    }
    return false;
}

static size_t judge(Arena *scratch, Strings candidates, void *data) {
    if (clock_seconds() > ((Failing *)data)->deadline) {
        return JUDGE_STOP;
    }
    size_t index = 0;
    while (index < candidates.count &&
           !fails_alike(data, scratch, read_input(scratch, candidates.items[index]).term)) {
        index++;
    }
    return index;
}

static _Noreturn void reduce_and_fail(Arena *arena, const char *text, Failing failing) {
    fputs("Found a failure; reducing it\n", stderr);
    const char *reduced =
        reduce(arena, (Reducer){&dialect_lam, judge, &failing, .wanders = true}, text);
    Input input = {read_text(arena, &LANGUAGE_LAM, reduced, NULL), failing.choices};
    target_fail(
        format_string(arena, "reduced to %u nodes\n%s", input.term->size, failing.complaint),
        input_text(arena, input));
}

static void check_input(Arena *arena, void *data) {
    const char *text = bytes_text(arena, *(const RawInput *)data);
    Input input = read_input(arena, text);
    if (input.term && input.term->size <= LARGEST_PROGRAM) {
        const char *complaint = check_program(arena, input.term, &(Random){input.choices});
        if (complaint) {
            reduce_and_fail(
                arena, text,
                (Failing){arena, complaint, input.choices, clock_seconds() + SECONDS_TO_REDUCE});
        }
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
