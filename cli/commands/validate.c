// elam validate: compares programs with what an optimizer made of them.
//
// Files are checked in parallel. Each leaves only its finished text, so memory holds no more
// programs than there are threads.
#include <stdlib.h>
#include <string.h>

#include "cli/checking/comparing.h"
#include "cli/checking/corpus.h"
#include "cli/checking/pass.h"
#include "cli/checking/samples.h"
#include "cli/checking/trial.h"
#include "cli/optimizing.h"
#include "cli/reports/escape.h"
#include "cli/reports/reports.h"
#include "cli/system/console.h"
#include "cli/system/jobs.h"
#include "cli/system/output.h"
#include "support/clock.h"

static const Option JUNIT = {"--junit", OPTION_PATH, "FILE",
                             .help = "also write the results as JUnit XML"};

static const Option ANNOTATE = {
    "--annotate", OPTION_CHOICE, "none|github",
    .help = "also print annotations; the default is github under GitHub Actions"};

// What one item adds to the output. Its strings are for free().
typedef struct {
    ResultKind kind;
    ExitStatus status;
    bool is_unchanged;
    JunitKind junit_kind;
    char *results, *messages, *annotation, *xml, *html;
} Record;

// A report that goes to a file.
typedef struct {
    const char *path; // NULL if it was not asked for
    Output output;
} ReportFile;

typedef struct {
    const Invocation *invocation;
    ValidateOptions options;
    bool json, annotate;
    ReportFile junit, html;
    Corpus corpus;
    Record *records;
    size_t counts[RESULT_COUNT], unchanged;
    ExitStatus status;
} Batch;

static void keep(char **place, const char *string) {
    free(*place); // set already if an earlier attempt ran out of memory
    *place = NULL;
    size_t size = strlen(string) + 1;
    *place = memcpy(guard_allocate(size), string, size);
}

static void fill_record(Arena *arena, const Batch *batch, const PairResult *result,
                        Record *record) {
    Text results = {.arena = arena}, messages = {.arena = arena}, annotation = {.arena = arena};
    if (batch->json) {
        json_print(&results, result);
    }
    if (result->kind == RESULT_BAD_INPUT || (batch->json && result_is_error(result))) {
        plain_print(&messages, result, console_has_colour(stderr));
    } else if (!batch->json) {
        plain_print(&results, result, console_has_colour(stdout));
    }
    if (plain_warning(result)) {
        Diagnostic warning = {.severity = SEVERITY_WARNING,
                              .message = format_string(
                                  arena, "%s: %s", escape_string(arena, ESCAPE_LINE, result->left),
                                  plain_warning(result))};
        diagnostic_print(&messages, &warning, console_has_colour(stderr));
    }
    if (batch->annotate) {
        github_print(&annotation, result);
    }
    JunitCase junit = junit_case(arena, result);

    record->kind = result->kind;
    record->status = result_status(result);
    record->is_unchanged = result->is_unchanged;
    record->junit_kind = junit.kind;
    keep(&record->results, text_string(&results));
    keep(&record->messages, text_string(&messages));
    keep(&record->annotation, text_string(&annotation));
    keep(&record->xml, junit.xml);
    keep(&record->html, batch->html.path ? html_row(arena, result) : "");
}

typedef struct {
    const Batch *batch;
    size_t index;
    double start;
    GuardStatus earlier; // how the first attempt ended
} Attempt;

static void attempt_item(void *data) {
    const Attempt *attempt = data;
    const Batch *batch = attempt->batch;
    CorpusItem item = batch->corpus.items.items[attempt->index];
    Arena *arena = arena_new();
    PairResult result = trial_start(arena, batch->invocation, item);
    if (attempt->earlier == GUARD_FINISHED) {
        trial_run(arena, batch->invocation, item, batch->options, &result);
    } else {
        result_set_unknown(&result, guard_status_text(attempt->earlier));
    }
    result.seconds = clock_seconds() - attempt->start;
    fill_record(arena, batch, &result, &batch->records[attempt->index]);
    arena_free(arena);
}

