// What commands do for Untyped Plutus Core that they do for no other language.
#pragma once

#include "cli/usage/command.h"

extern const Option ARG_OPTION;

// Applies the first operand to each --arg, and prints the resulting term.
ExitStatus script_evaluate(const Invocation *invocation, uint64_t fuel);

// Prints the first operand in the text syntax.
ExitStatus script_print(const Invocation *invocation);
