// The values and environments of the interpreter and of the membership search.
//
// All have one layout, a word and some parts, so that copying and sharing them need few cases.
#pragma once

#include "semantics/code.h"
#include "semantics/element.h"

typedef enum {
    VALUE_INTEGER,
    VALUE_ATOM,
    VALUE_TUPLE,
    VALUE_CLOSURE, // a lambda's code; its environment
    VALUE_DELAYED, // a `delay`'s code; its environment
    VALUE_BINDING, // an environment: see below

    // Only in the interpreter.
    VALUE_FRAME,    // a term that waits for an operand
    VALUE_ARGUMENT, // a frame: an argument that waits for its function
    VALUE_UPDATE,   // a frame: a thunk that waits for its value
    VALUE_NEUTRAL,  // a probe (semantics/io/stream.c), or a neutral value and its argument
    VALUE_MOVED,

    // Only in the search: elements (table: input, output, input…), sets of values
    // (semantics/approximate.h) and questions (semantics/search.h).
    VALUE_TABLE,
    VALUE_THUNK,
    VALUE_WRONG,
    VALUE_RANGE,
    VALUE_ANY,
    VALUE_CALL,
    VALUE_BELOW,
    VALUE_GIVES,
} ValueKind;

typedef struct Value Value;

struct Value {
    uint32_t kind : 5; // a ValueKind
    uint32_t
        filled : 27; // a frame's operands so far; a thunk's state; 1 if a primitive made an atom
    uint32_t count;  // of parts
    union {
        uint64_t word;
        Integer integer;
        const char *atom;
        const Code *code;
        void *moved;
        struct {
            uint32_t level, length; // VALUE_BINDING
        };
    };
    const Value *parts[]; // may be NULL
};

// Where values are made. With `unique`, equal values have one address.
typedef struct {
    Arena *arena;
    bool unique;
    struct Slot *slots;
    size_t count, capacity;
} Heap;

// `head` gives the kind, the word and the number of parts.
const Value *value_new(Heap *heap, const Value *head, const Value *const *parts);
const Value *value_of(Heap *heap, ValueKind kind, size_t count, const Value *const *parts);
const Value *value_integer(Heap *heap, Integer integer);
const Value *value_truth(Heap *heap, bool truth);

// What a literal, a bound variable, a lambda or a `delay` evaluates to.
const Value *value_immediate(Heap *heap, const Code *code, const Value *environment);

// The atom's name, copied if it lives in the heap.
const char *value_keep_atom(Arena *arena, const Value *atom);

// The least element below a value that a program made, or `wrong`. A tuple's items are given.
const Element *value_least_element(Arena *arena, const Value *value, const Element *const *items);

bool value_has_shape(const Value *value, Shape shape);

PrimitiveStatus value_operate(Heap *heap, const Primitive *row, const Value *const *operands,
                              size_t max_bits, const Value **result);

// As primitive_on_trees.
TreeComparison value_compare_trees(const Value *left, const Value *right);

// An environment is NULL or a binding, whose levels descend along `BINDING_REST`. The third part
// skips ahead (Myers's random-access stack), so that a lookup takes logarithmic time.
enum { BINDING_VALUE, BINDING_REST, BINDING_SKIP, BINDING_PARTS };

const Value *environment_bind(Heap *heap, const Value *environment, uint32_t level,
                              const Value *value);

// The environment for the body of a `let rec`.
const Value *environment_bind_group(Heap *heap, const Value *environment, const Code *letrec);
