// Guesses the pattern that a pair of calls should be proved as. A bad guess costs only time.
#pragma once

#include "validate/proof/pattern.h"

// A narrow pattern that covers the calls, and also the `earlier` pattern unless that is NULL.
Pattern pattern_generalize(Prover *prover, const Pattern *earlier, const Value *left,
                           const Value *right);
