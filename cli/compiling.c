#include "cli/compiling.h"

#include "cli/system/console.h"
#include "support/clock.h"

const Option BASELINE_OPTION = {
    "--baseline",
    .help = "give no function to LLVM's optimizer: a faster compile, and slower code"};

const Option TIMINGS_OPTION = {
    "--timings", .help = "say on standard error how long each phase of the compile took"};

static void print_timings(double reading, OptimizerTimes optimizer, BackendTimes backend) {
    const struct {
        const char *name;
        double seconds;
    } phases[] = {
        {"read", reading},
        {"optimize", optimizer.optimize},
        {"validate", optimizer.validate},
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
    double reading = clock_seconds() - start;
    const Term *term = NULL;
    OptimizerTimes optimizer = {0};
    ExitStatus status = optimize_and_validate(invocation, input, &term, &optimizer);
    if (status != STATUS_OK) {
        return status;
    }
    term = program_link(invocation->arena, &input->program, term);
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
        print_timings(reading, optimizer, code->times);
    }
    return STATUS_OK;
}
