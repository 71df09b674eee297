// The left runner leads. Both run until they stop, and the calls that they entered since their last
// choice are then the candidates to be treated as wholes. If no two of those can be matched, the
// search splits on the left's question, which unfolds them.
#include "validate/proof/strategy.h"

#include "support/guard.h"
#include "validate/proof/frames.h"
#include "validate/proof/induction/tactics.h"
#include "validate/proof/rules.h"

enum { STEPS_PER_TURN = 10 };

// A call of the left that one of the right includes, or NULL.
static const Frame *pair_up(Prover *prover, Candidates left, Candidates right) {
    for (size_t i = 0; i < left.count; i++) {
        for (size_t j = 0; j < right.count; j++) {
            if (call_included(prover, left.items[i]->call, right.items[j]->call)) {
                return left.items[i];
            }
        }
    }
    return NULL;
}

static const Frame *find_twin(Prover *prover, const Entered *left, const Entered *right, bool any) {
    for (size_t i = 0; i < left->count; i++) {
        for (size_t j = 0; j < right->count && (any || left->recursive[i]); j++) {
            const Symbolic *call = left->items[i]->call, *other = right->items[j]->call;
            if (calls_same_function(call, other) && facts_same(prover->facts, call, other) &&
                call_included(prover, call, other)) {
                return left->items[i];
            }
        }
    }
    return NULL;
}

// A compiler that moves no test leaves each `if` with a counterpart, whatever else it has inlined.
static const Frame *pair_branches(Prover *prover, const Goal *goal, bool recursive) {
    const Frame *left = frame_of_branch(&goal->left), *right = frame_of_branch(&goal->right);
    if (!left || !right || !(recursive || frame_has_continuation(left))) {
        return NULL;
    }
    bool included = recursive ? call_included(prover, left->call, right->call)
                              : call_included_in_place(prover, left->call, right->call);
    return included ? left : NULL;
}

static const Frame *find_partners(Prover *prover, const Goal *goal, const Entered *left) {
    Entered right = frames_entered(prover, &goal->right);
    Wholes wholes = prover->strategy.wholes;
    wholes = wholes != WHOLE_NO_OTHERS && runners_in_step(prover, goal) ? wholes : WHOLE_NO_OTHERS;
    const Frame *found = find_twin(prover, left, &right, wholes != WHOLE_NO_OTHERS);
    if (!found && wholes == WHOLE_BRANCHES) {
        found = pair_branches(prover, goal, left->first_recursive && right.first_recursive);
    }
    if (!found) {
        bool recursive_only = wholes != WHOLE_OUTERMOST;
        found = pair_up(prover, frames_outermost(left, recursive_only),
                        frames_outermost(&right, recursive_only));
    }
    if (!found && wholes == WHOLE_JOINS && goal->left.status == RUNNER_BRANCHES) {
        found = pair_up(prover, frames_innermost(&goal->left, frame_is_join, 2),
                        frames_innermost(&goal->right, frame_is_join, 2));
    }
    // Two loops may test at different points, so that one is always past its test.
    if (!found && prover->strategy.thorough && (left->first_recursive || right.first_recursive)) {
        found = pair_up(prover, frames_innermost(&goal->left, frame_is_recursive, 2),
                        frames_innermost(&goal->right, frame_is_recursive, 2));
    }
    return found;
}

static bool may_resume(Prover *prover, const Runner *runner) {
    prover->chose |= runner->status == RUNNER_PAUSED;
    return runner->status == RUNNER_PAUSED && runner->slice < prover->strategy.patience;
}

// Takes a runner past the point where it stopped, and so further into the calls that it is in.
static bool go_on(Prover *prover, Goal goal, const Runner *runner, bool recursive) {
    prover->chose |= recursive;
    if (runner->status == RUNNER_PAUSED) {
        if (!may_resume(prover, runner)) {
            return rule_absurd(prover);
        }
        runner_resume(&goal.left);
        runner_resume(&goal.right);
        return search_goal(prover, goal);
    }
    if (recursive && goal.unfoldings-- == 0) {
        return rule_absurd(prover);
    }
    if (runner->status != RUNNER_CALLS) {
        return rule_split(prover, &goal, runner->question);
    }
    if (prover->options.wrong && goal.right.status == RUNNER_CALLS) {
        call_included(prover, goal.left.value, goal.right.value); // once, not for each outcome
    }
    return rule_name(prover, &goal, NULL);
}

static bool name_call(Prover *prover, const Goal *goal, const Frame *frame) {
    prover->chose = true;
    if (prover->strategy.thorough && !map_get(&prover->facts->partners, frame->call)) {
        call_included(prover, frame->call, frame->call); // for its summary
    }
    return rule_name(prover, goal, frame);
}

// Treats the left's call as a whole, or goes on into it. The second choice costs a detour.
static bool name_or_go_on(Prover *prover, Goal goal, const Frame *frame, bool recursive,
                          bool name_first) {
    for (int choice = 0; choice < 2; choice++) {
        FactsMark mark = facts_mark(prover->facts);
        if (name_first == (choice == 0) ? name_call(prover, &goal, frame)
                                        : go_on(prover, goal, &goal.left, recursive)) {
            return true;
        }
        facts_undo(prover->facts, mark);
        if (goal.detours-- == 0) {
            break;
        }
    }
    return false;
}

