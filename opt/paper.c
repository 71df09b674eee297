// -O1: the optimizer of Figure 7 of the paper. O[e]k is its name for optimizing e at depth k.
#include "opt/passes.h"

#include "core/scope.h"
#include "support/guard.h"

enum { DEEPEST_AUTOMATIC = 8 };

// Figure 7 can take exponential time and space, so an attempt has limits.
enum {
    BASE_WORK = 2000000,
    WORK_PER_NODE = 20,
    BASE_SIZE = 100000,
    SIZE_PER_NODE = 2,
    FOLDED_BITS = 1 << 20,
};

typedef struct {
    Arena *arena;
    size_t work, work_limit, size_limit;
    size_t inlined, folded;
    const char *exceeded; // once set, every result is discarded
} Attempt;

static bool spend(Attempt *attempt, size_t work) {
    attempt->work += work;
    if (!attempt->exceeded && attempt->work > attempt->work_limit) {
        attempt->exceeded = format_string(attempt->arena, "%zu steps of work", attempt->work_limit);
    }
    return !attempt->exceeded;
}

// What to do to each part of a term.
typedef struct {
    const Term *value; // to substitute for the variable; NULL to optimize at depth k
    const Variable *variable;
    int k;
} Rewrite;

static const Term *figure_7(Attempt *attempt, const Term *term, int k);
static const Term *substitute(Attempt *attempt, const Term *term, Rewrite rewrite);

static bool shadows(Variables binders, const Variable *variable) {
    for (size_t i = 0; i < binders.count; i++) {
        if (binders.items[i] == variable) {
            return true;
        }
    }
    return false;
}

// Shares the term if none of its parts changes.
static const Term *map_parts(Attempt *attempt, const Term *term, Rewrite rewrite) {
    size_t count = term_child_count(term);
    const Term *few[3] = {0};
    const Term **parts = count > LENGTH(few) ? NEW_ARRAY(attempt->arena, const Term *, count) : few;
    bool shadowed = shadows(term_binders(term), rewrite.variable), changed = false;
    for (size_t i = 0; i < count; i++) {
        const Term *part = term_child(term, i);
        if (!rewrite.value) {
            parts[i] = figure_7(attempt, part, rewrite.k);
        } else {
            parts[i] =
                shadowed && term_binds_in(term, i) ? part : substitute(attempt, part, rewrite);
        }
        changed |= parts[i] != part;
    }
    return changed ? term_rebuild(attempt->arena, term, NULL, parts) : term;
}

// e[v/x]. Values are closed, so nothing can be captured.
static const Term *substitute(Attempt *attempt, const Term *term, Rewrite rewrite) {
    guard_check_stack();
    if (!spend(attempt, 1)) {
        return term;
    }
    bool is_target = term->kind == TERM_VARIABLE && term->variable == rewrite.variable;
    return is_target ? rewrite.value : map_parts(attempt, term, rewrite);
}

static bool is_value(Attempt *attempt, const Term *term) {
    if (term->kind != TERM_LAMBDA) {
        return term->kind == TERM_INTEGER;
    }
    return spend(attempt, term->size) && term_free_variables(attempt->arena, term).count == 0;
}

// O[(\x. body) argument]k, where both are optimized already and `call` is what stays otherwise.
static const Term *beta(Attempt *attempt, const Term *call, const Variable *x, const Term *body,
                        const Term *argument, int k) {
    if (k < 1 || !is_value(attempt, argument)) {
        return call;
    }
    attempt->inlined++;
    const Term *reduct = substitute(attempt, body, (Rewrite){.value = argument, .variable = x});
    return figure_7(attempt, reduct, k - 1);
}

