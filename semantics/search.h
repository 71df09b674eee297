// Answers questions about meanings, exactly, by running programs on elements.
//
// A value stands for all the elements below it, so a term's meaning is a set of values: more than
// one only if it calls an inconsistent table. Values are unique, and each question is worked on
// once. Whoever asks it waits, and is resumed with each answer as it comes, first come first
// served. So a call that needs itself gets no answer, an endless branch starves no other, and when
// no work is left the answers are the least fixed point.
//
//     CALL(f, a)       the values of f on a; with a NULL, the values of forcing f
//     BELOW(d, v)      has an answer if the element d is below the value v
//     GIVES(d, call)   has an answer if d is below some answer to the call
#pragma once

#include <signal.h>

#include "semantics/member.h"
#include "semantics/value.h"
#include "support/map.h"

// Values, which may serve many searches.
typedef struct {
    Heap heap;
    Map values, elements; // each element that was stored, both ways
} Store;

Store store_new(Arena *arena);
const Value *store_element(Store *store, const Element *element);

// The element that a table or thunk was made from, or else the least element of a value.
const Element *store_least_element(Store *store, const Value *value);

// The call whose answers are the values of a closed term.
const Value *question_run(Store *store, const Term *term);
const Value *question_call(Store *store, const Value *function, const Value *argument);
const Value *question_gives(Store *store, const Value *element, const Value *call);

typedef struct Answer Answer;

// What went into an answer, latest first: the value of each operand, and each answer waited for.
typedef struct Event {
    const Value *operand;
    const Answer *answer;
    const struct Event *earlier;
} Event;

struct Answer {
    const Value *question, *value;
    const Event *history; // only with `record`
    const Answer *next;
};

typedef struct {
    uint64_t fuel;
    bool wrong;      // going wrong is an answer, VALUE_WRONG
    bool first_only; // one answer is enough
    bool record;
    const volatile sig_atomic_t *interrupt; // stops the search once it is not zero
} SearchOptions;

SearchOptions member_search_options(MemberOptions options);

typedef struct {
    const Answer *answers;  // each is certain
    const char *unfinished; // why there may be others, or NULL
    bool used_table;        // some table was called or compared
    uint64_t steps;
} Findings;

// The answers live in the arena.
Findings search_answers(Arena *arena, Store *store, const Value *question, SearchOptions options);
