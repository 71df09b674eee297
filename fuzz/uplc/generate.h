// Seeded random scripts. They are well typed, take up to three Data arguments, and give a constant.
#pragma once

#include "fuzz/generate/generate.h"

// A term in the text syntax, on one line.
const char *generate_uplc(Arena *arena, Random *random, GenerateOptions options);