// An item that exhausts memory is `unknown`, and the rest go on.
static void check_item(void *batch, size_t index) {
    Attempt attempt = {batch, index, clock_seconds(), GUARD_FINISHED};
    attempt.earlier = guard_run(attempt_item, &attempt);
    if (attempt.earlier != GUARD_FINISHED) {
        attempt_item(&attempt);
    }
}

// For many files: 2 outranks 1, and 1 outranks 3.
static ExitStatus status_worse(ExitStatus a, ExitStatus b) {
    static const int ranks[] = {
        [STATUS_OK] = 0,
        [STATUS_UNKNOWN] = 1,
        [STATUS_FAILED] = 2,
        [STATUS_BAD_INPUT] = 3,
    };
    return ranks[a] >= ranks[b] ? a : b;
}

static void print_record(void *data, size_t index) {
    Batch *batch = data;
    const Record *record = &batch->records[index];
    batch->counts[record->kind]++;
    batch->unchanged += record->is_unchanged;
    batch->status = status_worse(batch->status, record->status);
    print_result("%s", record->results);
    print_annotation(batch->json ? stderr : stdout, record->annotation);
    print_message("%s", record->messages);
}

static bool compares_files(const Invocation *invocation) {
    return option_given(invocation, &PAIRS_OPTION) || option_given(invocation, &AGAINST_OPTION);
}

static const char *first_line(Arena *arena, const char *text) {
    text += strspn(text, " \n");
    size_t length = strcspn(text, "\n");
    return format_string(arena, "%.*s%s", (int)length, text, text[length] ? " ..." : "");
}

static const char *what_was_compared(const Invocation *invocation) {
    Arena *arena = invocation->arena;
    const char *pass = option_text(invocation, &PASS_OPTION),
               *after = option_text(invocation, &AGAINST_OPTION);
    const char *text =
        after  ? format_string(arena, "compared %s with %s", invocation->operands.items[0], after)
        : pass ? format_string(arena, "compared each program with the output of: %s",
                               first_line(arena, pass))
        : compares_files(invocation)
            ? "compared the two files of each pair"
            : format_string(
                  arena, "compared each program with the output of elam's own optimizer, at -O%d",
                  optimizer_options(invocation).level);
    return escape_string(arena, ESCAPE_LINE, text);
}

// A green run that checked something else than was meant, or nothing, says so.
static void print_summary(const Batch *batch) {
    const Invocation *invocation = batch->invocation;
    bool has_pass = option_given(invocation, &PASS_OPTION), paired = compares_files(invocation);
    size_t total = batch->corpus.items.count;
    if (batch->unchanged > 0 && paired) {
        print_warning("the two files are the same program, unchanged, in %zu of %zu pair%s",
                      batch->unchanged, total, total == 1 ? "" : "s");
    } else if (batch->unchanged > 0 && has_pass) {
        print_warning("the pass changed nothing in %zu of %zu program%s", batch->unchanged, total,
                      total == 1 ? "" : "s");
    }
    Text summary = {.arena = invocation->arena};
    text_format(&summary, "%s\n", what_was_compared(invocation));
    if (batch->corpus.looks_like_pairs) {
        text_add(&summary,
                 "these files look like pairs: to compare them with each other, use --pairs\n");
    }
    plain_print_totals(&summary, batch->counts, paired ? "pair" : "program");
    (batch->json ? print_message : print_result)("%s", text_string(&summary));
}

static bool write_reports(Batch *batch, double seconds) {
    Arena *arena = batch->invocation->arena;
    size_t count = batch->corpus.items.count;
    JunitCase *cases = NEW_ARRAY(arena, JunitCase, count);
    const char **rows = NEW_ARRAY(arena, const char *, count);
    ResultKind *kinds = NEW_ARRAY(arena, ResultKind, count);
    for (size_t i = 0; i < count; i++) {
        const Record *record = &batch->records[i];
        cases[i] = (JunitCase){record->junit_kind, record->xml};
        rows[i] = record->html;
        kinds[i] = record->kind;
    }
    Text xml = {.arena = arena}, page = {.arena = arena};
    junit_print(&xml, count, cases, seconds);
    html_print(&page, what_was_compared(batch->invocation), count, rows, kinds);
    bool written = !batch->junit.path || output_commit_text(&batch->junit.output, &xml);
    return (!batch->html.path || output_commit_text(&batch->html.output, &page)) && written;
}

