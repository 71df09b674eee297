#include "validate/proof/frames.h"

#include "validate/proof/induction/sequent.h"

// Recursion by self-application shows only as one code that is on the stack twice. So does a chain
// of closures, as `compose` builds, but those shrink.
static bool reenters(const Frame *inner, const Frame *outer) {
    const Symbolic *call = inner->call, *earlier_call = outer->call;
    const Symbolic *function = call->items[0], *earlier = earlier_call->items[0];
    return function->code == earlier->code && !(function->ground && function->size < earlier->size);
}

static void find_recursion(Entered *entered) {
    for (size_t i = entered->count; i-- > 0;) {
        entered->recursive[i] |= frame_is_recursive(entered->items[i]);
        const Frame *outer = entered->items[i]->caller;
        for (size_t distance = 1; outer && distance <= FRAMES_TO_SEE; distance++) {
            if (reenters(entered->items[i], outer)) {
                entered->recursive[i] = entered->recursive[distance <= i ? i - distance : i] = true;
                break;
            }
            outer = outer->caller;
        }
        entered->first_recursive =
            entered->recursive[i] ? entered->items[i] : entered->first_recursive;
    }
}

Entered frames_entered(Prover *prover, const Runner *runner) {
    const Frame *ring[FRAMES_TO_SEE];
    size_t total = 0;
    for (const Frame *frame = runner->frame;
         !runner_finished(runner) && frame->caller && frame->began > runner->last_choice;
         frame = frame->caller) {
        ring[total++ % FRAMES_TO_SEE] = frame;
    }
    values_spend(&prover->values, total);
    Entered entered = {.count = total < FRAMES_TO_SEE ? total : FRAMES_TO_SEE};
    for (size_t i = 0; i < entered.count; i++) {
        entered.items[i] = ring[(total - 1 - i) % FRAMES_TO_SEE];
    }
    find_recursion(&entered);
    return entered;
}

Candidates frames_outermost(const Entered *entered, bool recursive_only) {
    Candidates candidates = {0};
    for (size_t i = 0; i < entered->count && candidates.count < FRAMES_TO_PAIR; i++) {
        if (entered->recursive[i] || !recursive_only) {
            candidates.items[candidates.count++] = entered->items[i];
        }
    }
    return candidates;
}

Candidates frames_innermost(const Runner *runner, bool (*test)(const Frame *), size_t count) {
    Candidates candidates = {0};
    const Frame *frame = runner_finished(runner) ? NULL : runner->frame;
    for (size_t i = 0; frame && frame->caller && i < FRAMES_TO_SEE; i++, frame = frame->caller) {
        if (candidates.count < count && test(frame)) {
            candidates.items[candidates.count++] = frame;
        }
    }
    return candidates;
}

const Frame *frames_outermost_loop(Prover *prover, const Runner *runner) {
    Entered entered = frames_entered(prover, runner);
    for (size_t i = 0; i < entered.count; i++) {
        if (call_is_loop(entered.items[i]->call)) {
            return entered.items[i];
        }
    }
    return NULL;
}

bool frame_is_join(const Frame *frame) {
    return frame->site[1].action != DO_RETURN || frame->site[1].first != frame->site->target;
}

bool frame_has_continuation(const Frame *frame) {
    for (size_t i = 0; frame->caller && i < FRAMES_TO_SEE && !frame_is_join(frame); i++) {
        frame = frame->caller;
    }
    return frame->caller;
}

const Frame *frame_of_branch(const Runner *runner) {
    const Frame *frame = runner->frame;
    bool is_branch = runner->status == RUNNER_BRANCHES && frame->caller && frame->code->thunk &&
                     frame->began > runner->last_choice;
    return is_branch ? frame : NULL;
}

bool frame_is_recursive(const Frame *frame) {
    return call_code(frame->call)->recursive;
}

const Frame *frame_of_call(Prover *prover, const Runner *runner, const Symbolic *call) {
    const Frame *frame = runner_finished(runner) ? NULL : runner->frame;
    for (; frame && frame->call != call; frame = frame->caller) {
        values_spend(&prover->values, 1);
    }
    return frame;
}

// What a question is about: a value, or the part of a comparison that is not constant.
static const void *topic(Prover *prover, Question question) {
    if (!question.condition) {
        return question.subject;
    }
    const Polynomial *truth = polynomial_truth(&prover->values.algebra, question.condition);
    const Factor *comparison =
        polynomial_sole_factor(knowledge_simplify(&prover->facts->knowledge, truth));
    return comparison ? comparison->left : NULL;
}

static bool same_answer(Prover *prover, Question a, Question b) {
    Algebra *algebra = &prover->values.algebra;
    if (!prover->strategy.thorough || !a.condition || !b.condition) {
        return false;
    }
    const Polynomial *agree =
        polynomial_apply(algebra, OPERATOR_EQUAL, polynomial_truth(algebra, a.condition),
                         polynomial_truth(algebra, b.condition));
    return facts_entail(prover->facts, agree) ||
           facts_entail_equal(prover->facts, agree, polynomial_small(algebra, 0));
}

bool runners_in_step(Prover *prover, const Goal *goal) {
    const Runner *left = &goal->left, *right = &goal->right;
    if (left->status != right->status || left->status == RUNNER_PAUSED) {
        return left->status == right->status;
    }
    return left->status == RUNNER_CALLS
               ? calls_same_function(left->value, right->value)
               : topic(prover, left->question) == topic(prover, right->question) ||
                     same_answer(prover, left->question, right->question);
}
