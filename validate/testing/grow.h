// Fills the holes of a context as a run reaches them, so that an input has the shape that the
// programs expect, and is only as large as the part that they look at.
#pragma once

#include "validate/testing/draw.h"
#include "validate/testing/options.h"

enum { QUESTION_SITES = 1 << 14 };

// How often each answer was given at a site, and how often the run went wrong right after it.
typedef struct {
    uint32_t given[2], fatal[2];
    uint32_t asked, run; // how often in that run
} AnswerCounts;

typedef struct {
    Drawer drawer;
    DomainDepths depths;
    AnswerCounts questions[QUESTION_SITES];
    bool only_applies; // the context passes the program its arguments, and does nothing else
    uint64_t fillings;
    uint32_t run;

    // For the current input.
    size_t length;  // how far lists, trees and exchanges of calls go
    bool is_steady; // they go exactly that far; otherwise they end at random
    size_t height;  // if not 0, steady trees are full, and this high
    uint32_t seed;
    size_t answers;
    uint32_t *last_answer; // its count in AnswerCounts.fatal
    size_t free_answers;   // that a run gets besides those for its length, before its data must end
} Grower;

// Before each input, which will live in that arena. Its lists will be no longer than the limit.
void grower_start(Grower *grower, Arena *arena, size_t longest);

// Makes what grows from now on go exactly that far.
void grower_stretch(Grower *grower, size_t length);

// The run went wrong soon after the last answer.
void grower_blame(Grower *grower);

// What follows takes a value that is open, and fills its hole if the domain allows. `site` is what
// looks at it.

// Answers whether it has the shape. It stays open if it has not.
bool grow_test(Grower *grower, const TestValue *open, Shape shape, uint32_t site);

// It is used as something of that shape, as a constant of that kind, or as a condition.
void grow_shape(Grower *grower, const TestValue *open, Shape shape, uint32_t site);
void grow_constant(Grower *grower, const TestValue *open, ConstantKind kind, uint32_t site);
void grow_condition(Grower *grower, const TestValue *open, uint32_t site);

// It is compared with a constant, for equality or else for order.
void grow_comparand(Grower *grower, const TestValue *open, Constant other, bool for_equality,
                    uint32_t site);

// It is a result, or is used in a way that its domain does not allow. Returns false if the domain
// has nothing finite to give.
bool grow_anything(Grower *grower, const TestValue *open);

// Fills the hole for the rest of a function or of the context, which a run has reached.
void grow_body(Grower *grower, TestCode *hole, const TestFrame *frame);

// Fills all holes as simply as can be. Returns false if some domain has nothing finite to give.
bool grow_to_end(Grower *grower, TestCode *code);

// Makes a hole for a body `if x < 9 then … else …`, for an integer x of the scope, so that a
// function can end a recursion that goes through it. Returns false if there is no such x.
bool grow_guard(Grower *grower, TestCode *hole, const TestFrame *frame);

// Makes the node a variable of the scope.
void grow_variable(Arena *arena, TestCode *code, uint32_t hops, uint32_t slot);
