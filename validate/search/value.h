// The values of a run: a program's own, and the parts of an input that are not yet known.
//
// A value changes in place as the run learns about it, and lives no longer than the run.
#pragma once

#include "validate/machine/bytecode.h"
#include "validate/solver/polynomial.h"

typedef enum {
    VALUE_INTEGER,
    VALUE_NUMBER, // an integer that depends on the input
    VALUE_ATOM,   // one Value for each name
    VALUE_TUPLE,
    VALUE_CLOSURE, // of a lambda or a `delay`
    VALUE_TABLE,   // a function or a thunk from the input
    VALUE_OPEN,    // a part of the input whose shape, or whose name as an atom, is not settled
    VALUE_WRONG,   // the element `wrong`, which is only ever a result
} SearchValueKind;

typedef struct SearchValue SearchValue;
typedef struct OpenInput OpenInput;
typedef struct Table Table;

struct SearchValue {
    SearchValueKind kind;
    // The value that this one was compared with in that walk. Constants outlive the run that
    // numbers the walks, so only tuples and closures have these.
    uint32_t visit;
    const SearchValue *peer;
    union {
        Integer integer;
        const Polynomial *number;
        const char *atom;
        struct {
            size_t count;
            SearchValue **items;
        } tuple;
        struct {
            const Bytecode *code;
            SearchValue *captured; // a tuple
        } closure;
        Table *table;
        OpenInput *input;
    };
};

// What an evaluation gave. There is more than one value only if tables may be inconsistent.
typedef struct {
    size_t count;
    SearchValue **items;
    bool stalled;            // it ran out of fuel, so the values are not known
    bool went_wrong;         // which tells one way of having no value from the other
    const struct Call *call; // the call of a table that gave them, if that is what was evaluated
} Results;

static inline SearchValue *value_new(Arena *arena, SearchValueKind kind) {
    SearchValue *value = NEW(arena, SearchValue);
    value->kind = kind;
    return value;
}

static inline bool value_is_integer(const SearchValue *value) {
    return value->kind == VALUE_INTEGER || value->kind == VALUE_NUMBER;
}

static inline bool value_is_callable(const SearchValue *value) {
    return value->kind == VALUE_CLOSURE || value->kind == VALUE_TABLE;
}

static inline SearchValue *value_of_integer(Arena *arena, Integer integer) {
    SearchValue *value = value_new(arena, VALUE_INTEGER);
    value->integer = integer;
    return value;
}
