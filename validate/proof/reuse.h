// Looks among the outcomes of the left's calls for one that ends a call in progress.
#pragma once

#include "validate/proof/prover.h"

// Each says whether it moved that side on, by Share and by Match.
bool reuse_on_left(Prover *prover, Goal *goal);
bool reuse_on_right(Prover *prover, Goal *goal);
