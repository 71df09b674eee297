#include "fuzz/campaign/campaign.h"

#include "fuzz/reduce/reduce.h"

enum { BUNDLE_NODES = 1500, WALKS = 64 };

typedef struct {
    Arena *arena;
    Subject *subject;
    Finding best;
    size_t count, first; // of the candidates in hand
} Minimizer;

// A difference that a context shows must not shrink into one that only the model sees.
static bool accept(const Finding *finding, size_t index, void *data) {
    Minimizer *minimizer = data;
    const Finding *best = &minimizer->best;
    if (index == minimizer->count || !findings_are_similar(finding, best) ||
        (best->context && !finding->context)) {
        return false;
    }
    minimizer->best = finding_copy(minimizer->arena, finding);
    minimizer->first = index;
    return true;
}

static size_t judge(Arena *scratch, Strings candidates, void *data) {
    Minimizer *minimizer = data;
    minimizer->count = candidates.count;
    if (examine_many(scratch, minimizer->subject, candidates, accept, minimizer)) {
        return minimizer->first;
    }
    return subject_must_stop(minimizer->subject) ? JUDGE_STOP : candidates.count;
}

static bool is_any(const Finding *finding, size_t index, void *data) {
    (void)finding, (void)index, (void)data;
    return true;
}

// A pass may do to a whole program what it does not do inside a bundle.
static bool fails_in_bundle(Minimizer *minimizer) {
    const char *twice[] = {minimizer->best.program, minimizer->best.program};
    return examine_many(minimizer->arena, minimizer->subject, (Strings){twice, 2, 2}, is_any, NULL);
}

static void shrink(Minimizer *minimizer, size_t batch_nodes) {
    bool is_cheap = batch_nodes > 0 || !minimizer->subject->pass;
    Reducer reducer = {minimizer->subject->dialect, judge, minimizer, batch_nodes,
                       .walks = is_cheap ? WALKS : 0};
    reduce(minimizer->arena, reducer, minimizer->best.program);
}

Finding minimize(Arena *arena, const Subject *subject, const Finding *finding) {
    Subject uncounted = *subject;
    uncounted.tally = NULL;
    Minimizer minimizer = {arena, &uncounted, .best = *finding};
    // Each bundle that hangs would cost a wait.
    bool bundles = subject->pass && finding->failure != FAILURE_HANG;
    if (bundles) {
        shrink(&minimizer, BUNDLE_NODES);
    }
    if (!bundles || !fails_in_bundle(&minimizer)) {
        shrink(&minimizer, 0);
    }
    return minimizer.best;
}

Finding confirm_hang(Arena *arena, Subject *subject, const Finding *finding) {
    if (finding->failure != FAILURE_HANG) {
        return *finding;
    }
    Subject patient = *subject;
    patient.patient = true;
    patient.tally = NULL;
    Finding confirmed = examine(arena, &patient, finding->program);
    subject->slowest = patient.slowest;
    return confirmed.failure == FAILURE_HANG ? confirmed : (Finding){0};
}
