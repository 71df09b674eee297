// The optimizer, at a drawn level and depth, against the validator and the interpreter.
#include <stdio.h>

#include "fuzz/campaign/examine.h"
#include "fuzz/targets/programs.h"

static Tally production_tally;

// An output that is right but not proved is a weakness of the validator, and no finding.
__attribute__((destructor)) static void print_tally(void) {
    size_t changed = production_tally.changed;
    fprintf(stderr, "-O2 changed %zu of %zu programs; not proved: %zu\n", changed,
            production_tally.programs, changed - production_tally.verdicts[VERDICT_PROVED]);
}

static OptimizeOptions draw_options(Random *choices) {
    OptimizeOptions options = OPTIMIZE_DEFAULTS;
    options.level = random_percent(choices, 20) ? 1 : 2;
    if (random_percent(choices, options.level == 1 ? 90 : 30)) {
        options.depth = (int)random_below(choices, 9);
    }
    if (options.level == 2 && random_percent(choices, 20)) {
        for (size_t i = 0; optimize_pass_name(i); i++) {
            options.disabled |= (unsigned)random_percent(choices, 30) << i;
        }
    }
    return options;
}

static const char *describe(Arena *arena, const Subject *subject) {
    OptimizeOptions options = subject->optimizer;
    Text text = {.arena = arena};
    text_format(&text, "-O%d", options.level);
    if (options.depth != DEPTH_AUTOMATIC) {
        text_format(&text, " -k %d", options.depth);
    }
    for (size_t i = 0; optimize_pass_name(i); i++) {
        if (options.disabled >> i & 1) {
            text_format(&text, " --disable %s", optimize_pass_name(i));
        }
    }
    text_add(&text, subject->validation.wrong ? " --wrong" : "");
    return text_string(&text);
}

const char *check_program(Arena *arena, const Term *program, Random *choices) {
    Subject subject = {.dialect = &dialect_lam, .optimizer = draw_options(choices)};
    subject.validation = brief_validation((ValidateOptions){0});
    subject.validation.wrong = random_percent(choices, 50);
    subject.tally = subject.optimizer.level == 2 ? &production_tally : NULL;
    Finding finding = examine_ours(arena, &subject, program);
    return finding.failure
               ? format_string(arena, "%s\nwith %s, %soutput: %s", failure_name(finding.failure),
                               describe(arena, &subject), finding.report, finding.output)
               : NULL;
}
