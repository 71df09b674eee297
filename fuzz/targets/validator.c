// The validator against itself, on a program and a changed copy: no engine may contradict another,
// the interpreter or a law of the model, and all evidence must check.
#include "frontend/lam/print.h"
#include "fuzz/campaign/differential.h"
#include "fuzz/campaign/evidence.h"
#include "fuzz/campaign/examine.h"
#include "fuzz/generate/generate.h"
#include "fuzz/generate/mutate.h"
#include "fuzz/targets/programs.h"
#include "validate/report.h"

typedef struct {
    const Term *sides[2];
    bool is_lawful; // the copy was made by laws alone
    ValidateOptions options;
} Pair;

static Pair draw_pair(Arena *arena, const Term *program, Random *choices) {
    Pair pair = {
        {program, program}, random_percent(choices, 30), brief_validation((ValidateOptions){0})};
    pair.options.wrong = random_percent(choices, 35);
    pair.options.all_tables = random_percent(choices, 15);
    Mutation mutation = pair.is_lawful ? MUTATE_KEEP : MUTATE_CHANGE;
    do {
        pair.sides[SIDE_RIGHT] =
            mutate(arena, choices, pair.sides[SIDE_RIGHT], mutation, FORMS_ALL);
        mutation = MUTATE_KEEP;
    } while (random_percent(choices, 50));
    // Two small programs that have nothing in common differ in ways that a changed copy seldom
    // does.
    if (!pair.is_lawful && program->size <= FRAGMENT_SIZE && random_percent(choices, 30)) {
        GenerateOptions options = {FRAGMENT_SIZE, FORMS_ALL, PROGRAM_HIGHER_ORDER};
        pair.sides[SIDE_RIGHT] = generate_program(arena, choices, options).term;
    }
    return pair;
}

static const char *check_difference(Arena *arena, const Pair *pair, const Comparison *comparison) {
    return pair->is_lawful ? "a lawful change is called different"
                           : evidence_complaint(arena, pair->sides, pair->options, comparison);
}

// Adds what it learns to the log.
static const char *check_pair(Arena *arena, Pair *pair, Random *choices, Text *log) {
    bool said[VERDICT_DIFFERENT + 1] = {0};
    for (Engine engine = ENGINE_AUTO; engine <= ENGINE_PROOF; engine++) {
        pair->options.engine = engine;
        Comparison comparison =
            validate(arena, pair->sides[SIDE_LEFT], pair->sides[SIDE_RIGHT], pair->options);
        said[comparison.verdict] = true;
        text_format(log, "--engine %s: ", engine_text(engine));
        report_print(log, &comparison, (ReportOptions){.names = {"program", "copy"}});
        const char *complaint = comparison.verdict == VERDICT_DIFFERENT
                                    ? check_difference(arena, pair, &comparison)
                                    : NULL;
        if (complaint) {
            return complaint;
        }
    }
    if (!said[VERDICT_PROVED] || said[VERDICT_DIFFERENT]) {
        return said[VERDICT_PROVED] ? "the engines contradict each other" : NULL;
    }
    Mismatch mismatch =
        differential_test(arena, choices, pair->sides[SIDE_LEFT], pair->sides[SIDE_RIGHT]);
    if (mismatch.kind != MISMATCH_RESULT) {
        return NULL;
    }
    text_add(log, mismatch_report(arena, &mismatch));
    return "the interpreter contradicts a proof";
}

const char *check_program(Arena *arena, const Term *program, Random *choices) {
    Pair pair = draw_pair(arena, program, choices);
    Text log = {.arena = arena};
    const char *complaint = check_pair(arena, &pair, choices, &log);
    return complaint ? format_string(arena, "%s\noptions:%s --tables %s\n%scopy: %s", complaint,
                                     pair.options.wrong ? " --wrong" : "",
                                     pair.options.all_tables ? "all" : "consistent",
                                     text_string(&log), term_string(arena, pair.sides[SIDE_RIGHT]))
                     : NULL;
}
