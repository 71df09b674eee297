// Finds the instance of a hypothesis that gives the calls that a plan needs.
#pragma once

#include "validate/proof/induction/plan.h"

typedef struct {
    Valuation valuation;
    const Symbolic *missing; // a given call that must be evaluated first, or NULL
    VECTOR(const Known *) premises;
} Instance;

// Says whether to stop at an instance.
typedef bool InstanceVisitor(void *data, const Instance *instance);

// Visits the instances whose calls fit: the claim has the plan's first need, and the given calls
// are known or can be made. With no need, only the given calls count. True if it was stopped.
bool visit_instances(Prover *prover, const Sequent *sequent, const Hypothesis *hypothesis,
                     const Plan *plan, InstanceVisitor *visit, void *data);
