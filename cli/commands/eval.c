// elam eval: runs a program on the reference interpreter, or reduces it step by step.
#include "semantics/eval.h"
#include "cli/input.h"
#include "cli/script.h"
#include "cli/system/console.h"
#include "frontend/lam/print.h"
#include "paper/step.h"
#include "semantics/element_text.h"

enum { DEFAULT_REDUCTIONS = 10000, LARGEST_TERM_SHOWN = 10000000 };

static const Option EVAL_FUEL_OPTION = {
    "--fuel", OPTION_NUMBER, "N", .least = 1,
    .help = "stop after N subterms are evaluated, or with --steps after N reductions (10000)"};

static const Option STEPS_OPTION = {"--steps",
                                    .help = "print each reduction, with the redex in brackets"};

static ExitStatus report(Arena *arena, const Term *term, EvalOptions options) {
    Evaluation result = evaluate(arena, term, options);
    if (result.status != EVAL_VALUE) {
        flush_results();
        print_diagnostic(&result.error);
        return result.status == EVAL_WRONG        ? STATUS_FAILED
               : result.status == EVAL_FILE_ERROR ? STATUS_BAD_INPUT
                                                  : STATUS_UNKNOWN;
    }
    if (options.io.mode != IO_VALUE || options.io.is_script) {
        return STATUS_OK;
    }
    Text text = {.arena = arena};
    element_print_result(&text, result.value, options.language);
    text_add_char(&text, '\n');
    print_result_text(&text);
    return STATUS_OK;
}

static void print_step(const Term *term, Step next, bool first) {
    bool colour = console_has_colour(stdout);
    PrintOptions options = {.one_line = true, .mark_path = next.path, .mark_depth = next.depth};
    if (next.redex) {
        options.mark_open = colour ? "\033[1;36m[" : "[";
        options.mark_close = colour ? "]\033[0m" : "]";
    }
    Text text = {.arena = arena_new()};
    text_add(&text, first ? "   " : "-> ");
    term_print(&text, term, options);
    text_add_char(&text, '\n');
    print_result_text(&text);
    arena_free(text.arena);
}

// The interpreter has the last word: it prints the value, or says why the redex is stuck.
static ExitStatus reduce(Arena *arena, const Term *term, uint64_t fuel, EvalOptions options) {
    uint64_t count = 0;
    for (; term->size <= LARGEST_TERM_SHOWN && arena_bytes(arena) <= EVAL_MEMORY_BYTES; count++) {
        Step next = step_once(arena, term);
        print_step(term, next, count == 0);
        if (!next.next) {
            options.integer_bits = STEP_INTEGER_BITS;
            return report(arena, next.redex ? next.redex : term, options);
        }
        if (count == fuel) {
            flush_results();
            print_error("out of fuel at reduction %ju", (uintmax_t)count);
            return STATUS_UNKNOWN;
        }
        term = next.next;
    }
    flush_results();
    print_error("out of memory at reduction %ju", (uintmax_t)count);
    return STATUS_UNKNOWN;
}

static ExitStatus eval(const Invocation *invocation) {
    if (input_language(invocation, invocation->operands.items[0]) == &LANGUAGE_UPLC) {
        return option_given(invocation, &STEPS_OPTION)
                   ? usage_error(invocation, "--steps does not take a Plutus script")
                   : script_evaluate(invocation, option_number(invocation, &EVAL_FUEL_OPTION, 0));
    }
    if (option_given(invocation, &ARG_OPTION)) {
        return usage_error(invocation, "--arg is for Plutus scripts (--lang uplc)");
    }
    bool shows_steps = option_given(invocation, &STEPS_OPTION);
    Input input;
    Integers integers;
    if (!input_integers(invocation, 1, &integers) ||
        !input_load(invocation, invocation->operands.items[0],
                    (ReadOptions){.as_command = true, .will_link = !shows_steps}, &input) ||
        !input_takes(invocation, &input, integers)) {
        return STATUS_BAD_INPUT;
    }
    Arena *arena = invocation->arena;
    const Term *term = program_link(arena, &input.program, input_apply(arena, &input, integers));
    EvalOptions options = {.language = input.reading.language,
                           .io = input.program.io,
                           .reads_stdin = true,
                           .output = stdout};
    uint64_t fuel = option_number(invocation, &EVAL_FUEL_OPTION, 0);
    if (shows_steps) {
        return reduce(arena, term, fuel ? fuel : DEFAULT_REDUCTIONS, options);
    }
    options.fuel = fuel;
    return report(arena, term, options);
}

const Command EVAL_COMMAND = {
    .name = "eval",
    .operands = "FILE [INT...]",
    .least_operands = 1,
    .most_operands = ANY_NUMBER,
    .summary = "run a program on the reference interpreter",
    .description = "Applies the program to the integers and prints the result, without the "
                   "optimizer or the back end. The status is 1 if the program goes wrong, and 3 if "
                   "it runs out of fuel or memory.",
    .example = "elam eval examples/factorial.lam 30\n"
               "elam eval --steps examples/factorial.lam 1",
    .options = {&EVAL_FUEL_OPTION, &STEPS_OPTION, &ARG_OPTION, &PLUTUS_OPTION, INPUT_OPTIONS,
                &IO_OPTION},
    .run = eval,
};
