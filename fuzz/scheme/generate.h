// Seeded Scheme programs. Each is one closed expression that Chez and Guile also accept.
#pragma once

#include "fuzz/generate/generate.h"

// On one line.
const char *generate_scheme(Arena *arena, Random *random, GenerateOptions options);
