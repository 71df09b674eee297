#include "fuzz/campaign/examine.h"

#include "core/scope.h"
#include "frontend/lam/print.h"
#include "frontend/read.h"
#include "fuzz/campaign/differential.h"
#include "fuzz/generate/edit.h"
#include "support/clock.h"
#include "validate/report.h"

ValidateOptions brief_validation(ValidateOptions options) {
    options.steps = 200000;
    options.timeout = 5;
    return options;
}

static bool is_interrupted(const Subject *subject) {
    return subject->validation.interrupt && *subject->validation.interrupt;
}

bool subject_must_stop(const Subject *subject) {
    return is_interrupted(subject) ||
           (subject->deadline > 0 && clock_seconds() > subject->deadline);
}

static void count(const Subject *subject, bool changed, Verdict verdict) {
    if (subject->tally) {
        subject->tally->programs++;
        subject->tally->changed += changed;
        subject->tally->verdicts[verdict] += changed;
    }
}

// Fills in the finding if the meanings differ.
static Verdict compare(Arena *arena, const Subject *subject, const Term *input, const Term *output,
                       Stages stages, Finding *finding) {
    if (term_equal(input, output)) {
        count(subject, false, VERDICT_PROVED);
        return VERDICT_PROVED;
    }
    ValidateOptions options = subject->validation;
    options.language = subject->dialect->language;
    options.stages = stages;
    Comparison comparison = validate(arena, input, output, options);
    count(subject, true, comparison.verdict);
    if (comparison.verdict == VERDICT_DIFFERENT) {
        Text report = {.arena = arena};
        report_print(&report, &comparison, (ReportOptions){.names = {"input", "output"}});
        finding->failure = FAILURE_DIFFERENT;
        finding->context = comparison.context;
        finding->report = text_string(&report);
    }
    return comparison.verdict;
}

// Our optimizer also promises to repeat no work, and to keep going wrong apart from looping.
static void run_both(Arena *arena, const Term *input, const Term *output, Finding *finding) {
    Random random = {input->size};
    Mismatch mismatch = differential_test(arena, &random, input, output);
    if (mismatch.kind != MISMATCH_NONE) {
        bool works_more = mismatch.kind == MISMATCH_MORE_WORK;
        finding->failure = works_more ? FAILURE_MORE_WORK : FAILURE_DIFFERENT;
        finding->context = term_string(arena, mismatch.context);
        finding->report = format_string(arena, "the output %s on the interpreter\n%s",
                                        works_more ? "does more arithmetic" : "behaves differently",
                                        mismatch_report(arena, &mismatch));
    }
}

Finding examine_ours(Arena *arena, const Subject *subject, const Term *input) {
    Finding finding = {0};
    Optimized optimized = optimize(arena, input, subject->optimizer);
    if (!optimized.term) {
        count(subject, false, VERDICT_UNKNOWN);
        return finding;
    }
    if (!is_as_closed(arena, optimized.term, input)) {
        finding.failure = FAILURE_NONSENSE;
        finding.report = "the output uses a variable outside its scope\n";
    } else {
        compare(arena, subject, input, optimized.term, optimized.stages, &finding);
    }
    if (!finding.failure && subject->dialect->language == &LANGUAGE_LAM) {
        run_both(arena, input, optimized.term, &finding);
    }
    finding.output = finding.failure ? term_text(arena, optimized.term) : NULL;
    return finding;
}

// Reads the output into `*output`, or else the call has failed.
static Finding call_pass(Arena *arena, Subject *subject, const char *program, const Term **output) {
    double limit = 0.3 + 4 * subject->slowest, start = clock_seconds();
    bool hasty = !subject->patient && subject->slowest > 0 && limit < subject->timeout;
    Finding finding = {.program = program};
    *output = subject->pass(arena, program, hasty ? limit : subject->timeout, &finding,
                            subject->pass_data);
    double seconds = clock_seconds() - start;
    if (finding.failure != FAILURE_HANG && seconds > subject->slowest) {
        subject->slowest = seconds;
    }
    return finding;
}

static Finding examine_outside(Arena *arena, Subject *subject, const char *program,
                               const Term *input) {
    const Term *output = NULL;
    Finding finding = call_pass(arena, subject, program, &output);
    if (output) {
        compare(arena, subject, input, output, (Stages){0}, &finding);
    } else {
        count(subject, false, VERDICT_UNKNOWN);
    }
    // What a pass does when it is interrupted is no failure.
    return is_interrupted(subject) ? (Finding){0} : finding;
}

Finding examine(Arena *arena, Subject *subject, const char *program) {
    const Term *input = read_text(arena, subject->dialect->language, program, NULL);
    Finding finding = subject->pass ? examine_outside(arena, subject, program, input)
                                    : examine_ours(arena, subject, input);
    finding.program = program;
    return finding;
}

typedef struct {
    Arena *arena;
    Subject *subject;
    Strings programs;
    FindingSink *sink;
    void *data;
    size_t failures;
} Batch;

static bool deliver(Batch *batch, const Finding *finding, size_t index) {
    batch->failures += finding->failure != FAILURE_NONE;
    return finding->failure && batch->sink(finding, index, batch->data);
}

static bool examine_alone(Batch *batch, size_t index) {
    Finding finding = examine(batch->arena, batch->subject, batch->programs.items[index]);
    return deliver(batch, &finding, index);
}

static bool seems_to_fail(const Batch *batch, size_t index, const Term *output) {
    const Subject *subject = batch->subject;
    Arena *scratch = arena_new();
    const Term *input =
        read_text(scratch, subject->dialect->language, batch->programs.items[index], NULL);
    Verdict verdict = compare(scratch, subject, input, output, (Stages){0}, &(Finding){0});
    arena_free(scratch);
    return verdict == VERDICT_DIFFERENT;
}

static bool examine_range(Batch *batch, size_t start, size_t length);

// If neither half fails, the bundle is itself the program that does.
static bool examine_halves(Batch *batch, size_t start, size_t length, const Finding *whole) {
    size_t half = length / 2, before = batch->failures;
    if (examine_range(batch, start, half)) {
        return true;
    }
    // With the first half cleared, a call on all of the second would tell nothing new.
    if (whole->failure && batch->failures == before && length - half > 1) {
        return examine_halves(batch, start + half, length - half, whole);
    }
    if (examine_range(batch, start + half, length - half)) {
        return true;
    }
    return batch->failures == before && !subject_must_stop(batch->subject) &&
           deliver(batch, whole, batch->programs.count);
}

static bool examine_range(Batch *batch, size_t start, size_t length) {
    Subject *subject = batch->subject;
    if (subject_must_stop(subject)) {
        return false;
    }
    if (length == 1) {
        return examine_alone(batch, start);
    }
    const char *bundle =
        subject->dialect->bundle(batch->arena, strings_part(batch->programs, start, length));
    const Term *all = NULL;
    Finding whole = subject->pass ? call_pass(batch->arena, subject, bundle, &all) : (Finding){0};
    if (!all) {
        return examine_halves(batch, start, length, &whole);
    }
    for (size_t i = 0; i < length && !subject_must_stop(subject); i++) {
        const Term *output = subject->dialect->select(batch->arena, all, i, length);
        if (seems_to_fail(batch, start + i, output) && examine_alone(batch, start + i)) {
            return true;
        }
    }
    return false;
}

bool examine_many(Arena *arena, Subject *subject, Strings programs, FindingSink *sink, void *data) {
    return examine_range(&(Batch){arena, subject, programs, sink, data, 0}, 0, programs.count);
}
