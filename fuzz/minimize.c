#include "fuzz/minimize.h"

#include <ctype.h>
#include <string.h>

#include "fuzz/reduce.h"

enum { BUNDLE_NODES = 600 };

static const char *skip_particulars(const char *text) {
    for (;;) {
        const char *close = *text == '\'' || *text == '"' ? strchr(text + 1, *text) : NULL;
        if (!close && !isdigit((unsigned char)*text)) {
            return text;
        }
        text = (close ? close : text) + 1;
    }
}

bool same_symptom(const char *a, const char *b) {
    if (!a || !b) {
        return a == b;
    }
    for (;; a++, b++) {
        a = skip_particulars(a);
        b = skip_particulars(b);
        if (*a != *b || *a == '\0') {
            return *a == *b;
        }
    }
}

static const char *copy(Arena *arena, const char *string) {
    return string ? arena_string(arena, string, strlen(string)) : NULL;
}

Finding finding_copy(Arena *arena, const Finding *finding) {
    return (Finding){finding->failure,
                     copy(arena, finding->program),
                     copy(arena, finding->output),
                     copy(arena, finding->context),
                     copy(arena, finding->report),
                     copy(arena, finding->symptom)};
}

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
    if (index == minimizer->count || finding->failure != best->failure ||
        !same_symptom(finding->symptom, best->symptom) || (best->context && !finding->context)) {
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

static Finding shrink_finding(Arena *arena, const Subject *subject, const Finding *finding,
                              size_t batch_nodes) {
    Subject uncounted = *subject;
    uncounted.tally = NULL;
    Minimizer minimizer = {arena, &uncounted, .best = *finding};
    reduce(arena, (Reducer){subject->dialect, judge, &minimizer, batch_nodes}, finding->program);
    return minimizer.best;
}

Finding minimize_roughly(Arena *arena, const Subject *subject, const Finding *finding) {
    // Each bundle that hangs would cost a wait.
    bool bundles = subject->pass && finding->failure != FAILURE_HANG;
    return shrink_finding(arena, subject, finding, bundles ? BUNDLE_NODES : 0);
}

Finding minimize_finely(Arena *arena, Subject *subject, const Finding *finding) {
    if (finding->failure != FAILURE_HANG) {
        return subject->pass ? shrink_finding(arena, subject, finding, 0) : *finding;
    }
    Subject patient = *subject;
    patient.patient = true;
    patient.tally = NULL;
    Finding confirmed = examine(arena, &patient, finding->program);
    subject->slowest = patient.slowest;
    return confirmed.failure == FAILURE_HANG ? confirmed : (Finding){0};
}

Finding minimize(Arena *arena, Subject *subject, const Finding *finding) {
    Finding rough = minimize_roughly(arena, subject, finding);
    Finding fine = minimize_finely(arena, subject, &rough);
    if (fine.failure || subject_must_stop(subject)) {
        return fine.failure ? fine : rough;
    }
    subject->patient = true;
    return minimize_roughly(arena, subject, finding);
}
