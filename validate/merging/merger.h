// The state of one proof, and the conditions that everything else is built from.
#pragma once

#include <setjmp.h>

#include "support/vector.h"
#include "validate/merging/bdd.h"
#include "validate/proof/proof.h"
#include "validate/solver/polynomial.h"

typedef struct Expression Expression;
typedef struct Application Application;
typedef struct Activation Activation;
typedef struct InductionHypothesis InductionHypothesis;

// A value, and where it applies. As the outcome of a computation, the guard says where that
// returns, and the value is NULL if it never does.
typedef struct {
    Bdd guard;
    const Expression *value;
} Guarded;

// Their guards are disjoint.
typedef VECTOR(Guarded) GuardedCases;

// The bound variables of a function's body: its parameters, and for a loop also the function that
// answers its recursive calls.
typedef struct Formals Formals;

struct Formals {
    size_t number;
    const Expression *parameters;             // a tuple
    bool is_open;                             // the body is being evaluated
    Formals *outer;                           // if so, the formals that were opened before these
    VECTOR(const Application *) applications; // those that depend on these, and on no inner ones
    VECTOR(const InductionHypothesis *) hypotheses; // about these parameters
};

// The formals that something depends on. Sets are interned, and NULL is the empty one.
typedef struct FormalsSet FormalsSet;

struct FormalsSet {
    const Formals *newest;
    const FormalsSet *rest;
};

typedef enum {
    PROPOSITION_TEST,
    PROPOSITION_RETURNS,    // an application does
    PROPOSITION_HYPOTHESIS, // of an induction; see termination.c
} PropositionKind;

// A variable of the conditions. It stands for a fact about the inputs and the formals, such as
// "this is a pair" or "that call returns". What is proved for both of its values is true.
typedef struct {
    BddVariable variable;
    const FormalsSet *dependence;
    const Polynomial *comparison; // the fact, if it is one about integers
    PropositionKind kind;
    size_t epoch; // the path knows it if this is the path's
    bool holds;
} Proposition;

typedef struct {
    Proposition *proposition;
    size_t epoch; // what it had before
    bool holds;
} PathLiteral;

// What is known where evaluation stands. See path.h.
typedef struct {
    size_t epoch, epochs;
    VECTOR(PathLiteral) literals;
    size_t first_literal;     // of this epoch
    Bdd branches;             // what else is known of the branches that were taken
    VECTOR(Bdd) requirements; // for the computations in progress to return
    size_t forks;             // undecided branches that evaluation is inside
} PathCondition;

// The calls in progress. See loops/loop.h.
typedef struct {
    Map outermost; // from a skeleton to the first activation that has it
    size_t depth;
    Activation *unwinding; // evaluation is on its way back to this call, which is a loop
    size_t lowest_called;  // the least depth of a loop that was called recursively
} CallStack;

typedef struct {
    Arena *arena;
    Solver *solver;
    ProofOptions options;
    bool is_thorough; // it uses the solver, and the laws of byte strings
    uint64_t steps;
    jmp_buf escape;
    const char *reason; // for giving up

    BddTable bdds;
    Bdd yes, no;
    const Primitive *is_bytes, *is_string;
    Algebra algebra;
    PathCondition path;
    CallStack stack;
    Formals globals, *formals; // the outermost, which has no parameters, and the innermost
    size_t formals_count, expression_count, application_count;

    VECTOR(const FormalsSet *) integers;     // the dependence of each unknown of the algebra
    VECTOR(const Domain *) domains;          // no two are equivalent
    size_t input_domains;                    // how many of those came from the options
    Map sets, expressions, atoms, numbers;   // what is interned
    Map exclusions, comparisons, equalities; // conditions, by what they are about
    Map inclusions, placeholders, captures, loops, loop_equalities;
    Map origins;         // from the result of an application to it
    Map facts, theorems; // of arithmetic, by unknown and by condition
} Merger;

// Ends the proof, with a static string that says why.
_Noreturn void merger_give_up(Merger *merger, const char *reason);

// Counts steps, and gives up if they have run out.
void merger_charge(Merger *merger, uint64_t steps);

Bdd condition_new(Merger *merger, const FormalsSet *dependence);
Proposition *condition_proposition(Bdd condition); // the first that it tests

// One of a family of conditions about a subject, of which at most one holds: "is 0", "is 1". Each
// is a new proposition together with the negations of those before it.
Bdd condition_exclusive(Merger *merger, const void *subject, const void *member,
                        const FormalsSet *dependence, const Polynomial *comparison);

Bdd condition_not(Merger *merger, Bdd a);
Bdd condition_and(Merger *merger, Bdd a, Bdd b);
Bdd condition_or(Merger *merger, Bdd a, Bdd b);
Bdd condition_implies(Merger *merger, Bdd a, Bdd b);

// A condition that does not depend on the formals, and implies this one whatever they stand for.
Bdd condition_for_all(Merger *merger, const Formals *formals, Bdd condition);

const FormalsSet *condition_dependence(Merger *merger, Bdd condition);

Formals *formals_new(Merger *merger);
void formals_open(Merger *merger, Formals *formals);
void formals_close(Merger *merger);

const FormalsSet *formals_alone(Merger *merger, const Formals *formals);
const FormalsSet *formals_union(Merger *merger, const FormalsSet *a, const FormalsSet *b);
const FormalsSet *formals_without(Merger *merger, const FormalsSet *set, const Formals *formals);
bool formals_among(const Formals *formals, const FormalsSet *set);
bool formals_all_open(const FormalsSet *set);

// arithmetic.c: asks the solver what the comparisons in a condition have to do with each other.
// Only a thorough attempt at a proof does.
//
// Whether the condition is shown to hold for all integers, whatever its other propositions are.
bool arithmetic_proves(Merger *merger, Bdd condition);

// Notes that `fact` is other than 0 for all inputs. It is used in questions about that unknown.
void arithmetic_note(Merger *merger, const Polynomial *unknown, const Polynomial *fact);
