// Reads a command's arguments by its table. Options may stand before or after operands; `-`, `-5`
// and all that follows `--` are operands. A value is written `--name value`, `--name=value`,
// `-k 3` or `-k3`.
#pragma once

#include "cli/usage/command.h"

// Every command takes it, without listing it.
extern const Option HELP_OPTION;

// Fills in the operands and settings from a list that ends in NULL, or prints a usage error. It
// stops at --help.
bool arguments_parse(Invocation *invocation, char *const *arguments);

// Decimal digits only. `end` is set to the first byte after them.
bool parse_number(const char *text, const char **end, uint64_t *number);
