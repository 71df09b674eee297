// Building and changing terms that nobody wrote.
#pragma once

#include "core/term.h"

const Term *node_small(Arena *arena, int32_t value);
const Term *node_variable(Arena *arena, const Variable *variable);
const Term *node_lambda(Arena *arena, const Variable *parameter, const Term *body);
const Term *node_apply(Arena *arena, const Term *function, const Term *argument);
const Term *node_binary(Arena *arena, Operator op, const Term *left, const Term *right);
const Term *node_if(Arena *arena, const Term *condition, const Term *then, const Term *otherwise);
const Term *node_let(Arena *arena, const Variable *variable, const Term *value, const Term *body);
const Term *node_tuple(Arena *arena, size_t count, const Term *const *items); // copies the array

// What is called on so many arguments in turn, or NULL if there are fewer.
const Term *call_head(const Term *term, size_t arguments);

// A position is the index of a node in preorder, below the term's size. This finds the child that
// holds a position other than 0, and makes the position relative to that child.
size_t child_at(const Term *term, size_t *position);
const Term *subterm_at(const Term *term, size_t position);

// NULL if the replacement is, or if a `let rec` would then define something other than a lambda.
const Term *replace_at(Arena *arena, const Term *term, size_t position, const Term *replacement);

// These two ignore binders, so they are for terms whose binders are distinct (term_rename).
bool mentions(const Term *term, const Variable *variable);
const Term *substitute_plainly(Arena *arena, const Term *term, const Variable *variable,
                               const Term *value);

// Whether every free variable of `term` is free in `model`.
bool is_as_closed(Arena *arena, const Term *term, const Term *model);

// The literal that an operation on two literals gives, or NULL.
const Term *fold_literals(Arena *arena, const Term *term);
