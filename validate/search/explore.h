// All the runs of one level, cheapest first.
#pragma once

#include "validate/search/run.h"

// An input on which one side finished and the other ran out of fuel.
typedef struct {
    const Element *element; // what the finisher was seen to do; may be NULL
    Side finisher;
} Suspect;

typedef struct {
    bool complete; // no run is left
    unsigned limits_met;
    uint64_t cases, undecided;
    bool final_result, cut_short; // in some run

    uint64_t unconfirmed; // differences that were not confirmed, and are not due to fuel
    uint64_t suspects;    // those that are
    Suspect suspect;      // the first of them that took no long loop to reach, if there is one

    // The inputs of the first few undecided cases, as elements; some may be NULL.
    const Element *stalls[4];
    size_t stall_count;

    const char *undefined; // what some run reached that cannot be compared
    const char *halt;      // why nothing more can be done
} Exploration;

// Returns false if the programs are too large. The caller frees the arena.
bool search_open(Search *search, Problem *problem, Arena *arena);

// Stops after that many steps, or soon after the problem has a difference with a context.
Exploration explore(Search *search, const SearchLevel *level, uint64_t steps);

// Complete, and with nothing that could be a difference.
bool exploration_is_clean(const Exploration *exploration);

// Whether the problem has a difference, and no better one is worth looking for.
bool search_is_over(const Search *search);
