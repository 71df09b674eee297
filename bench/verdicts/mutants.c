// large_mutants [COUNT [FIRST]]: the validator on small changes to seeded programs of 1,000 to
// 5,000 nodes. It fails if too few are refuted in time, or if a verdict is wrong.
//
// Little of one large random program ever runs. So each program here is shaped like a contract: a
// tree of checks on a request, with a small random function at each leaf. One leaf is changed. A
// change is kept if a known request reaches it and a random context then shows it, and the
// validator is told of neither.
#include <stdio.h>
#include <string.h>

#include "bench/verdicts/tally.h"
#include "frontend/lam/print.h"
#include "frontend/read.h"
#include "fuzz/campaign/differential.h"
#include "fuzz/campaign/evidence.h"
#include "fuzz/generate/edit.h"
#include "fuzz/generate/generate.h"
#include "fuzz/generate/mutate.h"
#include "opt/optimize.h"
#include "semantics/element_text.h"
#include "support/guard.h"

enum {
    DEFAULT_MUTANTS = 300,
    SMALLEST = 1000,
    LARGEST = 5000,
    SMALLEST_LEAF = 30,
    LARGEST_LEAF = 120,
    LONGEST_LIST = 12,
    MILLISECONDS_ALLOWED = 10000,
    LEAST_RUN_TIMED = 20,
    PERCENT_TO_REFUTE = 90,
};

static const char PRELUDE[] =
    "let rec length l = if l is () then 0 else 1 + length (snd l) in "
    "let rec sum l = if l is () then 0 else fst l + sum (snd l) in "
    "let rec above n l = if l is () then 0 else (fst l > n) + above n (snd l) in "
    "\\request. let (a, b, c, d, items) = request in ";

// What a check may look at.
static const char *const MEASURES[] = {
    "a",
    "b",
    "c",
    "d",
    "a + b",
    "c - d",
    "3 * a - c",
    "b % 97",
    "d / 1000",
    "a * b",
    "(b + d) % 13",
    "length items",
    "sum items",
    "fst items",
    "above c items",
    "sum items - a",
};

typedef struct {
    Arena *arena;
    Random random;
} Maker;

typedef struct {
    Seeds seeds;
    VerdictTally tallies[2]; // without and with the optimizer
    size_t refuted, faults;
} Mutants;

static size_t below(Maker *maker, size_t bound) {
    return random_below(&maker->random, bound);
}

static const Term *parse(Arena *arena, const char *text) {
    Program program = {0};
    const Source *source = source_decode(arena, "", text, strlen(text), &(Diagnostic){0});
    read_program(arena, source, (ReadOptions){0}, &program, &(Diagnostic){0});
    assert(program.term);
    return program.term;
}

static const char *draw_request(Maker *maker) {
    const char *items = "()";
    for (size_t i = 1 + below(maker, LONGEST_LIST); i > 0; i--) {
        items = format_string(maker->arena, "(%zu, %s)", below(maker, 1000), items);
    }
    size_t fields[4];
    for (size_t i = 0; i < LENGTH(fields); i++) {
        fields[i] = below(maker, (size_t)16 << below(maker, 20));
    }
    return format_string(maker->arena, "(%zu, %zu, %zu, %zu, %s)", fields[0], fields[1], fields[2],
                         fields[3], items);
}

// One that the request passes.
static const char *draw_check(Maker *maker, const char *request) {
    static const char *const comparisons[] = {"==", "==", "<=", ">="};
    Arena *arena = maker->arena;
    const char *measure = MEASURES[below(maker, LENGTH(MEASURES))];
    const char *text = format_string(arena, "(%s%s) %s", PRELUDE, measure, request);
    const Element *value = run_briefly(arena, parse(arena, text)).value;
    return format_string(arena, "%s %s (%s)", measure,
                         comparisons[below(maker, LENGTH(comparisons))],
                         element_string(arena, value));
}

static const Term *draw_leaf(Maker *maker) {
    size_t size = SMALLEST_LEAF + below(maker, LARGEST_LEAF - SMALLEST_LEAF);
    GenerateOptions shape = {size, FORMS_ALL, PROGRAM_HIGHER_ORDER};
    return generate_program(maker->arena, &maker->random, shape).term;
}

