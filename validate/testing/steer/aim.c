// Picks the comparisons to steer, and tries the ways to steer them from the cheapest up.
#include "validate/testing/schedule.h"
#include "validate/testing/steer/steer.h"

enum {
    ROUND_FOR_Z3 = 900000,
    MOST_HARD_QUERIES = 12,
    STEPS_PER_ATTEMPT = 100,
    SCANS_PER_ROUND = 12,
    LONGEST_SCAN = 600000,
    RETRIES_PER_ROUND = 16,
    LAST_CHECKS = 4
};

// The changes are for the literals of `context`, and are made to a copy, which is returned.
static TestCode *with_changes(Schedule *schedule, TestCode *context, LiteralChanges changes) {
    TestCode *copy = tester_copy(schedule->tester, context);
    for (size_t i = 0; i < changes.count; i++) {
        TestCode *literal = changes.items[i].literal->copy;
        test_code_make_constant(schedule->drawer->arena, literal, changes.items[i].value);
        // The value may belong to the last test.
        test_code_replace(literal, tester_copy(schedule->tester, literal));
        if (changes.items[i].value.atom) {
            drawer_learn(schedule->drawer, literal->filled_by, changes.items[i].value);
        }
    }
    return copy;
}

static LiteralChanges solve(Schedule *schedule, const LoggedComparison *log, size_t index,
                            Relation relation) {
    const Solver *solver = schedule->tester->problem->solver;
    uint64_t before = solver_use(solver).hard_queries;
    bool may_use_z3 = !schedule->is_brief && schedule->round >= ROUND_FOR_Z3 &&
                      schedule->hard_queries < MOST_HARD_QUERIES;
    LiteralChanges changes = steer_by_solving(schedule->tester, log, index, relation, may_use_z3);
    schedule->hard_queries += solver_use(solver).hard_queries - before;
    return changes;
}

// Most scans of a large program ask for what cannot be, so their share falls as the rounds grow.
static LiteralChanges scan(Schedule *schedule, const LoggedComparison *log, size_t index,
                           Relation relation) {
    Tester *tester = schedule->tester;
    if (schedule->is_brief || relation != LEVEL ||
        schedule->scanning_steps >
            smaller(schedule->round / 4, 2 * LONGEST_SCAN + schedule->round / 64)) {
        return (LiteralChanges){0};
    }
    uint64_t before = tester->steps;
    LiteralChanges changes = steer_by_scanning(
        tester, log, index, relation, smaller(schedule->round / SCANS_PER_ROUND, LONGEST_SCAN));
    schedule->scanning_steps += tester->steps - before;
    return changes;
}

// A run may stall because the new integer is the length of a loop, so it then gets more fuel.
static TestOutcome test_patiently(Schedule *schedule, TestCode *context, uint64_t fuel) {
    TestOutcome outcome = corpus_test(&schedule->corpus, context, fuel).outcome;
    uint64_t before = schedule->tester->steps;
    uint64_t more = smaller(schedule->round / RETRIES_PER_ROUND, MOST_FUEL);
    if (outcome == OUTCOME_STALLED && more > 2 * fuel &&
        schedule->retrying_steps < schedule->round / 8) {
        outcome = corpus_test(&schedule->corpus, context, more).outcome;
        schedule->retrying_steps += schedule->tester->steps - before;
    }
    return outcome;
}

// A difference often shows only if the input is accepted, so this mends the last test's input,
// which was rejected. It gives up if that takes `*hits` to 0.
static void repair(Schedule *schedule, TestCode *context, uint64_t fuel, const uint32_t *hits) {
    for (int i = 0; i < MOST_REPAIRS && *hits && !schedule_is_over(schedule); i++) {
        context = steer_once(schedule, context, OUTCOME_REJECTED);
        if (!context || corpus_test(&schedule->corpus, context, fuel).outcome != OUTCOME_REJECTED) {
            return;
        }
    }
}

