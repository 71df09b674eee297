// Looks for an element of one value that another lacks.
//
// Each run looks in one place only: it picks a function inside the two values, calls both on a new
// input, and goes on with the results. The runs together look everywhere.
//
// An open value is a part of the input that no program has looked at yet.
#pragma once

#include "validate/search/input.h"
#include "validate/search/run.h"
#include "validate/search/task.h"

// The items to take, from the innermost tuple outward.
typedef struct Route {
    size_t index;
    const struct Route *outer;
} Route;

typedef enum {
    OBSERVE_CALL,  // both functions were called, or both thunks forced
    OBSERVE_LOOSE, // one has an entry that the other, a table, does not list
    OBSERVE_OPEN,  // two open values were taken to differ
} ObservationKind;

// One step toward a difference.
typedef struct Observation {
    ObservationKind kind;
    const Route *route; // to the spots
    Place place;
    SearchValue *spots[2];
    SearchValue *input;          // NULL for thunks
    SearchValue *results[2];     // NULL where there is none
    const struct Call *calls[2]; // where the spot is a table
    struct Observation *next;    // into the results; with OBSERVE_OPEN, into the spots
    struct Observation *also;    // another step from the same values
} Observation;

typedef struct {
    Gap gap;
    Observation *observations;
} Difference;

// A conflict is always wanted, and so is whatever else `wanted` has.
typedef struct {
    Place place;
    Gap wanted;
    bool guided;              // makes the calls of `guide` again, and no others
    const Observation *guide; // may be NULL
} Probe;

typedef enum {
    SURFACES_AGREE,
    SURFACES_APART, // in two open values that were taken to differ, perhaps without a conflict
    SURFACES_CONFLICT,
} Surfaces;

// Leaves out what is inside functions and thunks.
Surfaces compare_surfaces(Run *run, SearchValue *a, SearchValue *b);

Difference compare_values(Run *run, Pair pair, Probe probe);

// Runs both tasks and compares what they give, which `observation` records. Its `next` holds the
// further steps.
Gap compare_tasks(Run *run, const Task tasks[2], Probe probe, Observation *observation);

// Turns the difference that a run found into an element.
//
// What `side` of the root observation was seen to do, with the parts of the input that are still
// open filled in. It is only a candidate, and NULL if there is none.
const Element *describe_difference(Run *run, Arena *arena, const Observation *root, size_t side);

// A run assumes things of its input one at a time, and they may not fit together. That does no harm
// until it finds a difference, so it is only then that they are checked.
//
// Drops the run if no input is like the one that it assumed. Otherwise it may look further into the
// input, so that one can be described.
void reconcile(Run *run);
