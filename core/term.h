// The core language: Figure 1 with tuples, atoms and thunks. All sugar, types and source languages
// reduce to it.
//
// Terms are immutable and may share subterms. A variable is its address, and its name is only for
// people. One Variable may be bound more than once; an occurrence then refers to the nearest
// binder. term_rename (core/scope.h) gives a copy in which every binder is distinct.
#pragma once

#include "core/primitive.h"
#include "support/span.h"

typedef struct {
    const char *name;
} Variable;

typedef enum {
    SHAPE_INTEGER,
    SHAPE_FUNCTION,
    SHAPE_ATOM,
    SHAPE_THUNK,
    SHAPE_NAMED_ATOM,
    SHAPE_TUPLE,
} ShapeKind;

typedef struct {
    ShapeKind kind;
    union {
        const char *atom; // SHAPE_NAMED_ATOM
        size_t length;    // SHAPE_TUPLE
    };
} Shape;

typedef enum {
    TERM_INTEGER,
    TERM_ATOM,
    TERM_VARIABLE,
    TERM_LAMBDA,
    TERM_APPLY,
    TERM_PRIMITIVE,
    TERM_IF,
    TERM_IS,
    TERM_TUPLE,
    TERM_LET,    // means (\variable. body) value
    TERM_UNPACK, // let (variables…) = value in body
    TERM_LETREC,
    TERM_DELAY,
    TERM_FORCE,
    TERM_WRONG,
    TERM_UNDEFINED, // has no meaning in the model: a run stops, and a comparison is `unknown`
} TermKind;

typedef struct Term Term;

struct Term {
    TermKind kind;
    uint32_t size; // nodes, with shared ones counted each time; stops at UINT32_MAX
    Span span;
    union {
        Integer integer;
        const char *atom; // without the quote; atoms are equal when their names are
        const Variable *variable;
        struct {
            const Variable *parameter;
            const Term *body;
        } lambda;
        struct {
            const Term *function, *argument;
        } apply;
        struct {
            const Primitive *row;
            const Term *const *operands; // as many as the row's arity
        } primitive;
        struct {
            const Term *condition, *then, *otherwise;
        } branch;
        struct {
            const Term *value;
            Shape shape;
        } is;
        struct {
            size_t count;
            const Term *const *items;
        } tuple;
        struct {
            const Variable *variable;
            const Term *value, *body;
        } let;
        struct {
            size_t count;
            const Variable *const *variables;
            const Term *value, *body;
            const char *message; // if not NULL, the error when the value does not fit
        } unpack;
        struct {
            size_t count;
            const Variable *const *variables;
            const Term *const *lambdas; // each a TERM_LAMBDA
            const Term *body;
        } letrec;
        struct {
            const Term *operand; // TERM_DELAY, TERM_FORCE
            bool is_memoized;    // `delay!`, which runs at most once; no part of the meaning
        };
        const char *message; // TERM_WRONG (may be NULL), TERM_UNDEFINED; no part of the meaning
    };
};

// Constructors keep the strings and arrays that they are given, which must live as long as the
// term.
const Variable *variable_new(Arena *arena, const char *name);
const Term *term_integer(Arena *arena, Span span, Integer value);
const Term *term_atom(Arena *arena, Span span, const char *name);
const Term *term_variable(Arena *arena, Span span, const Variable *variable);
const Term *term_lambda(Arena *arena, Span span, const Variable *parameter, const Term *body);
const Term *term_apply(Arena *arena, Span span, const Term *function, const Term *argument);
const Term *term_primitive(Arena *arena, Span span, const Primitive *row,
                           const Term *const *operands); // copies the array
const Term *term_binary(Arena *arena, Span span, Operator op, const Term *left, const Term *right);
const Term *term_if(Arena *arena, Span span, const Term *condition, const Term *then,
                    const Term *otherwise);
const Term *term_is(Arena *arena, Span span, const Term *value, Shape shape);
const Term *term_tuple(Arena *arena, Span span, size_t count, const Term *const *items);
const Term *term_let(Arena *arena, Span span, const Variable *variable, const Term *value,
                     const Term *body);
const Term *term_unpack(Arena *arena, Span span, size_t count, const Variable *const *variables,
                        const Term *value, const Term *body);
const Term *term_letrec(Arena *arena, Span span, size_t count, const Variable *const *variables,
                        const Term *const *lambdas, const Term *body);
const Term *term_delay(Arena *arena, Span span, const Term *body);
const Term *term_thunk(Arena *arena, Span span, const Term *body, bool is_memoized);
const Term *term_force(Arena *arena, Span span, const Term *thunk);
const Term *term_wrong(Arena *arena, Span span, const char *message);
const Term *term_undefined(Arena *arena, Span span, const char *message);

// A TERM_UNPACK with that message.
const Term *term_unpack_saying(Arena *arena, const Term *unpack, const char *message);

// A `let rec` binds only lambdas, so a thunk that refers to itself is `let rec t = \_. delay! e`,
// and is used as `t ()`. Such a function, if it ignores its parameter, gives the same thunk at
// every call. Like all memoizing, that is no part of the meaning.

// An integer or an atom, as a term and back. The second fails on any other term.
const Term *term_constant(Arena *arena, Span span, Constant constant);
bool term_as_constant(const Term *term, Constant *constant);

// The literal that a primitive on literals gives, or NULL if there is none within the limit.
const Term *term_fold(Arena *arena, const Term *term, size_t max_bits);

// Whether it is a TERM_PRIMITIVE of an infix operator, and if so of which.
bool term_is_operator(const Term *term);
Operator term_operator(const Term *term);

// Of the constants of that kind.
Shape shape_of_kind(ConstantKind kind);
bool shape_equal(Shape a, Shape b);

// What an analysis knows of a test, such as whether a value has a shape. Zero is unknown.
typedef enum { TRUTH_UNKNOWN, TRUTH_FALSE, TRUTH_TRUE } Truth;

// Whether it is a `delay!`.
static inline bool term_is_memoized(const Term *term) {
    return term->kind == TERM_DELAY && term->is_memoized;
}

// A constant, a variable, a lambda, a `delay`, or a tuple of such. Evaluating it can neither go
// wrong nor take long, so nobody can tell when it was done.
bool term_is_inert(const Term *term);

// For walks that treat most forms alike. Children come in source order.
size_t term_child_count(const Term *term);
const Term *term_child(const Term *term, size_t index);

typedef struct {
    size_t count;
    const Variable *const *items;
} Variables;

// The variables that a term binds, and whether they are in scope in a given child.
Variables term_binders(const Term *term);
bool term_binds_in(const Term *term, size_t index);

// A term like `model` with other children, and with other binders unless `binders` is NULL. Both
// arrays are copied.
const Term *term_rebuild(Arena *arena, const Term *model, const Variable *const *binders,
                         const Term *const *children);
const Term *term_with_child(Arena *arena, const Term *model, size_t index, const Term *child);
