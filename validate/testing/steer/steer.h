// Changes the constants of an input so that a comparison of the last test comes out another way.
#pragma once

#include "validate/testing/tester.h"

typedef struct {
    TestCode *literal;
    Constant value;
} LiteralChange;

// Empty if no way was found. It lives in the drawer's arena.
typedef VECTOR(LiteralChange) LiteralChanges;

// Whether a comparison of its kind can have the relation, and is worth steering there.
bool steer_may_aim(const LoggedComparison *comparison, Relation relation);

// Works back from one operand to one literal, undoing an operation at a time. It is quick and takes
// any primitive, but it may miss, and may upset the comparisons that came before.
LiteralChanges steer_by_inverting(Drawer *drawer, const LoggedComparison *comparison,
                                  Relation relation);

// Asks the solver for integers that also keep the earlier comparisons of the log as they were.
LiteralChanges steer_by_solving(Tester *tester, const LoggedComparison *log, size_t index,
                                Relation relation, bool may_use_z3);

// Tries one value of a literal after another on the operations behind the comparison alone, for at
// most that many steps. It finds what the solver cannot: a hash of one value, a square root modulo
// a prime, two factors. Earlier comparisons that are not in a loop stay as they were.
LiteralChanges steer_by_scanning(Tester *tester, const LoggedComparison *log, size_t index,
                                 Relation relation, uint64_t steps);
