// A recursive call returns if a new proposition says so, or if an induction hypothesis covers it. A
// loop surely returns where its body does, given its hypothesis and whatever else is true of the
// parameters and the recursive calls.
//
// A hypothesis also serves inside an inner loop. If that walks down a list that is a part of the
// outer loop's parameter, then the outer loop returns on each item of the list.
#include "validate/merging/bytes.h"
#include "validate/merging/loops/loop.h"
#include "validate/merging/merger.h"
#include "validate/merging/path.h"

// "The loop returns on every call in which that hole is smaller than this parameter." With a limit,
// it is "in which that hole is greater than this parameter, but not than the limit".
struct InductionHypothesis {
    Formals *loop;
    size_t hole;
    const Expression *parameter; // of the loop, or of one inside it
    const Expression *limit;     // an integer that the loop does not change, or NULL
    Bdd holds;
};

// The owner is the loop of the parameter.
static Bdd hypothesis(Merger *merger, Formals *owner, InductionHypothesis wanted) {
    for (size_t i = 0; i < owner->hypotheses.count; i++) {
        const InductionHypothesis *old = owner->hypotheses.items[i];
        if (old->loop == wanted.loop && old->hole == wanted.hole &&
            old->parameter == wanted.parameter && old->limit == wanted.limit) {
            return old->holds;
        }
    }
    wanted.holds = condition_new(merger, formals_union(merger, formals_alone(merger, wanted.loop),
                                                       wanted.parameter->dependence));
    condition_proposition(wanted.holds)->kind = PROPOSITION_HYPOTHESIS;
    PUSH(merger->arena, &owner->hypotheses, arena_copy(merger->arena, &wanted, 1, sizeof wanted));
    return wanted.holds;
}

// Where the loop returns on every call in which the hole is smaller than the value, or if
// `inclusive`, no larger.
static Bdd returns_below(Merger *merger, Formals *loop, size_t hole, const Expression *value,
                         bool inclusive) {
    GuardedCases cases = expression_cases(merger, value);
    Bdd some = merger->no;
    for (size_t i = 0; i < cases.count; i++) {
        const Expression *root = cases.items[i].value;
        if (root->kind != EXPRESSION_UNKNOWN || (inclusive && !root->whole)) {
            continue;
        }
        Bdd within = cases.items[i].guard;
        for (; root->whole; root = root->whole) {
            within = condition_and(merger, within, root->within);
        }
        if (root->formals) {
            Bdd holds = hypothesis(merger, root->formals,
                                   (InductionHypothesis){loop, hole, .parameter = root});
            some = condition_or(merger, some, condition_and(merger, within, holds));
        }
    }
    return some;
}

// Where low <= middle, and middle has that relation to high.
static Bdd are_in_order(Merger *merger, const Expression *low, const Expression *middle,
                        Operator op, const Expression *high) {
    Bdd first = numbers_compare(merger, OPERATOR_LESS_EQUAL, low, middle);
    return condition_and(merger, first, numbers_compare(merger, op, middle, high));
}

// For a parameter that is an integer or a byte string: where the value is a lesser integer than one
// that is not negative, or a shorter string.
static Bdd is_smaller(Merger *merger, const Expression *value, const Expression *parameter) {
    if (parameter->kind != EXPRESSION_NUMBER) {
        value = bytes_length(merger, value);
        parameter = bytes_length(merger, parameter);
    }
    const Expression *zero = expression_constant(merger, (Constant){0});
    return value && parameter ? are_in_order(merger, zero, parameter, OPERATOR_GREATER, value)
                              : merger->no;
}

// Guesses where a counter stops, from the first comparison of it on the path. It may be NULL.
static const Expression *limit_of(Merger *merger, const Formals *loop, const Expression *counter) {
    Algebra *algebra = &merger->algebra;
    const PathCondition *path = &merger->path;
    // Inside an inner loop, the path is about that loop's parameters.
    for (size_t i = path->first_literal; merger->formals == loop && i < path->literals.count; i++) {
        const Polynomial *comparison = path->literals.items[i].proposition->comparison;
        const Factor *test = comparison ? polynomial_sole_factor(comparison) : NULL;
        for (int rises = 0; test && rises < 2; rises++) {
            const Polynomial *gap =
                polynomial_apply(algebra, OPERATOR_SUBTRACT, test->left, test->right);
            const Polynomial *limit = polynomial_apply(
                algebra, rises ? OPERATOR_SUBTRACT : OPERATOR_ADD, counter->polynomial, gap);
            const Polynomial *beyond =
                polynomial_small(algebra, rises && test->op != OPERATOR_EQUAL);
            const Expression *guess =
                expression_number(merger, polynomial_apply(algebra, OPERATOR_ADD, limit, beyond));
            if (!formals_among(loop, guess->dependence)) {
                return guess;
            }
        }
    }
    return NULL;
}

