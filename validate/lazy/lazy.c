#include "validate/lazy/lazy.h"

#include "support/guard.h"

enum { RUN_STEPS = 8000000, RUN_STEPS_PER_TREE_STEP = 4 };

// Lowering passes a variable on as it is. The model tells that from a new thunk that forces it, so
// it would separate `f x` from `f ((\y. y) x)`. With a new thunk for every argument, β holds.
static const Term *delay_arguments(Arena *arena, const Term *term) {
    guard_check_stack();
    for (size_t i = 0; i < term_child_count(term); i++) {
        const Term *child = delay_arguments(arena, term_child(term, i));
        if (term->kind == TERM_APPLY && i == 1 && child->kind == TERM_VARIABLE) {
            child = term_thunk(arena, child->span, term_force(arena, child->span, child), true);
        }
        term = child == term_child(term, i) ? term : term_with_child(arena, term, i, child);
    }
    return term;
}

static void separate_if_allowed(Problem *problem, TreeDifferences found, uint64_t fuel) {
    const Comparison *result = problem->result;
    bool has_evidence = result->verdict == VERDICT_DIFFERENT || result->input;
    bool may_search = problem->options.engine == ENGINE_AUTO && !problem->options.type;
    if (result->verdict != VERDICT_PROVED && (has_evidence || may_search)) {
        lazy_separate(problem, found, fuel);
    }
}

void lazy_compare(Problem *problem, void (*run_engines)(void *data), void *data) {
    Comparison *result = problem->result, blank = *result;
    const ValidateOptions *options = &problem->options;
    run_engines(data);
    if (result->verdict == VERDICT_PROVED) {
        return;
    }
    Arena *scratch = arena_new();
    uint64_t fuel = options->fuel ? options->fuel : problem_budget(problem, RUN_STEPS);
    TreeDifferences found =
        trees_compare(scratch, problem->programs, fuel / RUN_STEPS_PER_TREE_STEP);
    separate_if_allowed(problem, found, fuel);

    // A difference that has no context may be one that only the model sees.
    bool is_alike = !found.heads && !found.binders;
    if (is_alike && !result->context && (!found.returns || result->verdict == VERDICT_DIFFERENT)) {
        Comparison first = *result;
        *result = blank;
        for (size_t side = 0; side < 2; side++) {
            problem->programs[side] = delay_arguments(problem->arena, problem->programs[side]);
        }
        run_engines(data);
        if (result->verdict == VERDICT_UNKNOWN && first.verdict == VERDICT_EQUAL) {
            *result = first;
        }
        separate_if_allowed(problem, found, fuel);
    }
    arena_free(scratch);
}
