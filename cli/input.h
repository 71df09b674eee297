// The programs and integers that a command line names.
#pragma once

#include "cli/usage/command.h"
#include "frontend/read.h"

extern const Option LANG_OPTION, ENTRY_OPTION, PLUTUS_OPTION, IO_OPTION;

#define INPUT_OPTIONS &LANG_OPTION, &ENTRY_OPTION

typedef struct {
    const Source *source;
    ReadOptions reading; // how it was read, with its language
    Program program;
} Input;

// By --lang, or else by the path's extension.
const Language *input_language(const Invocation *invocation, const char *path);

// By --io, if it was given.
IoMode input_io_mode(const Invocation *invocation, IoMode otherwise);

// `reading` says what the command needs, such as free variables. Its language is used only if
// neither --lang nor the path's extension names one, and its entry comes from --entry. input_load
// prints its error, and any thread may call input_read.
bool input_load(const Invocation *invocation, const char *path, ReadOptions reading, Input *input);
bool input_read(Arena *arena, const Invocation *invocation, const char *path, ReadOptions reading,
                Input *input, Diagnostic *error);

typedef struct {
    size_t count;
    const Integer *items;
} Integers;

// The operands from `first` on, or a usage error.
bool input_integers(const Invocation *invocation, size_t first, Integers *integers);

// False, with a usage error, if the program's language cannot express one of them.
bool input_takes(const Invocation *invocation, const Input *input, Integers integers);

// As the language passes arguments. The program must have been read with `as_command`.
const Term *input_apply(Arena *arena, const Input *input, Integers integers);
