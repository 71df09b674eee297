// A recursive call returns if a new proposition says so, or if an induction hypothesis covers it. A
// loop surely returns where its body does, given its hypothesis and whatever else is true of the
// parameters and the recursive calls.
//
// A hypothesis also serves inside an inner loop. If that walks down a list that is a part of the
// outer loop's parameter, then the outer loop returns on each item of the list.
#include "validate/merging/loop.h"
#include "validate/merging/path.h"

// "The loop returns on every call in which that hole is smaller than this parameter."
struct InductionHypothesis {
    Formals *loop;
    size_t hole;
    const Expression *parameter; // of the loop, or of one inside it
    Bdd holds;
};

static Bdd hypothesis(Merger *merger, Formals *loop, size_t hole, const Expression *parameter) {
    Formals *owner = parameter->formals;
    for (size_t i = 0; i < owner->hypotheses.count; i++) {
        const InductionHypothesis *old = owner->hypotheses.items[i];
        if (old->loop == loop && old->hole == hole && old->parameter == parameter) {
            return old->holds;
        }
    }
    Bdd holds = condition_new(
        merger, formals_union(merger, formals_alone(merger, loop), parameter->dependence));
    condition_proposition(holds)->kind = PROPOSITION_HYPOTHESIS;
    InductionHypothesis made = {loop, hole, parameter, holds};
    PUSH(merger->arena, &owner->hypotheses, arena_copy(merger->arena, &made, 1, sizeof made));
    return holds;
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
            within = condition_and(merger, within, hypothesis(merger, loop, hole, root));
            some = condition_or(merger, some, within);
        }
    }
    return some;
}

Bdd termination_assume(Merger *merger, Formals *formals, const Expression *holes) {
    Bdd some = merger->no;
    for (size_t i = 0; i < holes->count; i++) {
        some = condition_or(merger, some, returns_below(merger, formals, i, holes->parts[i], true));
    }
    return some;
}

static BddElimination grant(const BddVariable *variable, const void *granted) {
    return variable == granted ? BDD_SET : BDD_KEEP;
}

// By induction on that hole. Its parameter then is never larger than what the call starts with, so
// a hypothesis about that start holds of the parameter too.
static Bdd returns_by_induction(Merger *merger, const Loop *loop, size_t hole,
                                const Expression *start) {
    const Formals *formals = loop->formals;
    Bdd returns = loop->body.guard;
    for (size_t i = 0; i < formals->hypotheses.count; i++) {
        const InductionHypothesis *next = formals->hypotheses.items[i];
        if (next->parameter != formals->parameters->parts[hole]) {
            continue;
        }
        Bdd earned = merger->no;
        if (next->loop == formals) {
            earned = next->hole == hole ? merger->yes : merger->no;
        } else if (next->loop->is_open) {
            earned = returns_below(merger, next->loop, next->hole, start, false);
        }
        Bdd granted = bdd_eliminate(&merger->bdds, returns, grant, next->holds->variable);
        returns = bdd_if(&merger->bdds, earned, granted, returns);
    }
    return condition_for_all(merger, formals, returns);
}

Bdd termination_prove(Merger *merger, const Loop *loop, const Expression *holes) {
    Bdd some = merger->no;
    for (size_t i = 0; i < holes->count && some != merger->yes; i++) {
        some = condition_or(merger, some, returns_by_induction(merger, loop, i, holes->parts[i]));
    }
    return some;
}
