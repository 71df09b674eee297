// What the commands about meanings share: member, denote and subtype.
#pragma once

#include "cli/usage/command.h"
#include "paper/model.h"
#include "semantics/member.h"
#include "validate/validate.h"

extern const Option MODEL_OPTION;

// The model that --model names, or a usage error if --wrong does not suit it.
bool meaning_model(const Invocation *invocation, Model *model);

// An operand as a text of its own, for errors to point into; `-` is standard input.
const Source *meaning_operand(const Invocation *invocation, size_t index, const char *name,
                              Diagnostic *error);

// Loads an operand as a function of its free variables, as a comparison takes it, or prints an
// error and gives NULL.
const Term *meaning_program(const Invocation *invocation, size_t index);

// Prints a closed term's meaning, within the bounds of a comparison.
ExitStatus meaning_print(Arena *arena, const Term *term, Model model, ValidateOptions bounds);

// Prints yes, no or unknown, and gives its status.
ExitStatus meaning_answer(MemberAnswer answer);

// Prints the error, and gives STATUS_BAD_INPUT.
ExitStatus meaning_refuse(const Diagnostic *error);
