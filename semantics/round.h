// One round of the search, shared by its two halves: search.c keeps track of questions, and body.c
// runs the code of closures.
#pragma once

#include "semantics/search.h"

typedef struct Subgoal Subgoal;

// Work toward one goal, stopped where it needs an answer to another.
typedef struct {
    Subgoal *goal;
    size_t position;           // which entry or premise is being asked about
    const struct Frame *frame; // in a body: what to do with the value
    const Event *history;
} Thread;

typedef struct {
    Arena *arena;
    Store *store;
    SearchOptions options;
    Findings findings;

    // From this step on, values are widened. Once one has been, no new answer is certain, but a
    // round that ends without one shows that there is none.
    uint64_t widen_from;
    bool approximate;
    bool over;
    Map summaries; // for each place in the code, a call that covers those made there

    Subgoal *root;
    Map goals;
    struct Task *first_task, *last_task;
} Round;

// Returns false once the round is over.
bool round_spend(Round *round, uint64_t steps);

// `place` is the code or the element that asks, and tells which calls to widen together.
void round_ask(Round *round, Thread thread, const Value *question, const void *place);
void round_answer(Round *round, Thread thread, const Value *value);
void round_go_wrong(Round *round, Thread thread);
void round_record(Round *round, Thread *thread, const Value *operand, const Answer *answer);

void body_start(Round *round, Thread thread, const Value *closure, const Value *argument);
void body_resume(Round *round, Thread thread, const Value *value);
