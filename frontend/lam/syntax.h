// A .lam program as it was written, with its sugar and its types. Only curried parameters are gone:
// `let f x y : T = a in b` is here as `let f = \x. \y. (a : T) in b`.
#pragma once

#include "core/term.h"
#include "core/type.h"

// A name at the place that binds it.
typedef struct {
    const Variable *variable;
    Span span;
    const Type *type;  // set by the type checker,
    size_t type_depth; // with the number of type variables in scope here
} Binder;

typedef struct {
    size_t count;
    const Binder *const *items;
} Binders;

typedef enum { PATTERN_NAME, PATTERN_WILDCARD, PATTERN_TUPLE, PATTERN_TYPED } PatternKind;

typedef struct Pattern Pattern;

struct Pattern {
    PatternKind kind;
    Span span;
    union {
        Binder *binder;
        struct {
            size_t count;
            const Pattern *const *items;
        } tuple;
        struct {
            const Pattern *pattern;
            const Type *type;
        } typed;
    };
};

typedef enum {
    SYNTAX_INTEGER,
    SYNTAX_ATOM,
    SYNTAX_WRONG,
    SYNTAX_NAME, // until it is resolved to one of the next two
    SYNTAX_VARIABLE,
    SYNTAX_PREDEFINED,
    SYNTAX_LAMBDA,
    SYNTAX_APPLY,
    SYNTAX_BINARY,
    SYNTAX_PRIMITIVE,
    SYNTAX_BOTH,
    SYNTAX_EITHER,
    SYNTAX_IF,
    SYNTAX_IS,
    SYNTAX_TUPLE,
    SYNTAX_LET,
    SYNTAX_LETREC,
    SYNTAX_FIX,
    SYNTAX_DELAY,
    SYNTAX_FORCE,
    SYNTAX_TYPE_LAMBDA,
    SYNTAX_TYPE_APPLY,
    SYNTAX_TYPED,
} SyntaxKind;

typedef enum {
    PREDEFINED_FALSE,
    PREDEFINED_TRUE,
    PREDEFINED_NOT,
    PREDEFINED_FST,
    PREDEFINED_SND
} Predefined;

typedef struct Syntax Syntax;

typedef struct {
    Binder *binder;
    Syntax *value; // a lambda, perhaps within SYNTAX_TYPED
} Recursive;

struct Syntax {
    SyntaxKind kind;
    Span span;
    union {
        Integer integer;
        const char *name; // SYNTAX_ATOM, SYNTAX_NAME
        const Binder *variable;
        Predefined predefined;
        struct {
            const Pattern *parameter;
            Syntax *body;
        } lambda;
        struct {
            Operator op; // SYNTAX_BINARY only
            Syntax *left, *right;
        } pair; // SYNTAX_APPLY, SYNTAX_BINARY, SYNTAX_BOTH, SYNTAX_EITHER
        struct {
            Syntax *condition, *then, *otherwise;
        } branch;
        struct {
            Syntax *value;
            Shape shape;
        } is;
        struct {
            size_t count;
            Syntax *const *items;
            const Primitive *row; // SYNTAX_PRIMITIVE only
        } tuple;                  // that, and SYNTAX_TUPLE
        struct {
            const Pattern *pattern;
            Syntax *value, *body;
        } let;
        struct {
            size_t count;
            const Recursive *items;
            Syntax *body;
        } letrec;
        struct {
            Binder *binder;
            const Type *type; // or NULL
            Syntax *body;
        } fix;
        struct {
            Syntax *operand;
            const char *name; // SYNTAX_TYPE_LAMBDA
            const Type *type; // SYNTAX_TYPE_APPLY, SYNTAX_TYPED
            bool is_memoized; // SYNTAX_DELAY
        } unary;              // those, SYNTAX_DELAY and SYNTAX_FORCE
    };
};