static Bdd scalar_returns(Merger *merger, Formals *loop, size_t hole, const Expression *value) {
    const Expression *parameter = loop->parameters->parts[hole];
    bool is_bytes = parameter->kind == EXPRESSION_OPAQUE &&
                    parameter->alternative->kind == ELEMENT_ATOM &&
                    parameter->alternative->atom_kind == CONSTANT_BYTES;
    if (!is_bytes && parameter->kind != EXPRESSION_NUMBER) {
        return merger->no;
    }
    InductionHypothesis wanted = {loop, hole, .parameter = parameter};
    Bdd falls = is_smaller(merger, value, parameter);
    falls = condition_and(merger, falls, hypothesis(merger, loop, wanted));
    wanted.limit = is_bytes ? NULL : limit_of(merger, loop, parameter);
    if (!wanted.limit) {
        return falls;
    }
    Bdd rises = numbers_compare(merger, OPERATOR_LESS, parameter, value);
    rises = condition_and(merger, rises,
                          numbers_compare(merger, OPERATOR_LESS_EQUAL, value, wanted.limit));
    return condition_or(merger, falls,
                        condition_and(merger, rises, hypothesis(merger, loop, wanted)));
}

Bdd termination_assume(Merger *merger, Formals *formals, const Expression *holes) {
    Bdd some = merger->no;
    for (size_t i = 0; i < holes->count; i++) {
        some = condition_or(merger, some, returns_below(merger, formals, i, holes->parts[i], true));
        if (merger->is_thorough) {
            some = condition_or(merger, some, scalar_returns(merger, formals, i, holes->parts[i]));
        }
    }
    return some;
}

static BddElimination grant(const BddVariable *variable, const void *granted) {
    return variable == granted ? BDD_SET : BDD_KEEP;
}

static Bdd given(Merger *merger, const InductionHypothesis *granted, Bdd condition) {
    return bdd_eliminate(&merger->bdds, condition, grant, granted->holds->variable);
}

// By induction on that hole. Its parameter then is never larger than what the call starts with, so
// a hypothesis about that start holds of the parameter too.
static Bdd returns_by_induction(Merger *merger, const Loop *loop, size_t hole,
                                const Expression *start) {
    const Formals *formals = loop->formals;
    Bdd returns = loop->body.guard;
    for (size_t i = 0; i < formals->hypotheses.count; i++) {
        const InductionHypothesis *next = formals->hypotheses.items[i];
        if (next->parameter != formals->parameters->parts[hole] || next->limit) {
            continue;
        }
        Bdd earned = merger->no;
        if (next->loop == formals) {
            earned = next->hole == hole ? merger->yes : merger->no;
        } else if (next->loop->is_open) {
            earned = returns_below(merger, next->loop, next->hole, start, false);
        }
        returns = bdd_if(&merger->bdds, earned, given(merger, next, returns), returns);
    }
    return condition_for_all(merger, formals, returns);
}

// By induction on the distance to the limit, for a counter between its start and the limit.
static Bdd returns_by_counting(Merger *merger, const Loop *loop, const InductionHypothesis *rising,
                               const Expression *start) {
    if (formals_among(loop->formals, start->dependence)) {
        return merger->no;
    }
    Bdd is_between =
        are_in_order(merger, start, rising->parameter, OPERATOR_LESS_EQUAL, rising->limit);
    Bdd step = condition_implies(merger, is_between, given(merger, rising, loop->body.guard));
    Bdd starts = numbers_compare(merger, OPERATOR_LESS_EQUAL, start, rising->limit);
    starts = arithmetic_proves(merger, starts) ? merger->yes : starts;
    return condition_and(merger, starts, condition_for_all(merger, loop->formals, step));
}

Bdd termination_prove(Merger *merger, const Loop *loop, const Expression *holes) {
    Bdd some = merger->no;
    for (size_t i = 0; i < holes->count && some != merger->yes; i++) {
        some = condition_or(merger, some, returns_by_induction(merger, loop, i, holes->parts[i]));
    }
    for (size_t i = 0; i < loop->formals->hypotheses.count && some != merger->yes; i++) {
        const InductionHypothesis *next = loop->formals->hypotheses.items[i];
        if (next->limit) {
            some = condition_or(merger, some,
                                returns_by_counting(merger, loop, next, holes->parts[next->hole]));
        }
    }
    return some;
}
