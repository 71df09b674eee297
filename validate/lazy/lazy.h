// Tells lazy programs apart in their own language, which has no integers and no tests.
//
// A lazy term that returns is `\x1…\xn. h M1 … Mk`, where h is a variable, and each M is such a
// term again or never returns. That is the term's Böhm tree. Where the trees of two programs
// differ, some arguments bring that place to the top (Böhm, 1968).
//
//     lazy.c       what is done around the other engines
//     trees.c      finds where the trees differ
//     boehm.c      writes the arguments that lead there
//     separate.c   runs both programs on them; only that decides
#pragma once

#include "validate/problem.h"

// Runs the other engines, and replaces their context, which is a core term, by one in the text
// syntax. If it finds one where they found no difference, the verdict becomes `different`.
void lazy_compare(Problem *problem, void (*run_engines)(void *data), void *data);

// `head M1 … Mk`. A variable is numbered by the binders outside its own.
typedef struct {
    bool exists; // otherwise the term is a lambda, or did not return
    size_t variable, arguments;
} TreeHead;

// A place in both trees. A side with fewer lambdas than the other is applied to its variables.
typedef struct TreeNode {
    const struct TreeNode *parent;
    size_t argument;       // which of the parent's it is
    size_t outer, binders; // the variables bound outside it, and by it
    TreeHead heads[2];
    size_t shared_binders; // those that both sides have
    TreeHead unexpanded;   // after those, of the side that has no more
} TreeNode;

// The first place of each kind, or NULL.
typedef struct {
    const TreeNode *heads;   // the heads differ, or their numbers of arguments
    const TreeNode *binders; // one side has more lambdas
    const TreeNode *returns; // only one side was seen to return
} TreeDifferences;

TreeDifferences trees_compare(Arena *arena, const Term *const programs[2], uint64_t steps);

// Contexts, as text. In the first, the left program gives `\a\b. a` and the right `\a\b. b`. In the
// others, one of them should not return.
const char *boehm_out_heads(Arena *arena, const TreeNode *node);
const char *boehm_out_binders(Arena *arena, const TreeNode *node);
const char *boehm_out_return(Arena *arena, const TreeNode *node);

// Puts the plainest context that tells the programs apart in the result, or none.
void lazy_separate(Problem *problem, TreeDifferences found, uint64_t fuel);
