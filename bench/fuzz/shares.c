// What generated programs do when they run, and how often the optimizers change them.
#include <stdio.h>

#include "core/scope.h"
#include "fuzz/campaign/differential.h"
#include "fuzz/generate/edit.h"
#include "fuzz/generate/generate.h"
#include "opt/optimize.h"
#include "support/guard.h"

enum { SAMPLES = 2000 };

typedef struct {
    double nodes, value, wrong, unfinished, changed[3]; // the last by level
} Sums;

static void sample(Arena *arena, Random *random, GenerateOptions options, Sums *sums) {
    Generated program = generate_program(arena, random, options);
    const Term *use =
        options.kind == PROGRAM_HIGHER_ORDER
            ? node_apply(arena, generate_context(arena, random, program.term), program.term)
            : generate_call(arena, random, program);
    Evaluation run = run_briefly(arena, use);
    sums->nodes += program.term->size;
    sums->value += run.status == EVAL_VALUE;
    sums->wrong += run.status == EVAL_WRONG;
    sums->unfinished += !has_ended(&run);
    for (int level = 1; level <= 2; level++) {
        const Term *output =
            optimize(arena, program.term, (OptimizeOptions){level, DEPTH_AUTOMATIC, 0}).term;
        sums->changed[level] += output && !term_equal(output, program.term);
    }
}

static void print_row(ProgramKind kind, size_t size) {
    static const char *const kinds[] = {"data", "first-order", "higher-order"};
    Random random = {1};
    Sums sums = {0};
    for (int i = 0; i < SAMPLES; i++) {
        Arena *arena = arena_new();
        sample(arena, &random, (GenerateOptions){size, FORMS_ALL, kind}, &sums);
        arena_free(arena);
    }
    double percent = 100.0 / SAMPLES;
    printf("| %s | %.0f | %.1f%% | %.1f%% | %.1f%% | %.0f%% | %.0f%% |\n", kinds[kind],
           sums.nodes / SAMPLES, sums.value * percent, sums.wrong * percent,
           sums.unfinished * percent, sums.changed[1] * percent, sums.changed[2] * percent);
}

static void print_table(void *unused) {
    (void)unused;
    puts("| programs | mean nodes | return | go wrong | run on | `-O1` changes | `-O2` changes |");
    puts("| --- | --- | --- | --- | --- | --- | --- |");
    for (ProgramKind kind = PROGRAM_DATA; kind <= PROGRAM_HIGHER_ORDER; kind++) {
        print_row(kind, 25);
        print_row(kind, 100);
    }
}

int main(void) {
    return guard_run(print_table, NULL) != GUARD_FINISHED;
}
