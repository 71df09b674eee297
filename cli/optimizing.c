#include "cli/optimizing.h"

#include <string.h>

#include "cli/checking/comparing.h"
#include "cli/system/console.h"
#include "frontend/lam/print.h"
#include "support/clock.h"
#include "validate/report.h"

const Option LEVEL_OPTION = {"-O", OPTION_CHOICE, "0|1|2",
                             .help =
                                 "no optimizer, the paper's, or the production one (the default)"};

const Option INLINE_DEPTH_OPTION = {"-k", OPTION_NUMBER, "N", .most = INT32_MAX,
                                    .help = "inline at most N calls deep"};

const Option DISABLE_OPTION = {"--disable", OPTION_CHOICE, "PASS", .choices = optimize_pass_name,
                               .help = "switch off each named pass of -O2"};

const Option STATS_OPTION = {
    "--stats", .help = "say on standard error what was inlined, and which budget stopped the rest"};

static const char *dump_choice(size_t index) {
    return index == 0 ? "all" : optimize_pass_name(index - 1);
}

const Option DUMP_OPTION = {"--dump", OPTION_CHOICE, "PASS", .choices = dump_choice,
                            .help = "print the program on standard error after each named pass"};

// ORDERED: as the words of --validate are.
typedef enum { VALIDATION_ON, VALIDATION_OFF, VALIDATION_REQUIRED } Validation;

const Option VALIDATE_OPTION = {
    "--validate", OPTION_CHOICE, "on|off|require",
    .help = "stop if the optimizer changed the meaning (the default), do not check, or stop unless "
            "it is proved not to have"};

OptimizeOptions optimizer_options(const Invocation *invocation) {
    OptimizeOptions options = OPTIMIZE_DEFAULTS;
    options.level = option_choice(invocation, &LEVEL_OPTION, options.level);
    if (option_given(invocation, &INLINE_DEPTH_OPTION)) {
        options.depth = (int)option_number(invocation, &INLINE_DEPTH_OPTION, 0);
    }
    for (size_t i = 0; i < invocation->settings.count; i++) {
        const Setting *setting = &invocation->settings.items[i];
        if (setting->option == &DISABLE_OPTION) {
            options.disabled |= 1U << setting->number;
        }
    }
    return options;
}

static bool wants_dump(const Invocation *invocation, const char *pass) {
    for (size_t i = 0; i < invocation->settings.count; i++) {
        const Setting *setting = &invocation->settings.items[i];
        if (setting->option == &DUMP_OPTION &&
            (setting->number == 0 || strcmp(setting->text, pass) == 0)) {
            return true;
        }
    }
    return false;
}

static void dump_stages(const Invocation *invocation, Stages stages) {
    for (const Stage *stage = stages.items; stages.count > 0; stage++, stages.count--) {
        if (wants_dump(invocation, stage->pass)) {
            Text text = {.arena = invocation->arena};
            term_print(&text, stage->term, (PrintOptions){0});
            print_message("# after %s\n%s\n", stage->pass, text_string(&text));
        }
    }
}

ExitStatus optimize_input(const Invocation *invocation, const Input *input, Optimized *optimized) {
    *optimized = optimize(invocation->arena, input->program.term, optimizer_options(invocation));
    if (!optimized->term) {
        print_error("%s: %s", input->source->name, optimized->failure);
        return STATUS_UNKNOWN;
    }
    dump_stages(invocation, optimized->stages);
    if (option_given(invocation, &STATS_OPTION) && optimized->stats) {
        print_message("%s", optimized->stats);
    }
    return STATUS_OK;
}

static ExitStatus refuse_optimization(Arena *arena, const Input *input,
                                      const Comparison *comparison) {
    bool different = comparison->verdict == VERDICT_DIFFERENT;
    print_error(different ? "the optimizer changed the meaning of %s"
                          : "the optimization of %s was not proved",
                input->source->name);
    Text report = {.arena = arena};
    report_print(&report, comparison,
                 (ReportOptions){{"input", "output"}, console_has_colour(stderr)});
    print_message("%s", text_string(&report));
    return different ? STATUS_FAILED : STATUS_UNKNOWN;
}

static ExitStatus check_optimization(const Invocation *invocation, const Input *input,
                                     const Optimized *optimized) {
    Validation validation = (Validation)option_choice(invocation, &VALIDATE_OPTION, VALIDATION_ON);
    if (validation == VALIDATION_OFF || optimized->term == input->program.term) {
        return STATUS_OK;
    }

    // A run shows whether a program went wrong or runs forever, so the two must stay apart.
    ValidateOptions options = {.wrong = true,
                               .timeout = COMPARISON_SECONDS,
                               .language = input->reading.language,
                               .stages = optimized->stages};
    Comparison comparison =
        validate(invocation->arena, input->program.term, optimized->term, options);
    if (comparison.verdict == VERDICT_DIFFERENT ||
        (comparison.verdict != VERDICT_PROVED && validation == VALIDATION_REQUIRED)) {
        return refuse_optimization(invocation->arena, input, &comparison);
    }
    if (comparison.verdict == VERDICT_UNKNOWN) {
        print_note("the optimization of %s could not be validated; 'elam validate' says why",
                   input->source->name);
    }
    return STATUS_OK;
}

ExitStatus optimize_and_validate(const Invocation *invocation, const Input *input,
                                 const Term **term, OptimizerTimes *times) {
    double start = clock_seconds();
    Optimized optimized;
    ExitStatus status = optimize_input(invocation, input, &optimized);
    double middle = clock_seconds();
    if (status == STATUS_OK) {
        status = check_optimization(invocation, input, &optimized);
    }
    *term = optimized.term;
    *times = (OptimizerTimes){.optimize = middle - start, .validate = clock_seconds() - middle};
    return status;
}
