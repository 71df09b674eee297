// Checks on what an optimizer made.
#pragma once

#include "opt/optimize.h"

// Fails the test, and shows both, unless the term equals the .lam text up to bound names.
void assert_term_is(Arena *arena, const Term *term, const char *expected);

// Fails the test, and shows the stage, unless each one is proved from its hints.
void assert_stages_proved(Arena *arena, const Term *input, Optimized optimized);
