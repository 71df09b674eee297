// Elements that belong to one meaning and not to the other.
#pragma once

#include "semantics/member.h"
#include "validate/problem.h"

// The problem, the fuel for each question, and the steps used so far.
typedef struct {
    Problem *problem;
    uint64_t fuel, steps;
} Checker;

// Before and after a question of membership.
MemberOptions checker_options(const Checker *checker, uint64_t fuel);
void checker_pay(Checker *checker, const Term *term, Membership membership);

// If the element is a witness, this says whose meaning holds it.
bool witness_check(Checker *checker, const Element *element, Side *side);

// A witness for the same side in which no entry can be dropped and no part made 0, as far as that
// many steps can tell.
const Element *witness_minimize(Checker *checker, const Element *witness, Side side,
                                uint64_t steps);
