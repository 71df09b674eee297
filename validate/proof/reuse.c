#include "validate/proof/strategy.h"

#include "validate/proof/frames.h"
#include "validate/proof/rules.h"

enum { RECENT_OUTCOMES = 16 };

// An outcome of the left for this very call.
static const Outcome *earlier_outcome(Facts *facts, const Symbolic *call) {
    const Outcome *found = map_get(&facts->left_outcomes, call);
    for (size_t i = 0; !found && i < facts->outcomes.count && i < RECENT_OUTCOMES; i++) {
        const Outcome *outcome = facts->outcomes.items[facts->outcomes.count - 1 - i];
        if (calls_same_function(outcome->call, call) && facts_same(facts, outcome->call, call)) {
            found = outcome;
        }
    }
    return found;
}

// A round that pairs branches also pairs calls one to one, in order. That is all that a compiler
// needs if it moves no call, and it leaves the right no wrong outcome to pick.
static bool may_share(Prover *prover, const Symbolic *call) {
    return prover->strategy.wholes != WHOLE_BRANCHES && call_repeats(prover, call);
}

static bool share_call(Prover *prover, Goal *goal, const Frame *frame) {
    const Outcome *outcome = earlier_outcome(prover->facts, runner_call(&goal->left, frame));
    return outcome && may_share(prover, outcome->call) && rule_share(prover, goal, frame, outcome);
}

bool reuse_on_left(Prover *prover, Goal *goal) {
    if (!prover->facts->outcomes.count) {
        return false;
    }
    Entered entered = frames_entered(prover, &goal->left);
    for (size_t i = 0; i < entered.count; i++) {
        if (share_call(prover, goal, entered.items[i])) {
            return true;
        }
    }
    return goal->left.status == RUNNER_CALLS && share_call(prover, goal, NULL);
}

// If the left may yet make such a call again, the right should wait for the outcome of that.
static bool may_use_again(Prover *prover, const Goal *goal, const Outcome *outcome) {
    return runner_finished(&goal->left) ||
           (may_share(prover, outcome->call) && !runners_in_step(prover, goal));
}

typedef enum { AMONG_UNUSED_TWINS, AMONG_UNUSED, AMONG_ALL } Among;

// The latest outcome is the likeliest, unless the very same call has several.
static bool match_among(Prover *prover, Goal *goal, const Frame *frame, Among among) {
    bool all = among == AMONG_ALL, twins = among == AMONG_UNUSED_TWINS;
    Facts *facts = prover->facts;
    const Symbolic *call = runner_call(&goal->right, frame);
    size_t first = all ? 0 : goal->first_unused, end = facts->outcomes.count;
    for (size_t i = first; i < end && !values_exhausted(&prover->values); i++) {
        const Outcome *outcome = facts->outcomes.items[twins ? i : first + end - 1 - i];
        values_spend(&prover->values, 1);
        if ((all || !map_get(&facts->used, outcome)) &&
            (!twins || facts_same(facts, outcome->call, call)) &&
            rule_match(prover, goal, frame, outcome)) {
            return true;
        }
    }
    return false;
}

static bool match_call(Prover *prover, Goal *goal, const Frame *frame, bool try_hard) {
    Facts *facts = prover->facts;
    const Symbolic *call = runner_call(&goal->right, frame);
    bool in_order = prover->options.all_tables || prover->strategy.wholes == WHOLE_BRANCHES;
    if (in_order && match_among(prover, goal, frame, AMONG_UNUSED_TWINS)) {
        return true;
    }
    const Outcome *outcome = map_get(&facts->right_outcomes, call);
    outcome = outcome ? outcome : earlier_outcome(facts, call);
    bool used = outcome && map_get(&facts->used, outcome);
    prover->chose |= used;
    bool at_once = outcome && (!used || (!prover->strategy.thorough && may_share(prover, call)));
    return (at_once && rule_match(prover, goal, frame, outcome)) ||
           (try_hard && match_among(prover, goal, frame, AMONG_UNUSED)) ||
           (used && may_use_again(prover, goal, outcome) &&
            rule_match(prover, goal, frame, outcome)) ||
           (try_hard && runner_finished(&goal->left) &&
            match_among(prover, goal, frame, AMONG_ALL));
}

// A call that was paired up need not be one that was just entered.
bool reuse_partner(Prover *prover, Goal *goal) {
    const Facts *facts = prover->facts;
    if (!facts->outcomes.count) {
        return false;
    }
    const Outcome *latest = LAST(&facts->outcomes);
    const Symbolic *partner =
        map_get(&facts->used, latest) ? NULL : map_get(&facts->partners, latest->call);
    const Frame *frame = partner ? frame_of_call(prover, &goal->right, partner) : NULL;
    return frame && rule_match(prover, goal, frame, latest);
}

bool reuse_on_right(Prover *prover, Goal *goal) {
    const Facts *facts = prover->facts;
    if (!facts->outcomes.count) {
        return false;
    }
    while (goal->first_unused < facts->outcomes.count &&
           map_get(&facts->used, facts->outcomes.items[goal->first_unused])) {
        goal->first_unused++;
    }
    if (reuse_partner(prover, goal)) {
        return true;
    }
    Entered entered = frames_entered(prover, &goal->right);
    size_t tried = 0;
    for (size_t i = 0; i < entered.count; i++) {
        bool try_hard = entered.recursive[i] && tried++ < FRAMES_TO_PAIR;
        if (match_call(prover, goal, entered.items[i], try_hard)) {
            return true;
        }
    }
    return goal->right.status == RUNNER_CALLS && match_call(prover, goal, NULL, true);
}
