#include "validate/proof/proof.h"

#include "core/scope.h"

uint64_t proof_default_steps(const Term *left, const Term *right) {
    return (uint64_t)left->size + right->size;
}

Proof prove(Solver *solver, const Term *left, const Term *right, ProofOptions options) {
    (void)solver;
    (void)options;
    return (Proof){.proved = term_equal(left, right), .reason = "the programs are not identical"};
}