static bool advance_left(Prover *prover, Goal *goal) {
    if (goal->left.status == RUNNER_REQUIRES) {
        return rule_split(prover, goal, goal->left.question);
    }
    Entered entered = frames_entered(prover, &goal->left);
    const Frame *recursive = entered.first_recursive;
    bool paused = goal->left.status == RUNNER_PAUSED;
    if (prover->strategy.wholes == WHOLE_BRANCHES && may_resume(prover, &goal->left)) {
        return go_on(prover, *goal, &goal->left, false);
    }
    if (recursive && (paused || runner_finished(&goal->right)) && rule_endless(prover, recursive)) {
        return true;
    }
    const Frame *matched = find_partners(prover, goal, &entered);
    if (matched) {
        return name_or_go_on(prover, *goal, matched, recursive, true);
    }
    bool right_lags = prover->strategy.wholes == WHOLE_BRANCHES &&
                      goal->left.status == RUNNER_CALLS && goal->right.status == RUNNER_BRANCHES;
    if (right_lags && !frames_entered(prover, &goal->right).first_recursive) {
        return go_on(prover, *goal, &goal->right, false);
    }
    if (!paused && may_resume(prover, &goal->right)) {
        return go_on(prover, *goal, &goal->right, false);
    }
    // A right that keeps in step without recursion has inlined the calls, and soon comes to an end.
    if (!recursive || (!paused && runners_in_step(prover, goal) &&
                       !frames_entered(prover, &goal->right).first_recursive)) {
        prover->chose |= recursive != NULL;
        return go_on(prover, *goal, &goal->left, false);
    }
    // A right that is elsewhere may make the call later. One in step has probably unfolded it.
    bool name_first = !paused && !runners_in_step(prover, goal) &&
                      goal->right.status != RUNNER_ENDLESS &&
                      prover->strategy.wholes != WHOLE_BRANCHES;
    return name_or_go_on(prover, *goal, recursive, true, name_first);
}

// The left has finished, and no outcome of its calls is of use to the right.
static bool advance_right(Prover *prover, const Goal *goal) {
    const Runner *right = &goal->right;
    if (runner_finished(right) || right->status == RUNNER_CALLS) {
        return rule_finish(prover, goal) || rule_absurd(prover);
    }
    bool recursive =
        right->status == RUNNER_BRANCHES && frames_entered(prover, right).first_recursive;
    return go_on(prover, *goal, right, recursive);
}

// Otherwise the solver hears of a case only when its proof has failed.
static bool deduce_answer(Prover *prover, const Runner *runner) {
    return prover->strategy.thorough && runner->status == RUNNER_BRANCHES &&
           facts_deduce(prover->facts, runner->question) &&
           facts_decide(prover->facts, runner->question) != TRUTH_UNKNOWN;
}

// An `if` with no counterpart, such as one whose result is not used, would double the cases.
static bool merge_branch(Prover *prover, const Goal *goal, Runner *runner) {
    const Frame *frame = frame_of_branch(runner);
    return prover->strategy.wholes == WHOLE_BRANCHES && frame && frame_has_continuation(frame) &&
           goal->left.status != RUNNER_REQUIRES && rule_merge(prover, runner, frame);
}

// The left takes its loops as wholes. Once it has finished, induction/ sees to the right.
static bool search_by_sequents(Prover *prover, Goal *goal) {
    if (runner_finished(&goal->left)) {
        return goal->right_call->count ? tactics_prove_goal(prover, goal) : rule_absurd(prover);
    }
    const Frame *loop = frames_outermost_loop(prover, &goal->left);
    if (loop && goal->left.status != RUNNER_REQUIRES) {
        return rule_name(prover, goal, loop);
    }
    return go_on(prover, *goal, &goal->left,
                 frames_entered(prover, &goal->left).first_recursive != NULL);
}

bool search_goal(Prover *prover, Goal goal) {
    guard_check_stack();
    // What the left learns next might send the right on into the call that it should match.
    reuse_partner(prover, &goal);
    do {
        values_spend(&prover->values, STEPS_PER_TURN);
        if (values_exhausted(&prover->values)) {
            return false;
        }
        rule_run(prover, &goal);
        if (goal.left.status == RUNNER_UNDEFINED || goal.right.status == RUNNER_UNDEFINED) {
            prover->met_undefined = true;
            return rule_absurd(prover);
        }
        if (goal.left.status == RUNNER_WRONG && rule_finish(prover, &goal)) {
            return true;
        }
        if (prover->strategy.by_sequents) {
            return (reuse_on_left(prover, &goal) ? search_goal(prover, goal)
                                                 : search_by_sequents(prover, &goal));
        }
    } while (reuse_on_left(prover, &goal) || reuse_on_right(prover, &goal) ||
             deduce_answer(prover, &goal.left) || deduce_answer(prover, &goal.right) ||
             merge_branch(prover, &goal, &goal.left) || merge_branch(prover, &goal, &goal.right));
    return runner_finished(&goal.left) ? advance_right(prover, &goal) : advance_left(prover, &goal);
}
