// Seeded Scheme programs. Each is one closed expression that Chez and Guile also accept.
#pragma once

#include "fuzz/generate/generate.h"

// On one line.
const char *generate_scheme(Arena *arena, Random *random, GenerateOptions options);

// A whole file on one line, of about so many forms, in Chez Scheme's dialect. It prints no line
// break.
const char *generate_scheme_script(Arena *arena, Random *random, size_t form_count);
