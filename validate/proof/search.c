// The left runner leads. Both run until they stop, and the calls that they entered since their last
// choice are then the candidates to be treated as wholes. If no two of those can be matched, the
// search splits on the left's question, which unfolds them.
#include "validate/proof/search.h"

#include "core/guard.h"
#include "validate/proof/rules.h"

enum { FRAMES_TO_SEE = 24, FRAMES_TO_PAIR = 3, RECENT_OUTCOMES = 16, STEPS_PER_TURN = 10 };

// The outermost of the calls that a runner entered since its last choice.
typedef struct {
    size_t count;
    const Frame *items[FRAMES_TO_SEE];
    bool recursive[FRAMES_TO_SEE];
    const Frame *first_recursive;
} Entered;

// Recursion by self-application shows only as one code that is on the stack twice.
static void find_recursion(Entered *entered) {
    for (size_t i = entered->count; i-- > 0;) {
        const Code *code = call_code(entered->items[i]->call);
        entered->recursive[i] |= code->recursive;
        const Frame *outer = entered->items[i]->caller;
        for (size_t distance = 1; outer && distance <= FRAMES_TO_SEE; distance++) {
            if (call_code(outer->call) == code) {
                entered->recursive[i] = entered->recursive[distance <= i ? i - distance : i] = true;
                break;
            }
            outer = outer->caller;
        }
        entered->first_recursive =
            entered->recursive[i] ? entered->items[i] : entered->first_recursive;
    }
}