static void free_records(const Batch *batch) {
    for (size_t i = 0; i < batch->corpus.items.count; i++) {
        const Record *record = &batch->records[i];
        free(record->results);
        free(record->messages);
        free(record->annotation);
        free(record->xml);
        free(record->html);
    }
}

static bool begin_report(const Batch *batch, ReportFile *file) {
    bool is_safe = true;
    for (size_t i = 0; is_safe && i < batch->corpus.items.count; i++) {
        CorpusItem item = batch->corpus.items.items[i];
        is_safe = output_spares(file->path, item.left) && output_spares(file->path, item.right);
    }
    return !file->path ||
           (is_safe && output_begin(batch->invocation->arena, file->path, &file->output));
}

static bool begin_reports(Batch *batch) {
    if (!begin_report(batch, &batch->junit)) {
        return false;
    }
    bool begun = begin_report(batch, &batch->html);
    if (!begun && batch->junit.path) {
        output_abandon(&batch->junit.output);
    }
    return begun;
}

// The other side of each comparison can come from only one place.
static bool has_one_source(const Invocation *invocation) {
    const Option *const options[] = {&PAIRS_OPTION, &AGAINST_OPTION, &PASS_OPTION,
                                     OPTIMIZER_OPTIONS};
    for (size_t i = 0; i < 2; i++) {
        for (size_t j = i + 1; j < LENGTH(options); j++) {
            if (option_given(invocation, options[i]) && option_given(invocation, options[j])) {
                usage_error(invocation, "%s compares files as they are, so it cannot go with %s",
                            options[i]->name, options[j]->name);
                return false;
            }
        }
    }
    return true;
}

static ExitStatus run(const Invocation *invocation) {
    Arena *arena = invocation->arena;
    Batch batch = {.invocation = invocation,
                   .json = option_given(invocation, &JSON_OPTION),
                   .annotate = option_choice(invocation, &ANNOTATE, console_is_github()),
                   .junit.path = option_text(invocation, &JUNIT),
                   .html.path = option_text(invocation, &HTML_OPTION)};
    if (batch.annotate) {
        console_guard_log();
    }
    if (!has_one_source(invocation) || !comparison_options(invocation, &batch.options) ||
        !corpus_gather(invocation, &batch.corpus) ||
        !samples_read(invocation, batch.corpus.items.count ? batch.corpus.items.items->left : NULL,
                      &batch.options) ||
        !begin_reports(&batch)) {
        return STATUS_BAD_INPUT;
    }

    double start = clock_seconds();
    batch.records = NEW_ARRAY(arena, Record, batch.corpus.items.count);
    Jobs jobs = {batch.corpus.items.count, &batch, check_item, print_record, "validating"};
    jobs_run(arena, &jobs, jobs_wanted(invocation));
    print_summary(&batch);
    if (!write_reports(&batch, clock_seconds() - start)) {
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
    .summary = "compare programs with their optimized forms",
    .description =
        "Compares each program with its optimized form, as 'elam equiv' does. With --against or "
        "--pairs, that is a file which your optimizer wrote. With --pass, elam runs your "
        "optimizer, "
        "which also finds the input's path in ELAM_FILE. Otherwise it checks its own.\n"
        "Folders are searched for programs. The results come in a fixed order and end with a "
        "summary. A file without its partner, or a pass that crashes, hangs or prints nonsense, "
        "gets "
        "the verdict 'error', and the rest go on. The exit status is the worst of the files': 2, "
        "then 1, then 3.",
    .example = "elam validate examples/ci/before --against examples/ci/after --html report.html\n"
               "elam validate corpus --pass ./my-optimizer --shard 1/4 --junit report.xml",
    .options = {&AGAINST_OPTION, &PAIRS_OPTION, &PASS_OPTION, OPTIMIZER_OPTIONS, COMPARISON_OPTIONS,
                &SAMPLES_OPTION, &REQUIRE_PROOF_OPTION, &JSON_OPTION, &JUNIT, &HTML_OPTION,
                &ANNOTATE, &SHARD_OPTION, &JOBS_OPTION, INPUT_OPTIONS, &PLUTUS_OPTION},
    .run = run,
};
