// The inside of the generator, shared by its productions, the contexts and the mutator.
//
// C leaves the order of arguments and operands open, so no call or operator here may have two that
// draw random numbers: a seed would then mean different programs under different compilers.
#pragma once

#include "fuzz/generate/generate.h"
#include "fuzz/generate/sort.h"
#include "support/vector.h"

enum { NAME_COUNT = 12, MOST_PRODUCTIONS = 24 };

// Something that generated code may mention.
typedef struct ScopeEntry {
    const Variable *variable;
    const Sort *sort;                 // of `variable`, or of `variable (counter - 1)`
    const struct ScopeEntry *counter; // set for a recursive function, inside its own group
    size_t slot;
    unsigned uses;
} ScopeEntry;

// One slot for each name, so that binding a name again hides its old meaning. Names are few, and
// shadowing is therefore common.
typedef struct {
    ScopeEntry *slots[NAME_COUNT];
} Scope;

typedef struct {
    Arena *arena;
    Random *random;
    Forms forms;
    bool risky;        // may go wrong or loop on purpose
    size_t name_count; // how many of the names this program uses
    const Variable *names[NAME_COUNT];
    unsigned emphasis[MOST_PRODUCTIONS]; // each program favours some productions and omits others
    VECTOR(Integer) literals;            // met so far, and worth meeting again
} Generator;

// generator.c

Generator generator_new(Arena *arena, Random *random, Forms forms);
void generator_learn_literals(Generator *generator, const Term *term);
bool allows(const Generator *generator, Forms forms);
bool chance(Generator *generator, unsigned percent);
size_t below(Generator *generator, size_t bound);

// What is left of a size; never negative.
size_t less(size_t size, size_t spent);

// Takes a random share of a size, as one of `parts` parts.
size_t take_share(Generator *generator, size_t *size, size_t parts);

const Sort *draw_sort(Generator *generator, int depth);
const Sort *draw_data_sort(Generator *generator, int depth);
const Term *draw_literal(Generator *generator);
const Term *draw_atom(Generator *generator);
Shape draw_shape(Generator *generator);
Operator draw_operator(Generator *generator);

// Binds a random name outside `*taken`, a set of slots, and adds it to that set.
ScopeEntry *bind_other_name(Generator *generator, Scope *scope, const Sort *sort, unsigned *taken);
ScopeEntry *bind_name(Generator *generator, Scope *scope, const Sort *sort);
bool is_visible(const Scope *scope, const ScopeEntry *binding);
const Term *mention(Generator *generator, ScopeEntry *binding);

// A `let`, or the call that it stands for.
const Term *draw_let(Generator *generator, const Variable *variable, const Term *value,
                     const Term *body);

// A production gives a term of about `size` nodes, or NULL if it does not apply.
typedef const Term *Production(Generator *generator, const Scope *scope, const Sort *sort,
                               size_t size);

// expression.c

Production draw_term; // never NULL

// Calls, forces and takes apart `head` until it has the wanted sort. If that cannot be, the last
// result is bound for other code to use.
const Term *draw_use(Generator *generator, const Scope *scope, const Term *head, const Sort *have,
                     const Sort *want, size_t size);

// construct.c

Production draw_construction; // never NULL
Production draw_identity;

// fragment.c

const Term *draw_fragment(Generator *generator, size_t size); // closed

// shadow.c

Production draw_shadowing;

// idiom.c

Production draw_recursion, draw_combinator, draw_failure;
