// Whether a core term is lazy code, as lower.c and the optimizer write it: every argument is a
// thunk, and every result is a function. This is a type check with those two types. Native lazy
// code tests no tags, so it must not be given any other term.
#include "frontend/read.h"
#include "support/guard.h"
#include "support/map.h"

#include <string.h>

typedef enum {
    SORT_THUNK, // first, so that it is the sort of a parameter and of a free variable
    SORT_FUNCTION,
    SORT_CONSTANT_FUNCTION, // `\_. e`, which may also be called on ()
    SORT_RECURSIVE_THUNK,   // `\_. delay! e` in a `let rec` (core/term.h)
} Sort;

typedef struct {
    Arena *scratch;
    Map sorts; // of variables
    const Term *offender;
} SortCheck;

static Sort sort_of(SortCheck *check, const Term *term);

static void require(SortCheck *check, const Term *term, bool holds) {
    check->offender = holds || check->offender ? check->offender : term;
}

static bool is_function(Sort sort) {
    return sort == SORT_FUNCTION || sort == SORT_CONSTANT_FUNCTION;
}

static void require_function(SortCheck *check, const Term *term) {
    require(check, term, is_function(sort_of(check, term)));
}

static void require_thunk(SortCheck *check, const Term *term) {
    require(check, term, sort_of(check, term) == SORT_THUNK);
}

static void declare(SortCheck *check, const Variable *variable, Sort sort) {
    map_put(check->scratch, &check->sorts, variable, (void *)(uintptr_t)sort);
}

static Sort sort_of_lambda(const Term *lambda) {
    return strcmp(lambda->lambda.parameter->name, "_") == 0 ? SORT_CONSTANT_FUNCTION
                                                            : SORT_FUNCTION;
}

static bool is_recursive_thunk(const Term *lambda) {
    return sort_of_lambda(lambda) == SORT_CONSTANT_FUNCTION &&
           term_is_memoized(lambda->lambda.body);
}

static void check_group(SortCheck *check, const Term *group) {
    for (size_t i = 0; i < group->letrec.count; i++) {
        const Term *lambda = group->letrec.lambdas[i];
        declare(check, group->letrec.variables[i],
                is_recursive_thunk(lambda) ? SORT_RECURSIVE_THUNK : sort_of_lambda(lambda));
    }
    for (size_t i = 0; i < group->letrec.count; i++) {
        const Term *lambda = group->letrec.lambdas[i];
        sort_of(check, is_recursive_thunk(lambda) ? lambda->lambda.body : lambda);
    }
}

static Sort sort_of_call(SortCheck *check, const Term *call) {
    const Term *function = call->apply.function, *argument = call->apply.argument;
    Sort callee = sort_of(check, function);
    if (argument->kind == TERM_TUPLE && argument->tuple.count == 0) {
        require(check, argument,
                callee == SORT_CONSTANT_FUNCTION ||
                    (callee == SORT_RECURSIVE_THUNK && function->kind == TERM_VARIABLE));
        return callee == SORT_RECURSIVE_THUNK ? SORT_THUNK : SORT_FUNCTION;
    }
    require(check, function, is_function(callee));
    require_thunk(check, argument);
    return SORT_FUNCTION;
}

static Sort sort_of(SortCheck *check, const Term *term) {
    guard_check_stack();
    switch (term->kind) {
    case TERM_VARIABLE:
        return (Sort)(uintptr_t)map_get(&check->sorts, term->variable);
    case TERM_LAMBDA:
        require_function(check, term->lambda.body);
        return sort_of_lambda(term);
    case TERM_APPLY:
        return sort_of_call(check, term);
    case TERM_DELAY:
        require_function(check, term->operand);
        return SORT_THUNK;
    case TERM_FORCE:
        require_thunk(check, term->operand);
        return SORT_FUNCTION;
    case TERM_LET: {
        Sort sort = sort_of(check, term->let.value);
        require(check, term->let.value, sort != SORT_RECURSIVE_THUNK);
        declare(check, term->let.variable, sort);
        return sort_of(check, term->let.body);
    }
    case TERM_LETREC:
        check_group(check, term);
        return sort_of(check, term->letrec.body);
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_TUPLE:
    case TERM_PRIMITIVE:
    case TERM_IF:
    case TERM_IS:
    case TERM_UNPACK:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        require(check, term, false);
        return SORT_FUNCTION;
    }
    UNREACHABLE();
}

const Term *lazy_first_offender(const Term *term) {
    SortCheck check = {.scratch = arena_new()};
    require_function(&check, term);
    arena_free(check.scratch);
    return check.offender;
}
