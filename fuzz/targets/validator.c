// The validator against itself, on a program and a changed copy: no engine may contradict another,
// the interpreter or a law of the model, and all evidence must check.
#include "core/print.h"
#include "core/scope.h"
#include "fuzz/contrast.h"
#include "fuzz/edit.h"
#include "fuzz/examine.h"
#include "fuzz/mutate.h"
#include "fuzz/targets/programs.h"
#include "semantics/element_text.h"
#include "semantics/member.h"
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
    return pair;
}

static const char *check_witness(const Pair *pair, const Comparison *comparison) {
    const Element *witness = comparison->witness;
    MemberOptions options = {.wrong = pair->options.wrong};
    if (!pair->options.all_tables && !element_consistent(witness)) {
        return "the witness is inconsistent";
    }
    if (member(witness, pair->sides[comparison->side], options).answer != MEMBER_YES) {
        return "the witness is not in its side's meaning";
    }
    bool is_outside = member(witness, pair->sides[!comparison->side], options).answer == MEMBER_NO;
    return is_outside ? NULL : "the witness is not outside the other side's meaning";
}

static const char *check_context(Arena *arena, const Pair *pair, const char *text) {
    const Term *context = read_text(arena, LANGUAGE_LAM, text, NULL);
    if (!context || term_free_variables(arena, context).count > 0) {
        return "the context is not a closed program";
    }
    EvalOptions limits = {.fuel = 1000000, .integer_bits = 1 << 16};
    Evaluation a = evaluate(arena, node_apply(arena, context, pair->sides[SIDE_LEFT]), limits);
    Evaluation b = evaluate(arena, node_apply(arena, context, pair->sides[SIDE_RIGHT]), limits);
    bool differ = a.value && b.value ? !element_equal(a.value, b.value)
                                     : a.value || b.value ||
                                           (pair->options.wrong && has_ended(&a) != has_ended(&b));
    return differ ? NULL : "the context does not tell the two apart";
}

static const char *check_difference(Arena *arena, const Pair *pair, const Comparison *comparison) {
    if (pair->is_lawful) {
        return "a lawful change is called different";
    }
    const char *complaint = check_witness(pair, comparison);
    return complaint || !comparison->context ? complaint
                                             : check_context(arena, pair, comparison->context);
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
    Contrast contrast =
        contrast_programs(arena, choices, pair->sides[SIDE_LEFT], pair->sides[SIDE_RIGHT]);
    if (contrast.kind != CONTRAST_RESULT) {
        return NULL;
    }
    text_add(log, contrast_report(arena, &contrast));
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
