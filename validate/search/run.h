// One run of both programs, which stands for every input that agrees on what was looked at.
//
// Whenever a run needs to know more of its input it makes a choice. The options that it does not
// take wait in a queue, and each starts a later run that repeats the choices before it. So nothing
// is ever undone, and a run's memory is freed at its end.
//
// The runs together may cover more than the inputs that exist, and never less. That is why a search
// without a difference is a verdict, while a difference is only a candidate until it is confirmed.
#pragma once

#include <setjmp.h>

#include "validate/problem.h"
#include "validate/search/constants.h"
#include "validate/solver/knowledge.h"

typedef enum {
    TABLES_CONSISTENT,
    TABLES_ALL,   // a call may have several results
    TABLES_LAZY,  // only those of strategy.c; the first run uses nothing in their arguments
    TABLES_EAGER, // the same, but it uses what it can
} Tables;

// How far one exploration goes.
typedef struct {
    bool symbolic; // integers stay unknown; otherwise each takes the values of `ints` in turn
    bool use_z3;   // otherwise a hard question about integers is left open
    Tables tables;
    IntegerSet ints;
    size_t depth, width;
    uint32_t magnitude; // if not 0, unknown integers start out at random values up to this
    size_t unrolling;   // how often one place in a program may branch on unknown integers
    uint64_t fuel;
    uint64_t patience;     // the fuel for one side when the other has finished
    bool stops_at_suspect; // the first unconfirmed difference that is due to fuel ends it
} SearchLevel;

// The limits of a level, as bits that say which of them left something out.
typedef enum {
    LIMIT_INTS = 1 << 0,
    LIMIT_DEPTH = 1 << 1,
    LIMIT_WIDTH = 1 << 2,
    LIMIT_FUEL = 1 << 3,
    LIMIT_UNROLLING = 1 << 4,
    LIMIT_SOLVER = 1 << 5,
} Limits;

// Values for the unknown integers, which meet the conditions of a run so far.
typedef struct {
    size_t count;
    const Integer *values;
} SolverModel;

typedef struct Choice Choice;

struct Choice {
    const Choice *previous;
    uint32_t option, options;
    uint32_t cost;  // grows with each option but the first; cheap runs go first
    bool unchecked; // an outcome of a test on integers, which may be impossible
    bool hard;      // only Z3 can tell whether it is
    const SolverModel *model;
    Choice *next; // in the queue
};

typedef struct {
    Choice *first, *last;
} Bucket;

typedef struct {
    Arena *arena;
    VECTOR(Bucket) buckets; // by cost
    size_t cheapest;
} Queue;

void queue_add(Queue *queue, Choice choice);
const Choice *queue_take(Queue *queue); // NULL if it is empty

// What lasts from one run to the next.
typedef struct {
    Problem *problem;
    Arena *arena;
    ConstantPool constants;
    SearchValue *programs[2];              // as thunks
    const Primitive *is_bytes, *is_string; // the rows that can be decided on an open atom
    uint64_t steps;                        // of all the work so far
    uint64_t budget;                       // a run ends when `steps` passes this
    uint64_t context_deadline; // of finding a context for a difference that has none, in steps
    const char *obstacle; // why the verdict cannot be `equal`, whatever the bounded engine finds
    bool halted;          // by the timeout, an interrupt or memory; the obstacle says which
    size_t solver_failures;
    const char *solver_trouble; // at the first of them
    size_t suspects;            // differences that were due to fuel
    unsigned limits_met;        // by the symbolic engine
    bool higher_order; // some table was given two arguments that only calls could tell apart
} Search;

// The unknown integers of a run.
typedef struct {
    Algebra algebra;
    Journal journal;
    Knowledge knowledge;
    VECTOR(struct Unknown) unknowns;
    VECTOR(struct Condition) conditions;
    const SolverModel *model;
    Map evaluations;        // of factors
    uint64_t epoch;         // grows when the value of an unknown changes
    Map branchings;         // how often each place has branched on them
    size_t most_branchings; // of any one place
    bool pinned;            // the run has stopped branching, and follows its model
} Numbers;

typedef enum {
    RUN_FINISHED,
    RUN_DROPPED,   // it stands for no input that another run does not cover
    RUN_UNDEFINED, // it reached something that has no meaning, or cannot be computed
    RUN_SPENT,     // the budget or the time ran out
} Ending;

typedef struct {
    SearchValue *values[2];
} Pair;

typedef struct {
    Search *search;
    const SearchLevel *level;
    Queue *queue;
    Arena *arena;
    jmp_buf exit;
    uint64_t next_check; // of the budget, the clock and the memory

    const Choice **replay; // the choices to repeat
    size_t replay_count, position;
    const Choice *last;

    Numbers numbers;
    VECTOR(Pair) apart;                    // open values that were taken to differ
    VECTOR(struct Observation *) promises; // the differences that rest on that
    VECTOR(Table *) tables;
    size_t nesting; // of the comparisons that calls of tables have started
    uint32_t visit;
    SearchValue *truths[2], *wrong;

    Ending ending;
    const char *trouble; // with RUN_UNDEFINED or RUN_SPENT
    unsigned limits_met;
    bool undecided;    // both sides of some comparison ran out of fuel
    bool cut_short;    // some other limit left it open, which rules out `equal`
    bool is_suspect;   // one side did, and that was taken for a difference
    Side finisher;     // then, the other side
    bool loose;        // a difference rests on which entries a table has, not on what it does
    bool final_result; // both programs gave something besides functions and thunks
} Run;

// Prepares a run that repeats the choices up to `start`, which may be NULL. The caller sets `exit`,
// and frees the arena.
void run_start(Run *run, Search *search, const SearchLevel *level, Queue *queue,
               const Choice *start);

_Noreturn void run_end(Run *run, Ending ending);

void run_check_budget(Run *run);

static inline void run_spend(Run *run, uint64_t steps) {
    run->search->steps += steps;
    if (run->search->steps >= run->next_check) {
        run_check_budget(run);
    }
}

// One of the numbers below `options`. The first should be the one that leads furthest.
size_t run_choose(Run *run, size_t options);

// True, or in a later run false, which costs that much more.
bool run_prefer(Run *run, uint32_t cost_of_false);

// The next choice to repeat, or NULL once the run is on new ground.
const Choice *run_repeat(Run *run);

// Takes a new choice's option, and queues `other` at that much more cost.
void run_branch(Run *run, Choice taken, Choice other, uint32_t extra_cost);
