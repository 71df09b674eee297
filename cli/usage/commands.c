#include "cli/usage/command.h"

extern const Command RUN_COMMAND, BUILD_COMMAND, EVAL_COMMAND, CHECK_COMMAND, OPT_COMMAND,
    EQUIV_COMMAND, VALIDATE_COMMAND, MEMBER_COMMAND, DENOTE_COMMAND, SUBTYPE_COMMAND, FUZZ_COMMAND,
    REDUCE_COMMAND, REPL_COMMAND;

const Command *command_at(size_t index) {
    static const Command *const commands[] = {
        &RUN_COMMAND,   &BUILD_COMMAND,    &EVAL_COMMAND,   &CHECK_COMMAND,  &OPT_COMMAND,
        &EQUIV_COMMAND, &VALIDATE_COMMAND, &MEMBER_COMMAND, &DENOTE_COMMAND, &SUBTYPE_COMMAND,
        &FUZZ_COMMAND,  &REDUCE_COMMAND,   &REPL_COMMAND,
    };
    return index < LENGTH(commands) ? commands[index] : NULL;
}
