// elam validate: optimizes programs, and compares each with its result.
//
// Files are judged in parallel. Each leaves only its finished text, so memory holds no more
// programs than there are threads.
#include <stdlib.h>
#include <string.h>

#include "cli/comparing.h"
#include "cli/corpus.h"
#include "cli/optimizing.h"
#include "cli/pass.h"
#include "cli/reports/reports.h"
#include "cli/system/console.h"
#include "cli/system/jobs.h"
#include "cli/system/output.h"
#include "cli/trial.h"
#include "support/clock.h"

static const Option JUNIT = {
    .name = "--junit",
    .kind = OPTION_PATH,
    .value = "FILE",
    .help = "also write the results as JUnit XML",
};

static const Option ANNOTATE = {
    .name = "--annotate",
    .kind = OPTION_CHOICE,
    .value = "none|github",
    .help = "also print annotations; the default is github under GitHub Actions",
};

// What one file adds to the output. Its strings are for free().
typedef struct {
    ResultKind kind;
    ExitStatus status;
    char *results, *messages, *xml;
    JunitKind junit_kind;
} Record;

typedef struct {
    const Invocation *invocation;
    ValidateOptions options;
    bool json, annotate;
    Corpus corpus;
    Record *records;
    size_t counts[RESULT_COUNT];
    ExitStatus status;
} Batch;

static bool on_github(void) {
    const char *value = getenv("GITHUB_ACTIONS");
    return value && strcmp(value, "true") == 0;
}

static void keep(char **place, const char *string) {
    free(*place); // set already if an earlier attempt ran out of memory
    *place = NULL;
    size_t size = strlen(string) + 1;
    *place = memcpy(guard_allocate(size), string, size);
}

static void add_plain(const Batch *batch, const PairResult *result, Text *text, FILE *stream) {
    Text plain = {.arena = text->arena};
    plain_print(&plain, result, console_has_colour(stream));
    bool watched = batch->annotate || on_github();
    text_add(text, watched ? github_disarm(text->arena, plain.bytes) : plain.bytes);
}

static void fill_record(Arena *arena, const Batch *batch, const PairResult *result,
                        Record *record) {
    Text results = {.arena = arena}, messages = {.arena = arena};
    if (batch->json) {
        json_print(&results, result);
    }
    if (result->kind == RESULT_BAD_INPUT || (batch->json && result_is_error(result))) {
        add_plain(batch, result, &messages, stderr);
    } else if (!batch->json) {
        add_plain(batch, result, &results, stdout);
    }
    if (batch->annotate) {
        github_print(batch->json ? &messages : &results, result);
    }
    JunitCase junit = junit_case(arena, result);

    record->kind = result->kind;
    record->status = result_status(result);
    record->junit_kind = junit.kind;
    keep(&record->results, text_string(&results));
    keep(&record->messages, text_string(&messages));
    keep(&record->xml, junit.xml);
}

typedef struct {
    const Batch *batch;
    size_t index;
    double start;
    GuardStatus earlier; // how the first attempt ended
} Attempt;

static void attempt_file(void *data) {
    const Attempt *attempt = data;
    const Batch *batch = attempt->batch;
    const char *path = batch->corpus.items[attempt->index];
    Arena *arena = arena_new();
    PairResult result = {
        .left = path,
        .right = format_string(arena, "%s (optimized)", path),
        .proof_required = option_given(batch->invocation, &REQUIRE_PROOF_OPTION),
    };
    if (attempt->earlier == GUARD_FINISHED) {
        trial_run(arena, batch->invocation, batch->options, &result);
    } else {
        result_set_unknown(&result, guard_status_text(attempt->earlier));
    }
    result.seconds = clock_seconds() - attempt->start;
    fill_record(arena, batch, &result, &batch->records[attempt->index]);
    arena_free(arena);
}

// A file that exhausts memory is `unknown`, and the rest go on.
static void check_file(void *batch, size_t index) {
    Attempt attempt = {batch, index, clock_seconds(), GUARD_FINISHED};
    attempt.earlier = guard_run(attempt_file, &attempt);
    if (attempt.earlier != GUARD_FINISHED) {
        attempt_file(&attempt);
    }
}

static void print_record(void *data, size_t index) {
    Batch *batch = data;
    const Record *record = &batch->records[index];
    batch->counts[record->kind]++;
    batch->status = status_worse(batch->status, record->status);
    print_result("%s", record->results);
    print_message("%s", record->messages);
}

static void print_totals(const Batch *batch) {
    Text totals = {.arena = batch->invocation->arena};
    plain_print_totals(&totals, batch->counts);
    (batch->json ? print_message : print_result)("%s", text_string(&totals));
}

static bool write_junit(const Batch *batch, Output *output, double seconds) {
    Text xml = {.arena = batch->invocation->arena};
    JunitCase *cases = NEW_ARRAY(xml.arena, JunitCase, batch->corpus.count);
    for (size_t i = 0; i < batch->corpus.count; i++) {
        cases[i] = (JunitCase){batch->records[i].junit_kind, batch->records[i].xml};
    }
    junit_print(&xml, batch->corpus.count, cases, seconds);
    return output_commit_text(output, &xml);
}

static void free_records(const Batch *batch) {
    for (size_t i = 0; i < batch->corpus.count; i++) {
        free(batch->records[i].results);
        free(batch->records[i].messages);
        free(batch->records[i].xml);
    }
}

static ExitStatus run(const Invocation *invocation) {
    Arena *arena = invocation->arena;
    Batch batch = {.invocation = invocation,
                   .json = option_given(invocation, &JSON_OPTION),
                   .annotate = option_choice(invocation, &ANNOTATE, on_github())};
    const char *junit_path = option_text(invocation, &JUNIT);
    Output junit;
    if (!comparison_options(invocation, &batch.options) ||
        !corpus_gather(invocation, &batch.corpus) ||
        (junit_path && !output_begin(arena, junit_path, &junit))) {
        return STATUS_BAD_INPUT;
    }

    double start = clock_seconds();
    batch.records = NEW_ARRAY(arena, Record, batch.corpus.count);
    Jobs jobs = {batch.corpus.count, &batch, check_file, print_record, "validating"};
    jobs_run(arena, &jobs, jobs_wanted(invocation));
    print_totals(&batch);
    if (junit_path && !write_junit(&batch, &junit, clock_seconds() - start)) {
        batch.status = STATUS_BAD_INPUT;
    }
    free_records(&batch);
    return batch.status;
}

const Command VALIDATE_COMMAND = {
    .name = "validate",
    .operands = "PATH...",
    .least_operands = 1,
    .most_operands = ANY_NUMBER,
    .summary = "optimize programs, and compare each with its result",
    .description =
        "Optimizes each program and compares the input with the output, as 'elam equiv' does. "
        "Folders are searched for .lam and Scheme files. The results come in a fixed order and end "
        "with a summary.\n"
        "With --pass, the optimizer is yours. If it crashes, hangs or prints nonsense, that file's "
        "verdict is 'error', and the rest go on. The exit status is the worst of the files': 2, "
        "then 1, then 3.",
    .example = "elam validate examples/ci/corpus\n"
               "elam validate corpus --pass ./my-optimizer --shard 1/4 --junit report.xml",
    .options = {&PASS_OPTION, OPTIMIZER_OPTIONS, COMPARISON_OPTIONS, &REQUIRE_PROOF_OPTION,
                &JSON_OPTION, &JUNIT, &ANNOTATE, &SHARD_OPTION, &JOBS_OPTION, INPUT_OPTIONS},
    .run = run,
};
