// Compares scripts (core/io.h) by the text that they print, however that is cut into pieces.
//
// A script has no input, so running both decides. Where that takes too long, a proof that they
// return the same pieces does too.
#include "validate/validate.h"

#include <string.h>

#include "core/scope.h"
#include "semantics/eval.h"
#include "support/guard.h"

enum { DEFAULT_FUEL = 100000000, MOST_OUTPUT = 1 << 24, LONGEST_LINE_SHOWN = 60 };

typedef struct {
    Evaluation evaluation;
    const char *text;
    size_t length;
} Transcript;

static Transcript run_script(Arena *arena, Program program, const ValidateOptions *options) {
    char *buffer = NEW_ARRAY(arena, char, MOST_OUTPUT + 1);
    FILE *output = fmemopen(buffer, MOST_OUTPUT, "w");
    if (!output) {
        guard_abort(GUARD_OUT_OF_MEMORY);
    }
    uint64_t fuel = options->fuel ? options->fuel : DEFAULT_FUEL;
    Evaluation evaluation = evaluate(arena, program.term,
                                     (EvalOptions){.fuel = fuel,
                                                   .language = options->language,
                                                   .interrupt = options->interrupt,
                                                   .io.is_script = program.io.is_script,
                                                   .output = output});
    fclose(output);
    return (Transcript){evaluation, buffer, strlen(buffer)};
}

static bool has_ended(const Transcript *run) {
    return run->evaluation.status == EVAL_VALUE || run->evaluation.status == EVAL_WRONG;
}

// What it does from the start of the line on which the two part.
static Behaviour behaviour_at(Arena *arena, const Transcript *run, size_t parting) {
    size_t start = 0, line = 1;
    for (size_t i = 0; i < parting; i++) {
        if (run->text[i] == '\n') {
            start = i + 1;
            line++;
        }
    }
    const Evaluation *evaluation = &run->evaluation;
    if (parting == run->length && evaluation->status == EVAL_WRONG) {
        return (Behaviour){.text =
                               format_string(arena, "goes wrong on line %zu of its output", line),
                           .detail = evaluation->error.message,
                           .span = evaluation->error.span};
    }
    if (parting == run->length) {
        return (Behaviour){.text = format_string(arena, "ends on line %zu of its output", line),
                           .returns = true};
    }
    bool is_cut = parting - start > LONGEST_LINE_SHOWN / 2;
    start = is_cut ? parting - LONGEST_LINE_SHOWN / 2 : start;
    while (source_continues_character(run->text[start])) {
        start++;
    }
    const char *shown = diagnostic_shorten(arena, run->text + start,
                                           strcspn(run->text + start, "\n"), LONGEST_LINE_SHOWN);
    return (Behaviour){.text = format_string(arena, "prints \"%s%s\" on line %zu",
                                             is_cut ? "..." : "", shown, line),
                       .returns = true};
}

static bool surely_differ(const Transcript runs[2], size_t parting, bool where_left_returns) {
    const Transcript *left = &runs[SIDE_LEFT], *right = &runs[SIDE_RIGHT];
    bool left_is_over = parting == left->length, right_is_over = parting == right->length;
    if ((left_is_over && !has_ended(left)) || (right_is_over && !has_ended(right))) {
        return false;
    }
    if (where_left_returns && left_is_over && left->evaluation.status == EVAL_WRONG) {
        return false;
    }
    return !left_is_over || !right_is_over || left->evaluation.status != right->evaluation.status;
}

Comparison validate_programs(Arena *arena, Program left, Program right, ValidateOptions options) {
    if (!left.io.is_script && !right.io.is_script) {
        return validate(arena, left.term, right.term, options);
    }
    options.engine = ENGINE_PROOF;
    options.wrong = true;
    Comparison result = {.engine = ENGINE_PROOF};
    if (left.io.is_script && right.io.is_script) {
        result = validate(arena, left.term, right.term, options);
    }
    if (result.verdict == VERDICT_PROVED) {
        return result;
    }
    result = (Comparison){.engine = ENGINE_BOUNDED,
                          .where_left_returns = options.where_left_returns,
                          .bounds = result.bounds,
                          .cases = 1};
    if (term_free_variables(arena, left.term).count +
        term_free_variables(arena, right.term).count) {
        result.reason = "only one of the two is a script, and the other has free variables";
        return result;
    }
    Transcript runs[] = {run_script(arena, left, &options), run_script(arena, right, &options)};
    size_t parting = 0;
    while (parting < runs[0].length && runs[0].text[parting] == runs[1].text[parting]) {
        parting++;
    }
    bool is_excused = options.where_left_returns && parting == runs[SIDE_LEFT].length &&
                      runs[SIDE_LEFT].evaluation.status == EVAL_WRONG;
    if (surely_differ(runs, parting, options.where_left_returns)) {
        const Variable *script = variable_new(arena, "p");
        result.verdict = VERDICT_DIFFERENT;
        result.context_term =
            term_lambda(arena, NO_SPAN, script, term_variable(arena, NO_SPAN, script));
        result.context = options.language->print_context(arena, result.context_term);
        result.behaviour[SIDE_LEFT] = behaviour_at(arena, &runs[SIDE_LEFT], parting);
        result.behaviour[SIDE_RIGHT] = behaviour_at(arena, &runs[SIDE_RIGHT], parting);
    } else if (is_excused || (has_ended(&runs[SIDE_LEFT]) && has_ended(&runs[SIDE_RIGHT]))) {
        result.verdict = VERDICT_PROVED;
    } else {
        const Evaluation *open = &runs[has_ended(&runs[SIDE_LEFT])].evaluation;
        result.reason =
            format_string(arena, "they print the same until one stops: %s%s", open->error.message,
                          open->status == EVAL_OUT_OF_FUEL ? "; raise --fuel" : "");
    }
    return result;
}
