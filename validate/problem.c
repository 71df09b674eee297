#include "validate/problem.h"

#include "support/clock.h"

const char *problem_halt_reason(const Problem *problem) {
    if (problem->options.interrupt && *problem->options.interrupt) {
        return "the comparison was interrupted";
    }
    if (problem->deadline > 0 && clock_seconds() >= problem->deadline) {
        return "the time ran out; raise --timeout";
    }
    return NULL;
}

uint64_t problem_size(const Problem *problem) {
    return (uint64_t)problem->programs[SIDE_LEFT]->size + problem->programs[SIDE_RIGHT]->size;
}

uint64_t problem_budget(const Problem *problem, uint64_t steps) {
    uint64_t most = problem->options.steps;
    return most && most < steps ? most : steps;
}

Side other_side(Side side) {
    return side == SIDE_LEFT ? SIDE_RIGHT : SIDE_LEFT;
}
