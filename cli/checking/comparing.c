#include "cli/checking/comparing.h"

#include "cli/system/console.h"
#include "cli/usage/arguments.h"
#include "frontend/read.h"

const Option INTS_OPTION = {"--ints", OPTION_TEXT, "LO..HI", .help = "the integers in elements"};

const Option DEPTH_OPTION = {"--depth", OPTION_NUMBER, "N", .most = INT32_MAX,
                             .help = "how deep elements nest"};

const Option WIDTH_OPTION = {"--width", OPTION_NUMBER, "N", .most = INT32_MAX,
                             .help = "the entries in one table"};

const Option FUEL_OPTION = {"--fuel", OPTION_NUMBER, "N", .least = 1,
                            .help = "the steps for one evaluation"};

const Option TIMEOUT_OPTION = {
    "--timeout", OPTION_SECONDS, "SECONDS",
    .help = "give up on one comparison (by default after 60), or on one run of a command (10)"};

const Option TABLES_OPTION = {
    "--tables", OPTION_CHOICE, "consistent|all",
    .help = "admit only tables that act like functions (the default), or all"};

const Option WRONG_OPTION = {"--wrong", .help = "tell going wrong from running forever"};

const Option TYPE_OPTION = {
    "--type", OPTION_TEXT, "TYPE",
    .help = "admit only the inputs and results of this type, such as 'list int -> nat'"};

// ORDERED: its words are as Engine is.
const Option ENGINE_OPTION = {"--engine", OPTION_CHOICE, "auto|bounded|symbolic|proof|testing",
                              .help = "how to compare; the default is auto"};

const Option WHERE_DEFINED_OPTION = {
    "--where-defined",
    .help = "compare only where the first program, the optimizer's input, returns"};

static bool read_bound(const char *text, const char **end, int64_t *bound) {
    bool negative = *text == '-';
    uint64_t magnitude = 0;
    if (!parse_number(text + negative, end, &magnitude) || magnitude > INT64_MAX) {
        return false;
    }
    *bound = negative ? -(int64_t)magnitude : (int64_t)magnitude;
    return true;
}

static bool read_range(const char *text, int64_t *low, int64_t *high) {
    return read_bound(text, &text, low) && has_prefix(text, "..") &&
           read_bound(text + 2, &text, high) && !*text && *low <= *high;
}

static Limit limit_of(const Invocation *invocation, const Option *option) {
    return (Limit){option_given(invocation, option), option_number(invocation, option, 0)};
}

bool comparison_options(const Invocation *invocation, ValidateOptions *options) {
    const char *ints = option_text(invocation, &INTS_OPTION);
    const char *type = option_text(invocation, &TYPE_OPTION);
    *options = (ValidateOptions){
        .engine = (Engine)option_choice(invocation, &ENGINE_OPTION, ENGINE_AUTO),
        .ints_given = ints != NULL,
        .depth = limit_of(invocation, &DEPTH_OPTION),
        .width = limit_of(invocation, &WIDTH_OPTION),
        .fuel = option_number(invocation, &FUEL_OPTION, 0),
        .timeout = option_seconds(invocation, &TIMEOUT_OPTION, COMPARISON_SECONDS),
        .wrong = option_given(invocation, &WRONG_OPTION),
        .all_tables = option_choice(invocation, &TABLES_OPTION, 0) != 0,
        .where_left_returns = option_given(invocation, &WHERE_DEFINED_OPTION),
    };
    if (ints && !read_range(ints, &options->ints_low, &options->ints_high)) {
        usage_error(invocation, "--ints takes a range from low to high, such as -2..5, not '%s'",
                    ints);
        return false;
    }
    Diagnostic error = {0};
    options->type = type ? read_type_text(invocation->arena, TYPE_OPTION.name, type, &error) : NULL;
    if (type && !options->type) {
        print_diagnostic(&error);
        return false;
    }
    return true;
}
