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
    return outcome && (call_repeats(prover, outcome->call) || runner_finished(&goal->left) ||
                       !map_get(&prover->facts->used, outcome));
}

// The latest outcome is the likeliest, unless the very same call has several.
static bool match_among(Prover *prover, Goal *goal, const Frame *frame, bool all, bool plainly) {
    Facts *facts = prover->facts;
    const Value *call = runner_call(&goal->right, frame);
    size_t first = all ? 0 : goal->first_unused, end = facts->outcomes.count;
    for (size_t i = first; i < end && !values_exhausted(&prover->values); i++) {
        const Outcome *outcome = facts->outcomes.items[plainly ? i : first + end - 1 - i];
        values_spend(&prover->values, 1);
        if ((all || !map_get(&facts->used, outcome)) &&
            (!plainly || facts_same(facts, outcome->call, call)) &&
            rule_match(prover, goal, frame, outcome)) {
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

static const Frame *frame_of_call(Prover *prover, const Runner *runner, const Value *call) {
    const Frame *frame = runner_finished(runner) ? NULL : runner->frame;
    for (; frame && frame->call != call; frame = frame->caller) {
        values_spend(&prover->values, 1);
    }
    return frame;
}

static bool match_any_call(Prover *prover, Goal *goal) {
    const Facts *facts = prover->facts;
    if (!facts->outcomes.count) {
        return false;
    }
    while (goal->first_unused < facts->outcomes.count &&
           map_get(&facts->used, facts->outcomes.items[goal->first_unused])) {
        goal->first_unused++;
    }
    // A call that was paired up need not be one that was just entered.
    const Outcome *latest = LAST(&facts->outcomes);
    const Value *partner =
        map_get(&facts->used, latest) ? NULL : map_get(&facts->partners, latest->call);
    const Frame *frame = partner ? frame_of_call(prover, &goal->right, partner) : NULL;
    if (frame && rule_match(prover, goal, frame, latest)) {
        return true;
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

// Whether the two runners seem to have stopped at the same point.
static bool in_step(Prover *prover, const Goal *goal) {
    const Runner *left = &goal->left, *right = &goal->right;
    if (left->status != right->status || left->status == RUNNER_PAUSED) {
        return left->status == right->status;
    }
    return left->status == RUNNER_CALLS
               ? same_function(left->value, right->value)
               : topic(prover, left->question) == topic(prover, right->question) ||
                     same_answer(prover, left->question, right->question);
}

typedef struct {
    size_t count;
    const Frame *items[FRAMES_TO_PAIR];
} Candidates;

static Candidates outermost(const Entered *entered, bool recursive_only) {
    Candidates candidates = {0};
    for (size_t i = 0; i < entered->count && candidates.count < FRAMES_TO_PAIR; i++) {
        if (entered->recursive[i] || !recursive_only) {
            candidates.items[candidates.count++] = entered->items[i];
        }
    }
    return candidates;
}

static bool is_join(const Frame *frame) {
    return frame->site[1].action != DO_RETURN || frame->site[1].first != frame->site->target;
}

static bool is_recursive(const Frame *frame) {
    return call_code(frame->call)->recursive;
}

// The calls that a runner is in and that pass the test, whenever it entered them.
static Candidates innermost(const Runner *runner, bool (*test)(const Frame *), size_t count) {
    Candidates candidates = {0};
    const Frame *frame = runner_finished(runner) ? NULL : runner->frame;
    for (size_t i = 0; frame && frame->caller && i < FRAMES_TO_SEE; i++, frame = frame->caller) {
        if (candidates.count < count && test(frame)) {
            candidates.items[candidates.count++] = frame;
        }
    }
    return candidates;
}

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
            const Value *call = left->items[i]->call, *other = right->items[j]->call;
            if (same_function(call, other) && facts_same(prover->facts, call, other) &&
                call_included(prover, call, other)) {
                return left->items[i];
            }
        }
    }
    return NULL;
}

static const Frame *find_partners(Prover *prover, const Goal *goal, const Entered *left) {
    Entered right = entered_calls(prover, &goal->right);
    Wholes wholes = prover->strategy.wholes;
    wholes = wholes != WHOLE_NO_OTHERS && in_step(prover, goal) ? wholes : WHOLE_NO_OTHERS;
    const Frame *found = find_twin(prover, left, &right, wholes != WHOLE_NO_OTHERS);
    if (!found) {
        bool recursive_only = wholes != WHOLE_OUTERMOST;
        found = pair_up(prover, outermost(left, recursive_only), outermost(&right, recursive_only));
    }
    if (!found && wholes == WHOLE_JOINS && goal->left.status == RUNNER_BRANCHES) {
        found = pair_up(prover, innermost(&goal->left, is_join, 2),
                        innermost(&goal->right, is_join, 2));
    }
    // Two loops may test at different points, so that one is always past its test.
    if (!found && prover->strategy.thorough && (left->first_recursive || right.first_recursive)) {
        found = pair_up(prover, innermost(&goal->left, is_recursive, 2),
                        innermost(&goal->right, is_recursive, 2));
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
    bool paused = goal->left.status == RUNNER_PAUSED;
    if (recursive && (paused || runner_finished(&goal->right)) && rule_endless(prover, recursive)) {
        return true;
    }
    const Frame *matched = find_partners(prover, goal, &entered);
    if (matched) {
        return name_or_go_on(prover, *goal, matched, recursive, true);
    }
    if (!paused && may_resume(prover, &goal->right)) {
        return go_on(prover, *goal, &goal->right, false);
    }
    if (!recursive) {
        return go_on(prover, *goal, &goal->left, false);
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

// Otherwise the solver hears of a case only when its proof has failed.
static bool deduce_answer(Prover *prover, const Runner *runner) {
    return prover->strategy.thorough && runner->status == RUNNER_BRANCHES &&
           facts_deduce(prover->facts, runner->question) &&
           facts_decide(prover->facts, runner->question) != TRUTH_UNKNOWN;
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
    } while (share_any_call(prover, &goal) || match_any_call(prover, &goal) ||
             deduce_answer(prover, &goal.left) || deduce_answer(prover, &goal.right));
    return runner_finished(&goal.left) ? advance_right(prover, &goal) : advance_left(prover, &goal);
}
