// A validator is only ever given all its arguments at once. An optimizer may therefore move a
// failure from under one of its lambdas to another, which a comparison must not count.
#pragma once

#include "validate/problem.h"

// Makes each program p into \x1 … xn. p x1 … xn. The problem's options or its type say how many
// arguments there are, or else the program that surely takes more does.
void supply_all_arguments(Problem *problem);

// Whether the evidence only shows that one program returns before its last argument. The two do
// differ then, and a comparison with fewer arguments says how.
bool has_too_many_arguments(const Problem *problem);
