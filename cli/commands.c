#include "cli/commands.h"

// Weak while some commands are still to come.
extern const Command RUN_COMMAND __attribute__((weak)), BUILD_COMMAND __attribute__((weak)),
    EVAL_COMMAND __attribute__((weak)), CHECK_COMMAND __attribute__((weak)),
    OPT_COMMAND __attribute__((weak)), EQUIV_COMMAND __attribute__((weak)),
    VALIDATE_COMMAND __attribute__((weak)), MEMBER_COMMAND __attribute__((weak)),
    DENOTE_COMMAND __attribute__((weak)), FUZZ_COMMAND __attribute__((weak)),
    REDUCE_COMMAND __attribute__((weak)), REPL_COMMAND __attribute__((weak));

extern const Command SUBTYPE_COMMAND;

const Command *command_at(size_t index) {
    static const Command *const commands[] = {
        &RUN_COMMAND,   &BUILD_COMMAND,    &EVAL_COMMAND,   &CHECK_COMMAND,  &OPT_COMMAND,
        &EQUIV_COMMAND, &VALIDATE_COMMAND, &MEMBER_COMMAND, &DENOTE_COMMAND, &SUBTYPE_COMMAND,
        &FUZZ_COMMAND,  &REDUCE_COMMAND,   &REPL_COMMAND,
    };
    for (size_t i = 0; i < LENGTH(commands); i++) {
        if (commands[i] && index-- == 0) {
            return commands[i];
        }
    }
    return NULL;
}
