#include "cli/compiling.h"

#include "cli/system/console.h"
#include "support/clock.h"
#include "validate/report.h"

// ORDERED: as the words of --validate are.
typedef enum { VALIDATION_ON, VALIDATION_OFF, VALIDATION_REQUIRED } Validation;

const Option VALIDATE_OPTION = {
    "--validate", OPTION_CHOICE, "on|off|require",
    .help = "stop if the optimizer changed the meaning (the default), do not check, or stop unless "
            "it is proved not to have"};

const Option BASELINE_OPTION = {
    "--baseline",
    .help = "give no function to LLVM's optimizer: a faster compile, and slower code"};

const Option TIMINGS_OPTION = {
    "--timings", .help = "say on standard error how long each phase of the compile took"};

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

static void print_timings(double reading, double optimizing, double validating,
                          BackendTimes backend) {
    const struct {
        const char *name;
        double seconds;
    } phases[] = {
        {"read", reading},
        {"optimize", optimizing},
        {"validate", validating},
        {"load LLVM", backend.load},
        {"lower", backend.lower},
        {"LLVM passes", backend.optimize},
        {"machine code", backend.generate},
    };
    double total = 0;
    for (size_t i = 0; i < LENGTH(phases); i++) {
        print_message("%-12s %9.1f ms\n", phases[i].name, 1000 * phases[i].seconds);
        total += phases[i].seconds;
    }
    print_message("%-12s %9.1f ms\n", "total", 1000 * total);
}

ExitStatus compile_operand(const Invocation *invocation, CodeFormat format, Input *input,
                           NativeCode *code) {
    double start = clock_seconds();
    if (!input_load(invocation, invocation->operands.items[0],
                    (ReadOptions){.as_command = true, .will_link = true}, input)) {
        return STATUS_BAD_INPUT;
    }
    double read_at = clock_seconds();
    Optimized optimized;
    ExitStatus status = optimize_input(invocation, input, &optimized);
    double optimized_at = clock_seconds();
    if (status == STATUS_OK) {
        status = check_optimization(invocation, input, &optimized);
    }
    double validated_at = clock_seconds();
    if (status != STATUS_OK) {
        return status;
    }
    const Term *term = program_link(invocation->arena, &input->program, optimized.term);
    *code = backend_compile(invocation->arena, term, input->reading.language, input->program.io,
                            (CodeOptions){format, option_given(invocation, &BASELINE_OPTION)});
    if (code->error) {
        print_error("%s", code->error);
        return code->ran_out ? STATUS_UNKNOWN : STATUS_BAD_INPUT;
    }
    if (option_given(invocation, &STATS_OPTION)) {
        print_message("%s", code->stats);
    }
    if (option_given(invocation, &TIMINGS_OPTION)) {
        print_timings(read_at - start, optimized_at - read_at, validated_at - optimized_at,
                      code->times);
    }
    return STATUS_OK;
}
