// Symbolic values. An expression denotes one value for each input, and never fails: whether a
// computation returns is a separate condition. Expressions are interned.
#pragma once

#include "validate/merging/merger.h"

typedef enum {
    EXPRESSION_NUMBER,
    EXPRESSION_ATOM,
    EXPRESSION_TUPLE,
    EXPRESSION_CLOSURE, // a function or a thunk; its parts are what it captured
    EXPRESSION_CHOICE,  // one of its parts, none of which is a choice
    EXPRESSION_UNKNOWN, // some element of a domain; to look at it, split it into its alternatives
    EXPRESSION_OPAQUE,  // one of those: some atom, function or thunk, or a tuple of some length
} ExpressionKind;

struct Expression {
    ExpressionKind kind;
    size_t number; // the order of creation
    const FormalsSet *dependence;
    uint64_t skeleton; // a hash of the closures in it, without their data; 0 if there are none
    size_t count;
    const Expression *const *parts;
    union {
        const Polynomial *polynomial;
        const char *atom;
        struct {
            const Term *code; // a lambda, a `delay`, or a `let rec`
            size_t member;    // of the `let rec`
        };
        const Bdd *guards; // of a choice's parts: exactly one holds
        struct {
            const Domain *domain;           // of an unknown
            const Alternative *alternative; // of an opaque value
            const Expression *whole;        // the unknown that this is a part of, or NULL
            Bdd within;                     // where it is
            Formals *formals;               // if it is a parameter
            GuardedCases *cases;            // its alternatives, or lengths, as far as they are made
        };
    };
};

const Expression *expression_number(Merger *merger, const Polynomial *polynomial);
const Expression *expression_atom(Merger *merger, const char *name);
const Expression *expression_constant(Merger *merger, Constant constant);
bool expression_as_constant(const Expression *expression, Constant *constant);

// These copy the array.
const Expression *expression_tuple(Merger *merger, size_t count, const Expression *const *items);
const Expression *expression_closure(Merger *merger, const Term *code, size_t member, size_t count,
                                     const Expression *const *captured);
const Expression *expression_rebuild(Merger *merger, const Expression *model,
                                     const Expression *const *parts);

// Whether they are closures of the same code, or tuples of the same length and tag.
bool expressions_alike(const Expression *a, const Expression *b);

// A new one each time.
const Expression *expression_unknown(Merger *merger, const Domain *domain,
                                     const FormalsSet *dependence);

// The same, from the fields of an unknown or opaque value. It has another kind if those leave
// nothing to split: an unknown integer is a number.
const Expression *expression_leaf(Merger *merger, Expression model);

// A tuple of new unknowns.
const Expression *expression_unknowns(Merger *merger, size_t count, const Domain *const *domains,
                                      const FormalsSet *dependence);

Formals *formals_with_parameters(Merger *merger, size_t count, const Domain *const *domains);

// The value of each case where its guard holds, and of one of them elsewhere. NULL if there is no
// case. Parts that are alike are merged part by part, so choices stay small.
const Expression *expression_merge(Merger *merger, GuardedCases cases);
const Expression *expression_if(Merger *merger, Bdd condition, const Expression *then,
                                const Expression *otherwise);
Guarded cases_merge(Merger *merger, GuardedCases cases);
Bdd cases_guard(Merger *merger, GuardedCases cases);

// Merges tuples of one length into a tuple, whatever their tags.
const Expression *tuples_merge(Merger *merger, GuardedCases tuples);

// The rest hold only on the current path, and leave out the cases that it rules out.

// Adds a case, unless the path rules it out.
void cases_add(Merger *merger, GuardedCases *cases, Bdd guard, const Expression *value);

// None of these cases is a choice.
GuardedCases expression_cases(Merger *merger, const Expression *expression);
const Expression *expression_prune(Merger *merger, const Expression *expression);

// Nor is any of these an unknown.
GuardedCases expression_split(Merger *merger, const Expression *expression);

// Those of them that have the shape. For a tuple's shape, each is a tuple.
GuardedCases expression_select(Merger *merger, const Expression *expression, Shape shape);

// Whether an atom, known or opaque, is equal to another, or is of a kind.
Bdd atoms_equal(Merger *merger, const Expression *a, const Expression *b);
Bdd atom_has_kind(Merger *merger, const Expression *atom, ConstantKind kind);

// Where both values are integers, and the comparison holds of them.
Bdd numbers_compare(Merger *merger, Operator op, const Expression *a, const Expression *b);

// Whether it is other than 0.
Bdd polynomial_condition(Merger *merger, const Polynomial *polynomial);
