// Two open programs as closed functions of the same variables.
#pragma once

#include "core/language.h"
#include "core/term.h"

typedef struct {
    const Term *programs[2];
    size_t count;
    const char *const *names; // of the free variables of either, in alphabetical order
} Closing;

// They take the variables as the language passes arguments.
Closing close_programs(Arena *arena, const Term *left, const Term *right, const Language *language);
