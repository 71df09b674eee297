// Induction: a pattern of two calls is proved once, for all its instances, and may be assumed for
// the calls that its own left call goes on to make.
#pragma once

#include "validate/proof/prover.h"

// Whether the right call includes the left one, by a lemma that exists or that can be proved now.
// Both call closures, or the right is (). If so, and `summary` is not NULL, it is the left's.
bool lemma_includes(Prover *prover, const Symbolic *left, const Symbolic *right, Summary *summary);

// An address that stands for the codes that two calls run.
const Symbolic *lemma_subject(SymbolicStore *values, const Symbolic *left, const Symbolic *right);
