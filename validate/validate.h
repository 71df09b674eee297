// Compares the meanings of two programs. docs/verdicts.md says what each verdict promises.
//
// Both are first closed over their free variables, and become a Problem. Then the engines take
// turns, cheapest first, until one settles it. replay/, merging/ and proof/ can prove the two
// equal. search/ and testing/ look for an input on which they differ, and evidence/ must confirm
// what they find. If nothing is proved and nothing is found, a search of all small inputs gives
// `equal`.
#pragma once

#include <signal.h>

#include "core/hint.h"
#include "core/language.h"
#include "core/type.h"
#include "semantics/element.h"

typedef enum { VERDICT_UNKNOWN, VERDICT_PROVED, VERDICT_EQUAL, VERDICT_DIFFERENT } Verdict;
// ORDERED: as the words of --engine are.
typedef enum { ENGINE_AUTO, ENGINE_BOUNDED, ENGINE_SYMBOLIC, ENGINE_PROOF, ENGINE_TESTING } Engine;
typedef enum { SIDE_LEFT, SIDE_RIGHT } Side;

// As on the command line and in JSON: "proved", "symbolic", "left".
const char *verdict_text(Verdict verdict);
const char *engine_text(Engine engine);
const char *side_text(Side side);

// The backstop that the command line and the library put on one comparison.
#define COMPARISON_SECONDS 60.0

// A number that is used only if it was given.
typedef struct {
    bool given;
    size_t value;
} Limit;

// A real input for testing to start from: a context, or else arguments for a validator, which takes
// them as many at a time as it needs.
typedef struct {
    const Term *context; // a closed lambda, whose parameter is the program
    size_t count;
    const Element *const *arguments;
} Sample;

typedef struct {
    size_t count;
    const Sample *items;
} Samples;

// Zeroed options are the defaults.
typedef struct {
    Engine engine;

    bool ints_given; // --ints: exactly these integers, and none from the programs
    int64_t ints_low, ints_high;
    Limit depth, width;                     // otherwise they grow while the budget lasts
    uint64_t fuel;                          // steps for one evaluation
    uint64_t steps;                         // if not 0, no engine gets a larger budget than this
    bool without_z3;                        // which takes longer to start than most comparisons do
    double timeout;                         // in seconds; 0 is none
    const volatile sig_atomic_t *interrupt; // gives `unknown` once it is not zero

    bool wrong;       // going wrong means {wrong}, not ∅
    bool all_tables;  // admit inconsistent tables too
    const Type *type; // closed, and of the programs as functions of their free variables; or NULL
    const Language *language; // of contexts, and of the inputs admitted; NULL is .lam
    Limit arity;              // of validators: the arguments that they are given at once
    bool where_left_returns;  // ask only that the right's meaning includes the left's
    Samples samples;

    // The optimizer's steps from the left program to the right one, which is the last stage's term.
    Stages stages;
} ValidateOptions;

typedef struct {
    int64_t ints_low, ints_high;
    size_t extra_count;
    const Integer *extra_ints; // beyond that range, in ascending order
    size_t depth, width;
    uint64_t fuel;
} Bounds;

// What one program did.
typedef struct {
    const char *text;   // "returns 18", "goes wrong", "never returns"
    const char *detail; // why it went wrong, or NULL
    Span span;          // where, if it has a source
    bool returns;
} Behaviour;

typedef struct {
    Verdict verdict;
    Engine engine; // the one that gave the verdict; replaying stages counts as ENGINE_PROOF

    const Language *language;
    size_t arity; // of validators: the arguments that they were given at once

    size_t free_count;
    const char *const *free_names; // in alphabetical order

    // The options that narrowed the question.
    const Type *type;
    bool where_left_returns;

    Bounds bounds;
    uint64_t cases;     // classes of inputs that were compared
    uint64_t undecided; // those of them on which both sides ran out of fuel
    uint64_t tests;     // single inputs that testing ran, most of them outside the bounds
    // A sample is not used if it is outside the type, or if a side runs out of fuel on it.
    size_t samples, samples_used;

    // With `different`. The witness is in the meaning of one side only.
    const Element *witness;
    Side side;                // that side; with `input`, the one that returned
    const char *context;      // in the programs' language, or NULL if none was found
    const Term *context_term; // that, or `input`, as a closed function of the program

    // With `unknown`, if only one side finished: a context that supplies that input, or NULL.
    const char *input;

    // With `different` or `input`: what each side did, in the context if there is one.
    Behaviour behaviour[2];

    // With `unknown`: why, and which flag to raise. With `different`: why there is no context.
    // Otherwise NULL.
    const char *reason;

    const char *pass; // the first stage that could not be proved, or NULL
} Comparison;

// The terms may be open, and their free variables match by name. The result lives in the arena.
// Running out of memory or stack gives `unknown`. Any number of threads may compare at once.
Comparison validate(Arena *arena, const Term *left, const Term *right, ValidateOptions options);

// The same, but if either is a script, they are compared by what they print. Any other program
// prints nothing.
Comparison validate_programs(Arena *arena, Program left, Program right, ValidateOptions options);

// Whether a brief search proves that the program fails or runs forever on every input that the
// options admit: at once, or once it has been given up to three arguments.
bool validate_never_returns(Arena *arena, const Term *program, ValidateOptions options);
