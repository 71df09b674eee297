// Tries contexts on the reference interpreter, the plainest first.
#include <string.h>

#include "frontend/read.h"
#include "support/guard.h"
#include "validate/evidence/context.h"
#include "validate/lazy/lazy.h"

enum { LONGEST_FORM = 1 << 16, LONGEST_SHOWN = 80, LONG_CONTEXT = 200 }; // in bytes

// Both programs in one context.
typedef struct {
    const char *text;
    const Term *context;
    const char *forms[2]; // normal forms, or NULL where none was found
} Observation;

static const char *normal_form(Problem *problem, const Term *term, uint64_t fuel) {
    char *buffer = NEW_ARRAY(problem->arena, char, LONGEST_FORM + 1);
    FILE *output = fmemopen(buffer, LONGEST_FORM, "w");
    if (!output) {
        guard_abort(GUARD_OUT_OF_MEMORY);
    }
    setvbuf(output, NULL, _IONBF, 0);
    EvalOptions options = {.fuel = fuel,
                           .interrupt = problem->options.interrupt,
                           .io.mode = IO_TERM,
                           .output = output};
    bool has_ended = evaluate(problem->arena, term, options).status == EVAL_VALUE;
    fclose(output);
    buffer[strcspn(buffer, "\n")] = '\0';
    return has_ended ? buffer : NULL;
}

// The context is read from its text, so what is checked is what the user sees.
static Observation observe(Problem *problem, const char *text, uint64_t fuel) {
    Arena *arena = problem->arena;
    Diagnostic error = {0};
    Program program = {0};
    const Source *source = source_decode(arena, "<context>", text, strlen(text), &error);
    if (!source ||
        !read_program(arena, source, (ReadOptions){.language = &LANGUAGE_LAZY}, &program, &error)) {
        return (Observation){0};
    }
    const Variable *p = variable_new(arena, "p");
    const Term *thunk = term_thunk(arena, NO_SPAN, term_variable(arena, NO_SPAN, p), true);
    Observation seen = {
        .text = text,
        .context = term_lambda(arena, NO_SPAN, p, term_apply(arena, NO_SPAN, program.term, thunk))};
    for (size_t side = 0; side < 2; side++) {
        seen.forms[side] = normal_form(
            problem, term_apply(arena, NO_SPAN, seen.context, problem->programs[side]), fuel);
    }
    return seen;
}

static bool forms_differ(const Observation *seen) {
    return seen->forms[0] && seen->forms[1] && strcmp(seen->forms[0], seen->forms[1]) != 0;
}

static bool forms_are_short(const Observation *seen) {
    return strlen(seen->forms[0]) <= LONGEST_SHOWN && strlen(seen->forms[1]) <= LONGEST_SHOWN;
}

// A long form is shown from a little before `parting`.
static Behaviour returning(Arena *arena, const char *form, size_t parting) {
    size_t start = parting > LONGEST_SHOWN - 20 && strlen(form) > LONGEST_SHOWN ? parting - 20 : 0;
    const char *shown =
        diagnostic_shorten(arena, form + start, strlen(form + start), LONGEST_SHOWN);
    return (Behaviour){.text = format_string(arena, "returns %s%s", start ? "..." : "", shown),
                       .returns = true};
}

static void record_context(Comparison *result, const Observation *seen) {
    result->verdict = VERDICT_DIFFERENT;
    result->context = seen->text;
    result->context_term = seen->context;
    result->input = result->reason = NULL;
}

static bool record_forms(Problem *problem, const Observation *seen) {
    if (!forms_differ(seen)) {
        return false;
    }
    size_t parting = 0;
    while (seen->forms[0][parting] == seen->forms[1][parting]) {
        parting++;
    }
    record_context(problem->result, seen);
    for (size_t side = 0; side < 2; side++) {
        problem->result->behaviour[side] = returning(problem->arena, seen->forms[side], parting);
    }
    return true;
}

static Behaviour behaviour_of(Arena *arena, Termination termination, const char *form) {
    if (termination == TERMINATION_VALUE) {
        return returning(arena, form ? form : "a function", 0);
    }
    return (Behaviour){.text = termination == TERMINATION_ENDLESS ? "never returns"
                                                                  : "runs out of fuel"};
}

// If the side that did not return cannot be shown to run forever, the context is only a suspect.
static bool record_fates(Problem *problem, const char *text, uint64_t fuel) {
    Comparison *result = problem->result;
    Observation seen = observe(problem, text, fuel / 64);
    Trial trial =
        seen.context ? context_try(&(Checker){problem, .fuel = fuel}, seen.context) : (Trial){0};
    Side finisher = trial.terminations[SIDE_LEFT] == TERMINATION_VALUE ? SIDE_LEFT : SIDE_RIGHT;
    bool separates = trial_separates(&trial, &problem->options);
    bool is_suspect = trial.terminations[finisher] == TERMINATION_VALUE && !result->witness &&
                      trial.terminations[other_side(finisher)] == TERMINATION_UNSETTLED &&
                      !(problem->options.where_left_returns && finisher == SIDE_RIGHT);
    if (!separates && !is_suspect) {
        return false;
    }
    for (size_t side = 0; side < 2; side++) {
        result->behaviour[side] =
            behaviour_of(problem->arena, trial.terminations[side], seen.forms[side]);
    }
    record_context(result, &seen);
    if (!separates) {
        result->verdict = VERDICT_UNKNOWN;
        result->side = finisher;
        result->input = text;
        result->context = NULL;
        result->reason = "only one side returned; raise --fuel";
    }
    return separates;
}

static void try_contexts(Problem *problem, TreeDifferences found, uint64_t fuel) {
    Arena *arena = problem->arena;
    // Normal forms that differ only in their lambdas may still have one meaning inside the other.
    bool forms_decide = problem->result->witness || !problem->options.where_left_returns;
    Observation whole = found.heads || (found.binders && forms_decide)
                            ? observe(problem, "\\p. p", fuel)
                            : (Observation){0};
    const char *to_heads = found.heads ? boehm_out_heads(arena, found.heads) : NULL;
    if (to_heads &&
        !(forms_differ(&whole) && (forms_are_short(&whole) || strlen(to_heads) > LONG_CONTEXT))) {
        Observation part = observe(problem, to_heads, fuel);
        if (record_forms(problem, &part)) {
            return;
        }
    }
    bool is_settled =
        record_forms(problem, &whole) ||
        (found.binders && record_fates(problem, boehm_out_binders(arena, found.binders), fuel));
    if (!is_settled && found.returns) {
        record_fates(problem, boehm_out_return(arena, found.returns), fuel);
    }
}

void lazy_separate(Problem *problem, TreeDifferences found, uint64_t fuel) {
    Comparison *result = problem->result;
    result->context = result->input = NULL;
    result->context_term = NULL;
    result->behaviour[SIDE_LEFT] = result->behaviour[SIDE_RIGHT] = (Behaviour){0};
    if (result->verdict == VERDICT_DIFFERENT) {
        result->reason = "no context was found, and there may be none: the model tells apart some "
                         "programs that no lazy program can";
    }
    try_contexts(problem, found, fuel);
}
