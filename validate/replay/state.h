// The symbolic values that both sides of a replay compute with, and what is known about them.
//
// Values are hash-consed: equal constants are one object, and so are unknowns that one operation
// made from the same operands. So two values with the same address are equal on every path.
//
// The facts about them are the path condition. Each is recorded on a trail, as in a Prolog machine,
// so that it can be undone when the checker leaves the branch that showed it.
#pragma once

#include "core/decision.h"
#include "support/chain.h"
#include "support/vector.h"

typedef struct {
    bool has_shape;
    Shape shape;
    Truth truth; // of an integer
} ValueFacts;

typedef enum {
    VALUE_CONSTANT, // an integer, an atom or ()
    VALUE_UNKNOWN,
    VALUE_TUPLE,
    VALUE_CLOSURE,   // of a lambda or a `delay`
    VALUE_PARTIAL,   // a closure with too few arguments to do anything
    VALUE_POSTPONED, // the result of a call that is yet to be made
} ReplayValueKind;

typedef struct ReplayValue ReplayValue;

// The point at which the right side made some closures. Goals about them are proved from what was
// known there, so that they hold wherever the closures are used.
typedef struct {
    struct Goal *goals;
    bool is_unwound; // its goals have been proved, so it is too late to add one
} CreationPoint;

struct ReplayValue {
    ReplayValueKind kind;
    ValueFacts known;
    ReplayValue *evaluated_thunk; // on the left, the one `delay!` that holds this value
    union {
        Integer integer;
        struct { // if `subject` is set, this unknown is `subject is shape`
            ReplayValue *subject;
            Shape shape;
        } test;
        struct {
            ReplayValue **items;
            const ReplayValue
                *matched_with; // the last tuple of the other side that it was matched with
        } tuple;
        struct {
            const Term *code;
            const Chain *scope;
            CreationPoint *creation; // on the right side
            ReplayValue *content;    // on the left, the value of a `delay!` that has one already
        } closure;
        struct {
            ReplayValue *function, *argument;
            const Term *next; // the lambda that waits for the next argument
        } partial;
    };
};

// Either the facts that a value had before, or a point at which closures were made.
typedef struct {
    ReplayValue *value;
    ValueFacts before;
    CreationPoint *creation;
} ReplayTrailEntry;

typedef struct {
    Arena *arena;
    size_t fuel;
    Map integers[2], atoms, free_variables, derived, results, knots;
    ReplayValue *unit;
    VECTOR(ReplayTrailEntry) trail;
} ReplayState;

// False once the fuel is gone.
bool state_spend(ReplayState *state, size_t steps);

ReplayValue *state_value(ReplayState *state, ReplayValueKind kind);
ReplayValue *state_integer(ReplayState *state, Integer integer);
ReplayValue *state_atom(ReplayState *state, const char *name);
ReplayValue *state_tuple(ReplayState *state, size_t count, ReplayValue **items);
ReplayValue *state_free_variable(ReplayState *state, const char *name);

// `value is shape`.
ReplayValue *state_test(ReplayState *state, ReplayValue *value, Shape shape);

// An item of a value that is known to be a tuple.
ReplayValue *state_field(ReplayState *state, ReplayValue *tuple, size_t index);

Truth state_truth(const ReplayValue *value);
Truth state_has_shape(const ReplayValue *value, Shape shape);

// Whether a primitive returns, and its value if it does.
Truth state_succeeds(ReplayState *state, const Primitive *row, ReplayValue *const *operands);
ReplayValue *state_operate(ReplayState *state, const Primitive *row, ReplayValue *const *operands);

// Each adds facts, which hold until the trail is unwound.
void state_assume_shape(ReplayState *state, ReplayValue *value, Shape shape);
void state_assume_truth(ReplayState *state, ReplayValue *value, Truth truth);
void state_assume_success(ReplayState *state, const Primitive *row, ReplayValue *const *operands);

#define INTEGER_SHAPE ((Shape){.kind = SHAPE_INTEGER})
