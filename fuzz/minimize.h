// Reduces a finding to a small one of the same kind.
#pragma once

#include "fuzz/examine.h"

// Whether two crashes, or two outputs that do not read, say the same but for numbers and quoted
// names. No symptom is the same as none.
bool same_symptom(const char *a, const char *b);

Finding finding_copy(Arena *arena, const Finding *finding);

// The first step tries candidates in bundles, which is quick but may miss some. The second tries
// each alone, and gives FAILURE_NONE for a supposed hang that ends within the timeout.
Finding minimize_roughly(Arena *arena, const Subject *subject, const Finding *finding);
Finding minimize_finely(Arena *arena, Subject *subject, const Finding *finding);

// Both steps, for a failure that is certain.
Finding minimize(Arena *arena, Subject *subject, const Finding *finding);
