// Shrinks a failing program until no single step leaves it failing.
#pragma once

#include "fuzz/dialect.h"

typedef enum { TRIAL_FAILS, TRIAL_PASSES, TRIAL_STOP } Trial;

// Judges a candidate, which reads. The arena is freed soon after.
typedef Trial Judge(Arena *scratch, const char *program, void *data);

// The program must read, and is taken to fail. The judge sees no candidate twice, and the last one
// that it found failing is the result, also after TRIAL_STOP.
const char *reduce(Arena *arena, const Dialect *dialect, const char *program, Judge *judge,
                   void *data);
