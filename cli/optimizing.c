#include "cli/optimizing.h"

#include <string.h>

#include "cli/system/console.h"
#include "frontend/lam/print.h"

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
