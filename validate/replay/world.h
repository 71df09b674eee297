// The symbolic values that both sides of a replay compute with, and what is known about them.
//
// Constants, and unknowns that the same operation made from the same operands, are one object, so
// two of them are equal on every path if their addresses are.
#pragma once

#include "core/chain.h"
#include "core/decision.h"
#include "core/vector.h"

typedef enum { TRUTH_UNKNOWN, TRUTH_FALSE, TRUTH_TRUE } Truth;

typedef struct {
    bool has_shape;
    Shape shape;
    Truth truth; // of an integer
} Knowledge;

typedef enum {
    VALUE_CONSTANT, // an integer, an atom or ()
    VALUE_UNKNOWN,
    VALUE_TUPLE,
    VALUE_CLOSURE,   // of a lambda or a `delay`
    VALUE_PARTIAL,   // a closure with too few arguments to do anything
    VALUE_POSTPONED, // the result of a call that is yet to be made
} ValueKind;

typedef struct Value Value;

// The point at which the right side made some closures. Goals about them are proved from what was
// known there, so that they hold wherever the closures are used.
typedef struct {
    struct Goal *goals;
    bool passed;
} Birth;

struct Value {
    ValueKind kind;
    Knowledge known;
    union {
        Integer integer;
        struct { // if `subject` is set, this unknown is `subject is shape`
            Value *subject;
            Shape shape;
        } test;
        struct {
            Value **items;
            const Value *twin; // the last tuple of the other side that it was matched with
        } tuple;
        struct {
            const Term *code;
            const Chain *scope;
            Birth *birth; // on the right side
        } closure;
        struct {
            Value *function, *argument;
            const Term *next; // the lambda that waits for the next argument
        } partial;
    };
};

// Either a fact to take back, or a birth.
typedef struct {
    Value *value;
    Knowledge before;
    Birth *birth;
} TrailEntry;

typedef struct {
    Arena *arena;
    size_t fuel;
    Map integers[2], atoms, free_variables, derived;
    Value *unit;
    VECTOR(TrailEntry) trail;
} World;

// False once the fuel is gone.
bool world_spend(World *world, size_t steps);

Value *world_value(World *world, ValueKind kind);
Value *world_integer(World *world, Integer integer);
Value *world_atom(World *world, const char *name);
Value *world_tuple(World *world, size_t count, Value **items);
Value *world_free_variable(World *world, const char *name);

// `value is shape`.
Value *world_test(World *world, Value *value, Shape shape);

// An item of a value that is known to be a tuple.
Value *world_field(World *world, Value *tuple, size_t index);

Truth world_truth(const Value *value);
Truth world_has_shape(const Value *value, Shape shape);

typedef enum { OUTLOOK_SUCCEEDS, OUTLOOK_MAY_FAIL, OUTLOOK_FAILS } Outlook;

// `a op b`: whether it can go wrong, and its value if it does not.
Outlook world_outlook(Operator op, const Value *a, const Value *b);
Value *world_operate(World *world, Operator op, Value *a, Value *b);

// Each adds facts, which hold until the trail is unwound.
void world_assume_shape(World *world, Value *value, Shape shape);
void world_assume_truth(World *world, Value *value, Truth truth);
void world_assume_success(World *world, Operator op, Value *a, Value *b);

#define INTEGER_SHAPE ((Shape){.kind = SHAPE_INTEGER})
