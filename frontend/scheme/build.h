// Constructors for the terms that Scheme is lowered to. Each gets the lowerer's current span.
//
// A *value* is any Scheme value. A *test* is a core condition: an integer, with 0 for false.
#pragma once

#include "frontend/scheme/lower.h"

const Term *make_small(Lowerer *lowerer, int32_t value);
const Term *make_boolean(Lowerer *lowerer, bool value);
const Term *make_void(Lowerer *lowerer);
const Term *make_empty(Lowerer *lowerer);
const Term *make_use(Lowerer *lowerer, const Variable *variable);
const Term *make_pair(Lowerer *lowerer, const Term *first, const Term *rest);
const Term *make_list(Lowerer *lowerer, Terms items);
const Term *make_call(Lowerer *lowerer, const Term *procedure, Terms arguments);
const Term *make_binary(Lowerer *lowerer, Operator op, const Term *left, const Term *right);
const Term *make_is(Lowerer *lowerer, const Term *value, Shape shape);
const Term *make_wrong(Lowerer *lowerer, const char *message);
const Term *make_unpack_pair(Lowerer *lowerer, const Variable *first, const Variable *rest,
                             const Term *pair, const Term *body);

const Term *make_if(Lowerer *lowerer, const Term *test, const Term *then, const Term *otherwise);
const Term *test_as_value(Lowerer *lowerer, const Term *test);

// Only #f is false. This undoes test_as_value, so (if (< a b) …) makes no boolean.
const Term *value_as_test(Lowerer *lowerer, const Term *value);

// Whether the term's form shows that it can give only #t or #f.
bool gives_boolean(const Term *term);

// Whether it is a variable or a constant, which may be used any number of times.
bool is_trivial(const Term *term);

// A chain of `let`, collected in order and then wrapped around a body.
typedef struct {
    const Variable *variable;
    const Term *value;
} LetStep;

typedef VECTOR(LetStep) Steps;

// A trivial term for the value, adding a step if that takes one.
const Term *steps_name(Lowerer *lowerer, Steps *steps, const char *name, const Term *value);
const Term *steps_wrap(Lowerer *lowerer, Steps steps, const Term *body);

// A call evaluates all its operands before it looks at any. This puts a trivial term for each.
Steps name_all(Lowerer *lowerer, Terms operands);

// Evaluates the operands, as a call would, and then goes on.
const Term *make_after(Lowerer *lowerer, Terms operands, const Term *then);

#define PAIR_SHAPE ((Shape){SHAPE_TUPLE, .length = 2})
#define EMPTY_SHAPE ((Shape){SHAPE_TUPLE, .length = 0})
#define ATOM_SHAPE(name) ((Shape){SHAPE_NAMED_ATOM, .atom = (name)})

// A list of terms that lives as long as the enclosing block.
#define TERMS(...)                                                                                 \
    ((Terms){.items = (const Term *[]){__VA_ARGS__},                                               \
             .count = LENGTH(((const Term *[]){__VA_ARGS__}))})
