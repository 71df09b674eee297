// The merging prover: shows that two programs have the same meaning by evaluating each once, on
// unknown inputs, and merging the paths after every branch. It suits large programs whose loops
// correspond one to one, such as a contract before and after an optimizer. docs/merging.md gives
// its rules and why each holds. It never refutes.
//
// Going wrong means the same as running forever, so all that a computation does is to return some
// value under some condition. Conditions are binary decision diagrams, and values are interned.
// The order of operations that may fail, and how often each is done, leave no trace in either.
//
//     merger, bdd, path    conditions, and what is known on the way to a place
//     expression, shape    values
//     evaluate, operate    terms and primitives
//     application          functions that are not unfolded
//     arithmetic, bytes    what a thorough attempt knows of integers and byte strings
//     loops/               recursion: when two loops are equal, and when one returns
//     relation             when two values are equal
#pragma once

#include "validate/proof/proof.h"

// Linear in the size of the programs.
uint64_t merging_default_steps(const Term *left, const Term *right);

// The terms must be closed. With `wrong` or `all_tables` it proves nothing.
Proof prove_by_merging(Solver *solver, const Term *left, const Term *right, ProofOptions options);
