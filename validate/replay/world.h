// The symbolic values that both sides of a replay compute with, and what is known about them.
//
// Constants, and unknowns that the same operation made from the same operands, are one object, so
// two of them are equal on every path if their addresses are.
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
    bool passed;
} Birth;

struct ReplayValue {
    ReplayValueKind kind;
    ValueFacts known;
    ReplayValue *ready; // on the left, the one `delay!` that holds this value
    union {
        Integer integer;
        struct { // if `subject` is set, this unknown is `subject is shape`
            ReplayValue *subject;
            Shape shape;
        } test;
        struct {
            ReplayValue **items;
            const ReplayValue *twin; // the last tuple of the other side that it was matched with
        } tuple;
        struct {
            const Term *code;
            const Chain *scope;
            Birth *birth;         // on the right side
            ReplayValue *content; // on the left, the value of a `delay!` that has one already
        } closure;
        struct {
            ReplayValue *function, *argument;
            const Term *next; // the lambda that waits for the next argument
        } partial;
    };
};

// Either a fact to take back, or a birth.
typedef struct {
    ReplayValue *value;
    ValueFacts before;
    Birth *birth;
} TrailEntry;

typedef struct {
    Arena *arena;
    size_t fuel;
    Map integers[2], atoms, free_variables, derived, results, knots;
    ReplayValue *unit;
    VECTOR(TrailEntry) trail;
} World;

// False once the fuel is gone.
bool world_spend(World *world, size_t steps);

ReplayValue *world_value(World *world, ReplayValueKind kind);
ReplayValue *world_integer(World *world, Integer integer);
ReplayValue *world_atom(World *world, const char *name);
ReplayValue *world_tuple(World *world, size_t count, ReplayValue **items);
ReplayValue *world_free_variable(World *world, const char *name);

// `value is shape`.
ReplayValue *world_test(World *world, ReplayValue *value, Shape shape);

// An item of a value that is known to be a tuple.
ReplayValue *world_field(World *world, ReplayValue *tuple, size_t index);

Truth world_truth(const ReplayValue *value);
Truth world_has_shape(const ReplayValue *value, Shape shape);

// Whether a primitive returns, and its value if it does.
Truth world_succeeds(World *world, const Primitive *row, ReplayValue *const *operands);
ReplayValue *world_operate(World *world, const Primitive *row, ReplayValue *const *operands);

// Each adds facts, which hold until the trail is unwound.
void world_assume_shape(World *world, ReplayValue *value, Shape shape);
void world_assume_truth(World *world, ReplayValue *value, Truth truth);
void world_assume_success(World *world, const Primitive *row, ReplayValue *const *operands);

#define INTEGER_SHAPE ((Shape){.kind = SHAPE_INTEGER})