// The request reaches the first leaf, which is the text `first`, or else random like the others.
static const char *draw_tree(Maker *maker, size_t leaves, const char *request, const char *first) {
    if (leaves == 1) {
        return first ? first : term_string(maker->arena, draw_leaf(maker));
    }
    const char *check = draw_check(maker, request);
    const char *passed = draw_tree(maker, leaves / 2, request, first);
    const char *failed = draw_tree(maker, leaves - leaves / 2, draw_request(maker), NULL);
    return format_string(maker->arena, "if %s then (%s) else (%s)", check, passed, failed);
}

// Sets the program and its mutant. Returns false if they are not worth keeping.
static bool draw_pair(Maker *maker, const Term *sides[2]) {
    Arena *arena = maker->arena;
    const Term *leaves[2] = {draw_leaf(maker)};
    leaves[SIDE_RIGHT] = mutate(arena, &maker->random, leaves[SIDE_LEFT], MUTATE_CHANGE, FORMS_ALL);
    Mismatch known =
        differential_test(arena, &maker->random, leaves[SIDE_LEFT], leaves[SIDE_RIGHT]);
    if (known.kind != MISMATCH_RESULT) {
        return false;
    }
    const char *request = draw_request(maker);
    size_t count =
        (SMALLEST + below(maker, LARGEST - SMALLEST)) / (SMALLEST_LEAF + LARGEST_LEAF) * 2;
    Random shared = maker->random;
    Evaluation runs[2];
    for (Side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        maker->random = shared;
        const char *tree = draw_tree(maker, count, request, term_string(arena, leaves[side]));
        sides[side] = parse(arena, format_string(arena, "%s%s", PRELUDE, tree));
        const Term *leaf = node_apply(arena, sides[side], parse(arena, request));
        runs[side] = evaluate(arena, node_apply(arena, known.context, leaf), (EvalOptions){0});
    }
    assert(runs[0].status != runs[1].status || !element_equal(runs[0].value, runs[1].value));
    return sides[SIDE_LEFT]->size >= SMALLEST && sides[SIDE_LEFT]->size <= LARGEST;
}

static void check_mutant(Mutants *mutants, Arena *arena, uint64_t seed) {
    Maker maker = {arena, {seed}};
    const Term *sides[2];
    while (!draw_pair(&maker, sides)) {
    }
    // The optimizer leaves the two with little in common, as a faulty optimizer would.
    if (seed % 2) {
        sides[SIDE_RIGHT] = optimize(arena, sides[SIDE_RIGHT], OPTIMIZE_DEFAULTS).term;
    }
    VerdictTally *tally = &mutants->tallies[seed % 2];
    ValidateOptions options = {0};
    Comparison comparison = tally_validate(tally, arena, sides, options);
    bool is_different = comparison.verdict == VERDICT_DIFFERENT;
    const char *fault = comparison.verdict == VERDICT_PROVED ? "a proof is contradicted"
                        : is_different ? evidence_complaint(arena, sides, options, &comparison)
                                       : NULL;
    // A short run is a test, which must not depend on the machine's speed.
    bool is_late = mutants->seeds.count >= LEAST_RUN_TIMED &&
                   LAST(&tally->milliseconds) > MILLISECONDS_ALLOWED;
    bool is_refuted = is_different && !fault && !is_late;
    mutants->refuted += is_refuted;
    mutants->faults += fault != NULL;
    if (!is_refuted) {
        print_pair(arena, fault ? fault : "not refuted in time", seed, sides, options);
    }
}

static void measure(void *data) {
    Mutants *mutants = data;
    Arena *results = mutants->tallies[0].arena = mutants->tallies[1].arena = arena_new();
    for (uint64_t i = 0; i < mutants->seeds.count; i++) {
        Arena *arena = arena_new();
        check_mutant(mutants, arena, mutants->seeds.first + i);
        arena_free(arena);
    }
    tally_print_heading("right side");
    tally_print(&mutants->tallies[0], "changed");
    tally_print(&mutants->tallies[1], "changed, then `-O2`");
    arena_free(results);
}

int main(int count, char **arguments) {
    Mutants mutants = {.seeds = seeds_from_arguments(count, arguments, DEFAULT_MUTANTS)};
    bool finished = guard_run(measure, &mutants) == GUARD_FINISHED;
    size_t all = mutants.seeds.count;
    printf("\nRefuted within %d s: %zu of %zu\n", MILLISECONDS_ALLOWED / 1000, mutants.refuted,
           all);
    printf("Contradicted proofs, and witnesses or contexts that fail: %zu\n", mutants.faults);
    return !finished || mutants.faults || mutants.refuted == 0 ||
           100 * mutants.refuted < PERCENT_TO_REFUTE * all;
}
