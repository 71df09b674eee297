// The judgement of an optimization, as text for people.
#pragma once

#include "cli/judgement.h"

// Lines that each end in a newline. The first begins with the file's name.
void plain_print(Text *text, const Judgement *judgement, bool colour);

// One line, without the file's name or the verdict.
const char *plain_summary(Arena *arena, const Judgement *judgement);

// All but the file's name, without colour.
const char *plain_details(Arena *arena, const Judgement *judgement);

// "12 programs: 11 proved, 1 different", and a newline.
void plain_print_totals(Text *text, const size_t counts[RULING_COUNT]);
