// One comparison as text for people.
#pragma once

#include "validate/validate.h"

typedef struct {
    const char *names[2]; // of the two sides, to follow "the": "left" and "right", or the like
    bool colour;
} ReportOptions;

// Lines that each end in a newline. The first begins with the verdict, and can stand alone;
// `proved` and `equal` have no others.
void report_print(Text *text, const Comparison *comparison, ReportOptions options);

// What follows "verdict: " on that first line, for sides of those names.
const char *report_summary(Arena *arena, const Comparison *comparison, const char *const names[2]);