// Returns whether the input has the feature.
static bool reaches(Schedule *schedule, const KeptInput *origin, TestCode *context,
                    uint32_t feature) {
    const uint32_t *hits = &schedule->tester->coverage.hits[(uint16_t)feature];
    uint64_t fuel = schedule_fuel(schedule, origin);
    TestOutcome outcome = test_patiently(schedule, context, fuel);
    bool is_reached = *hits;
    if (origin->outcome == OUTCOME_ACCEPTED && outcome == OUTCOME_REJECTED) {
        repair(schedule, context, fuel, hits);
    }
    return is_reached;
}

// Tests the input with one comparison steered. Each way is tried only if those before it miss.
static void aim(Schedule *schedule, const KeptInput *origin, TestCode *context,
                const LoggedComparison *log, size_t index, Relation relation) {
    for (int way = 0; way < 3 && !schedule_is_over(schedule); way++) {
        LiteralChanges changes = way == 0
                                     ? steer_by_inverting(schedule->drawer, &log[index], relation)
                                 : way == 1 ? scan(schedule, log, index, relation)
                                            : solve(schedule, log, index, relation);
        schedule->tester->steps += STEPS_PER_ATTEMPT;
        if (changes.count > 0 && reaches(schedule, origin, with_changes(schedule, context, changes),
                                         log[index].place + relation)) {
            return;
        }
    }
}

// The last comparisons come first.
void steer_all(Schedule *schedule, KeptInput *kept) {
    Tester *tester = schedule->tester;
    TestCode *context = tester_copy(tester, kept->context);
    tester_run(tester, context, schedule_fuel(schedule, kept));
    coverage_mark_repeats(&tester->coverage);
    size_t count = tester->coverage.log_count;
    const LoggedComparison *log =
        arena_copy(schedule->drawer->arena, tester->coverage.log, count, sizeof *log);
    tester_release(tester, schedule->drawer->arena);
    if (kept->outcome == OUTCOME_REJECTED && kept->has_feature) {
        repair(schedule, context, schedule_fuel(schedule, kept), &(uint32_t){1});
    }
    for (size_t i = count; i-- > 0 && !schedule_is_over(schedule);) {
        for (Relation relation = FAR_BELOW; relation < RELATION_COUNT; relation++) {
            if (steer_may_aim(&log[i], relation) &&
                schedule_may_aim(schedule, log[i].place + relation, kept->outcome)) {
                aim(schedule, kept, context, log, i, relation);
            }
        }
    }
}

static LiteralChanges turn_comparison(Schedule *schedule, const LoggedComparison *comparison) {
    LiteralChanges changes = {0};
    for (int i = 0; i < RELATION_COUNT && changes.count == 0; i++) {
        Relation relation = i == 1 ? LEVEL : (Relation)draw_below(schedule->drawer, RELATION_COUNT);
        if (steer_may_aim(comparison, relation)) {
            changes = steer_by_inverting(schedule->drawer, comparison, relation);
        }
    }
    return changes;
}

// The comparison is drawn at random. If the input was rejected, it is likely to be the last that
// can be steered, so that a few such changes mend an input that a mutation has broken.
TestCode *steer_once(Schedule *schedule, TestCode *context, TestOutcome outcome) {
    const Coverage *coverage = &schedule->tester->coverage;
    bool repairs = outcome == OUTCOME_REJECTED && draw_below(schedule->drawer, 8);
    // The two programs may have rejected it for different reasons.
    size_t count =
        repairs && draw_below(schedule->drawer, 2) ? coverage->left_log_count : coverage->log_count;
    size_t first =
        repairs ? draw_below(schedule->drawer, 4) / 3 : draw_below(schedule->drawer, count + 1);
    for (size_t back = first; back < count && back <= first + (repairs ? LAST_CHECKS : 0); back++) {
        LiteralChanges changes = turn_comparison(schedule, &coverage->log[count - 1 - back]);
        if (changes.count > 0) {
            return with_changes(schedule, context, changes);
        }
    }
    return NULL;
}
