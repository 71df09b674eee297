// A pair of calls with holes in them, which stands for all its instances.
#pragma once

#include "validate/proof/prover.h"

// Its unknowns are the holes. An integer or atom hole must stand alone in some place.
typedef struct {
    const Symbolic *left, *right; // the right is () for a call that never ends
    const Symbolic *conditions;   // a tuple of integers, each of which is other than 0
} GoalPattern;

// Whether, under the facts, the calls are an instance of the pattern. What fills a hole on the
// right may be more than what fills it on the left: it need only include it.
bool pattern_covers(Prover *prover, GoalPattern pattern, const Symbolic *left,
                    const Symbolic *right, bool ask_solver);

// The polynomial with each of its factors that `images` maps replaced, also inside other factors.
// NULL if an unknown is left, or if the factors nest deeply.
const Polynomial *polynomial_substitute(Algebra *algebra, const Map *images,
                                        const Polynomial *polynomial);