static Entered entered_calls(Prover *prover, const Runner *runner) {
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

static bool same_function(const Value *a, const Value *b) {
    return call_code(a) ? call_code(a) == call_code(b) : a->items[0] == b->items[0];
}

// An outcome of the left for this very call.
static const Outcome *earlier_outcome(Facts *facts, const Value *call) {
    const Outcome *found = map_get(&facts->left_outcomes, call);
    for (size_t i = 0; !found && i < facts->outcomes.count && i < RECENT_OUTCOMES; i++) {
        const Outcome *outcome = facts->outcomes.items[facts->outcomes.count - 1 - i];
        if (same_function(outcome->call, call) && facts_same(facts, outcome->call, call)) {
            found = outcome;
        }
    }
    return found;
}

static bool share_call(Prover *prover, Goal *goal, const Frame *frame) {
    const Outcome *outcome = earlier_outcome(prover->facts, runner_call(&goal->left, frame));
    return outcome && rule_share(prover, goal, frame, outcome);
}

static bool share_any_call(Prover *prover, Goal *goal) {
    if (!prover->facts->outcomes.count) {
        return false;
    }
    Entered entered = entered_calls(prover, &goal->left);
    for (size_t i = 0; i < entered.count; i++) {
        if (share_call(prover, goal, entered.items[i])) {
            return true;
        }
    }
    return goal->left.status == RUNNER_CALLS && share_call(prover, goal, NULL);
}

// With inconsistent tables the left may yet make the call again, and the right should wait for
// that.
static bool may_use(Prover *prover, const Goal *goal, const Outcome *outcome) {
    return outcome && (!prover->options.all_tables || runner_finished(&goal->left) ||
                       !map_get(&prover->facts->used, outcome));
}

static bool match_among(Prover *prover, Goal *goal, const Frame *frame, bool used, bool plainly) {
    Facts *facts = prover->facts;
    const Value *call = runner_call(&goal->right, frame);
    for (size_t i = used ? 0 : facts->first_unused; i < facts->outcomes.count; i++) {
        const Outcome *outcome = facts->outcomes.items[i];
        values_spend(&prover->values, 1);
        if ((map_get(&facts->used, outcome) != NULL) == used &&
            (!plainly || facts_same(facts, outcome->call, call)) &&
            !values_exhausted(&prover->values) && rule_match(prover, goal, frame, outcome)) {
            return true;
        }
    }
    return false;
}

static bool match_call(Prover *prover, Goal *goal, const Frame *frame, bool try_hard) {
    Facts *facts = prover->facts;
    const Value *call = runner_call(&goal->right, frame);
    if (prover->options.all_tables && match_among(prover, goal, frame, false, true)) {
        return true;
    }
    const Outcome *outcome = map_get(&facts->right_outcomes, call);
    outcome = outcome ? outcome : earlier_outcome(facts, call);
    if (may_use(prover, goal, outcome) && rule_match(prover, goal, frame, outcome)) {
        return true;
    }
    return try_hard &&
           (match_among(prover, goal, frame, false, false) ||
            (runner_finished(&goal->left) && match_among(prover, goal, frame, true, false)));
}

static bool match_any_call(Prover *prover, Goal *goal) {
    if (!prover->facts->outcomes.count) {
        return false;
    }
    Entered entered = entered_calls(prover, &goal->right);
    size_t tried = 0;
    for (size_t i = 0; i < entered.count; i++) {
        bool try_hard = entered.recursive[i] && tried++ < FRAMES_TO_PAIR;
        if (match_call(prover, goal, entered.items[i], try_hard)) {
            return true;
        }
    }
    return goal->right.status == RUNNER_CALLS && match_call(prover, goal, NULL, true);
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

// Whether the two runners seem to have stopped at the same point.
static bool in_step(Prover *prover, const Goal *goal) {
    const Runner *left = &goal->left, *right = &goal->right;
    if (left->status != right->status || left->status == RUNNER_PAUSED) {
        return left->status == right->status;
    }
    return left->status == RUNNER_CALLS
               ? same_function(left->value, right->value)
               : topic(prover, left->question) == topic(prover, right->question);
}

static bool has_partner(Prover *prover, const Frame *frame, const Entered *right, bool any) {
    size_t tried = 0;
    for (size_t i = 0; i < right->count && tried < FRAMES_TO_PAIR; i++) {
        if ((any || right->recursive[i]) && ++tried &&
            call_included(prover, frame->call, right->items[i]->call)) {
            return true;
        }
    }
    return false;
}

static bool has_twin(Prover *prover, const Frame *frame, const Entered *right) {
    for (size_t i = 0; i < right->count; i++) {
        const Value *call = right->items[i]->call;
        if (same_function(frame->call, call) && facts_same(prover->facts, frame->call, call)) {
            return call_included(prover, frame->call, call);
        }
    }
    return false;
}

// A call of the left that a call of the right includes, or NULL.
static const Frame *find_partners(Prover *prover, const Goal *goal, const Entered *left) {
    Entered right = entered_calls(prover, &goal->right);
    bool any = prover->strategy.modular && in_step(prover, goal);
    size_t tried = 0;
    for (size_t i = 0; i < left->count; i++) {
        bool wanted = any || left->recursive[i];
        if (wanted &&
            (has_twin(prover, left->items[i], &right) ||
             (tried++ < FRAMES_TO_PAIR && has_partner(prover, left->items[i], &right, any)))) {
            return left->items[i];
        }
    }
    return NULL;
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
    return runner->status == RUNNER_CALLS ? rule_name(prover, &goal, NULL)
                                          : rule_split(prover, &goal, runner->question);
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
        Mark mark = facts_mark(prover->facts);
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
    Entered entered = entered_calls(prover, &goal->left);
    const Frame *recursive = entered.first_recursive;
    const Frame *matched = find_partners(prover, goal, &entered);
    if (matched) {
        return name_or_go_on(prover, *goal, matched, recursive, true);
    }
    bool paused = goal->left.status == RUNNER_PAUSED;
    if (!paused && may_resume(prover, &goal->right)) {
        return go_on(prover, *goal, &goal->right, false);
    }
    if (!recursive) {
        return go_on(prover, *goal, &goal->left, false);
    }
    if ((paused || runner_finished(&goal->right)) && rule_endless(prover, recursive)) {
        return true;
    }
    // A right that is elsewhere may make the call later. One in step has probably unfolded it.
    bool name_first = !paused && !in_step(prover, goal) && goal->right.status != RUNNER_ENDLESS;
    return name_or_go_on(prover, *goal, recursive, true, name_first);
}

// The left has finished, and no outcome of its calls is of use to the right.
static bool advance_right(Prover *prover, const Goal *goal) {
    const Runner *right = &goal->right;
    if (runner_finished(right) || right->status == RUNNER_CALLS) {
        return rule_finish(prover, goal) || rule_absurd(prover);
    }
    bool recursive =
        right->status == RUNNER_BRANCHES && entered_calls(prover, right).first_recursive;
    return go_on(prover, *goal, right, recursive);
}

bool search_goal(Prover *prover, Goal goal) {
    guard_check_stack();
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
    } while (share_any_call(prover, &goal) || match_any_call(prover, &goal));
    return runner_finished(&goal.left) ? advance_right(prover, &goal) : advance_left(prover, &goal);
}