static const Term *fold(Attempt *attempt, const Term *term) {
    const Term *left = term->primitive.operands[0], *right = term->primitive.operands[1];
    if (left->kind != TERM_INTEGER || right->kind != TERM_INTEGER ||
        !spend(attempt, (integer_bits(left->integer) + integer_bits(right->integer)) / 64)) {
        return term;
    }
    Integer result = {0};
    ArithmeticStatus status = integer_apply(attempt->arena, term_operator(term), left->integer,
                                            right->integer, FOLDED_BITS, &result);
    if (status == ARITHMETIC_TOO_LARGE) {
        attempt->exceeded = format_string(attempt->arena, "%d bits in an integer", FOLDED_BITS);
    }
    if (status != ARITHMETIC_DONE) {
        return term;
    }
    attempt->folded++;
    return term_integer(attempt->arena, term->span, result);
}

static const Term *choose(Attempt *attempt, const Term *term, int k) {
    const Term *condition = figure_7(attempt, term->branch.condition, k);
    if (condition->kind == TERM_INTEGER) {
        attempt->folded++;
        bool holds = integer_sign(condition->integer) != 0;
        return figure_7(attempt, holds ? term->branch.then : term->branch.otherwise, k);
    }
    const Term *then = figure_7(attempt, term->branch.then, k);
    const Term *otherwise = figure_7(attempt, term->branch.otherwise, k);
    return term_if(attempt->arena, term->span, condition, then, otherwise);
}

// O[e]k.
static const Term *figure_7(Attempt *attempt, const Term *term, int k) {
    guard_check_stack();
    if (!spend(attempt, 1)) {
        return term;
    }
    if (term->kind == TERM_IF) {
        return choose(attempt, term, k);
    }
    term = map_parts(attempt, term, (Rewrite){.k = k});
    if (term_is_operator(term)) {
        return fold(attempt, term);
    }
    if (term->kind == TERM_APPLY && term->apply.function->kind == TERM_LAMBDA) {
        const Term *function = term->apply.function;
        return beta(attempt, term, function->lambda.parameter, function->lambda.body,
                    term->apply.argument, k);
    }
    if (term->kind == TERM_LET) {
        return beta(attempt, term, term->let.variable, term->let.body, term->let.value, k);
    }
    return term;
}

static Optimized succeed(Arena *arena, Attempt *attempt, const Term *input, const Term *output,
                         int k) {
    arena_adopt(arena, attempt->arena);
    Stage stage = {.pass = "paper", .term = output};
    return (Optimized){
        .term = output,
        .stages = {1, arena_copy(arena, &stage, 1, sizeof stage)},
        .stats =
            format_string(arena, "depth: %d\nsize: %u -> %u nodes\ninlined: %zu\nfolded: %zu\n", k,
                          input->size, output->size, attempt->inlined, attempt->folded),
    };
}

static Optimized optimize_at(Arena *arena, const Term *term, int k) {
    Attempt attempt = {.arena = arena_new(),
                       .work_limit = BASE_WORK + (size_t)WORK_PER_NODE * term->size,
                       .size_limit = BASE_SIZE + (size_t)SIZE_PER_NODE * term->size};
    const Term *output = figure_7(&attempt, term, k);
    if (!attempt.exceeded && output->size > attempt.size_limit) {
        attempt.exceeded = format_string(attempt.arena, "%zu nodes in a term", attempt.size_limit);
    }
    if (!attempt.exceeded) {
        return succeed(arena, &attempt, term, output, k);
    }
    const char *failure =
        format_string(arena, "-O1 with -k %d exceeds its limit of %s", k, attempt.exceeded);
    arena_free(attempt.arena);
    return (Optimized){.failure = failure};
}

Optimized paper_optimize(Arena *arena, const Term *term, int depth) {
    if (depth != DEPTH_AUTOMATIC) {
        return optimize_at(arena, term, depth);
    }
    Optimized optimized = {0};
    for (int k = DEEPEST_AUTOMATIC; k >= 0 && !optimized.term; k--) {
        optimized = optimize_at(arena, term, k);
    }
    if (optimized.term) {
        return optimized;
    }
    return (Optimized){.term = term,
                       .stats = format_string(arena, "left as it is: %s\n", optimized.failure)};
}
