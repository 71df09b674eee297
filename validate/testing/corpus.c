#include "validate/testing/corpus.h"

#include "validate/testing/tester.h"

enum {
    PATIENCE_FACTOR = 16,
    MOST_PATIENCE = 1 << 19,
    FREE_REFUSALS = 4,
    MOST_STALLED = 64,
    LONG_BACKLOG = 48
};

#define CORPUS_BYTES ((size_t)1 << 27)

// The constants of an input that the programs accept are good guesses for others.
static void learn_constants(Tester *tester, TestCode *context) {
    TestCodes nodes = tester_list(tester, context);
    for (size_t i = 0; i < nodes.count; i++) {
        const TestCode *node = nodes.items[i];
        if (node->kind == TERM_ATOM && node->filled_by) {
            drawer_learn(&tester->grower.drawer, node->filled_by,
                         test_value_constant(&node->constant));
        }
    }
}

void corpus_keep(TestCorpus *corpus, TestCode *context, TestResult result, uint64_t fuel,
                 bool has_feature) {
    bool stalled = result.outcome == OUTCOME_STALLED;
    if (arena_bytes(corpus->arena) > CORPUS_BYTES ||
        (stalled && corpus->stalled.count >= MOST_STALLED)) {
        return;
    }
    KeptInput *kept = NEW(corpus->arena, KeptInput);
    *kept = (KeptInput){test_code_copy(corpus->arena, context), result.outcome,
                        stalled ? fuel : result.steps, has_feature, 0};
    PUSH(corpus->arena, stalled ? &corpus->stalled : &corpus->finished, kept);
    if (!stalled && (has_feature || corpus->unsteered.count < LONG_BACKLOG)) {
        PUSH(corpus->arena, &corpus->unsteered, kept);
    }
    if (result.outcome == OUTCOME_ACCEPTED) {
        learn_constants(corpus->tester, context);
    }
}

static bool is_power_of_two(uint64_t count) {
    return (count & (count - 1)) == 0;
}

// Checking is dear, so after a few findings that did not hold up, ever fewer are checked.
static void follow_up(TestCorpus *corpus, TestCode *context, TestFinding finding, uint64_t fuel) {
    Tester *tester = corpus->tester;
    if (finding == FINDING_ONE_STALLED && fuel < MOST_PATIENCE) {
        fuel = PATIENCE_FACTOR * fuel < MOST_PATIENCE ? PATIENCE_FACTOR * fuel : MOST_PATIENCE;
        finding = tester_run(tester, context, fuel).finding;
    }
    corpus->refusals += corpus->refusals >= FREE_REFUSALS;
    bool is_due = corpus->refusals < FREE_REFUSALS || is_power_of_two(corpus->refusals);
    if (finding != FINDING_NONE && (is_due || finding == FINDING_ONE_STALLED)) {
        OfferResult offer = shrink_and_offer(tester, context, fuel);
        corpus->is_refuted = tester->problem->result->context;
        corpus->refusals += finding == FINDING_DIFFERENCE && offer != OFFER_NOT_MADE;
    }
    coverage_start(&tester->coverage);
}

TestResult corpus_test(TestCorpus *corpus, TestCode *context, uint64_t fuel) {
    Tester *tester = corpus->tester;
    TestResult result = tester_run(tester, context, fuel);
    Novelty novelty = coverage_commit(&tester->coverage, result.outcome);
    corpus->tests++;
    corpus->stalls += result.outcome == OUTCOME_STALLED;
    corpus->features += novelty == NOVELTY_FEATURE;
    if (novelty != NOVELTY_NONE) {
        corpus_keep(corpus, context, result, fuel, novelty == NOVELTY_FEATURE);
    }
    if (result.finding == FINDING_DIFFERENCE ||
        (result.finding == FINDING_ONE_STALLED && corpus->follows_stalls &&
         (is_power_of_two(++corpus->one_sided) || novelty == NOVELTY_FEATURE))) {
        follow_up(corpus, context, result.finding, fuel);
    }
    return result;
}

// An input that is rejected says little about what comes after the rejection.
static uint64_t weight_of(const KeptInput *kept) {
    return (kept->spent + kept->steps) * (kept->outcome == OUTCOME_ACCEPTED ? 1 : 3) *
           (kept->has_feature ? 1 : 4);
}

KeptInput *corpus_draw(TestCorpus *corpus) {
    Drawer *drawer = &corpus->tester->grower.drawer;
    KeptInput *best = NULL;
    for (int i = 0; i < 4 && corpus->finished.count > 0; i++) {
        KeptInput *other = corpus->finished.items[draw_below(drawer, corpus->finished.count)];
        best = !best || weight_of(other) < weight_of(best) ? other : best;
    }
    return best;
}

KeptInput *corpus_take_stalled(TestCorpus *corpus, uint64_t limit) {
    KeptInput **least = NULL;
    for (size_t i = 0; i < corpus->stalled.count; i++) {
        KeptInput **other = &corpus->stalled.items[i];
        least = (*other)->steps < (least ? (*least)->steps : limit) ? other : least;
    }
    if (!least) {
        return NULL;
    }
    KeptInput *taken = *least;
    *least = POP(&corpus->stalled);
    return taken;
}
