// Functions of which little is known but that they are functions: primitives, unknown functions,
// and loops. Applying one gives new unknowns, except where the arguments are those of an earlier
// application. After `f a` and `f b`, the outcome of `f (if c then a else b)` is the choice between
// theirs, so it does not matter where a program puts the call.
#pragma once

#include "validate/merging/expression.h"

typedef struct Loop Loop;

struct Application {
    const void *function; // a row, an opaque function, or the formals of a loop's recursive calls
    const Loop *loop;     // if `function` is NULL
    const Expression *arguments;
    Guarded outcome;
    const FormalsSet *dependence;
    size_t number; // the order of creation
};

// An outcome that is being put together from earlier ones.
typedef struct {
    Bdd rest;    // where none applies yet
    Bdd returns; // elsewhere
    GuardedCases values;
} PartialOutcome;

// The earlier applications of a function that are in scope, oldest first.
typedef VECTOR(const Application *) Applications;
Applications applications_in_scope(Merger *merger, const void *function);

// Takes that outcome where the condition holds, unless another was taken there.
void application_reuse(Merger *merger, PartialOutcome *partial, Bdd condition, Guarded outcome);

// What is known of every outcome of a function.
typedef struct {
    size_t count;
    const Domain *const *domains; // the value is a tuple of these
    bool can_fail;
} ResultDomains;

// Gives the rest of the outcome new unknowns, and notes the application for later ones. Its
// dependence is the function's.
Guarded application_finish(Merger *merger, PartialOutcome partial, Application application,
                           ResultDomains results);

// All three steps, for a function that is only equal to itself.
Guarded application_make(Merger *merger, Application application, ResultDomains results);
