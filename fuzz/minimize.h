// Reduces a finding to a small one of the same kind.
#pragma once

#include "fuzz/examine.h"

// Tries many candidates in each call of an outside pass, where the failure allows.
Finding minimize(Arena *arena, const Subject *subject, const Finding *finding);

// A hang that an impatient subject found is only suspected. This waits for the whole timeout.
// Any other finding is returned as it is.
Finding confirm_hang(Arena *arena, Subject *subject, const Finding *finding);
