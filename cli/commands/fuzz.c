// elam fuzz: looks for programs that an optimizer breaks, and leaves each failure in a folder.
#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/checking/subject.h"
#include "cli/optimizing.h"
#include "cli/system/console.h"
#include "cli/system/output.h"
#include "fuzz/campaign/campaign.h"
#include "support/clock.h"

#define DEFAULT_FOLDER "findings"
#define DEFAULT_SECONDS 60.0

static const Option SEED_OPTION = {"--seed", OPTION_NUMBER, "N",
                                   .help =
                                       "decides the programs; by default it is drawn, and printed"};

static const Option TIME_OPTION = {
    "--time", OPTION_SECONDS, "SECONDS",
    .help = "how long to look; by default 60, unless --programs is given"};

static const Option PROGRAMS_OPTION = {"--programs", OPTION_NUMBER, "N", .least = 1,
                                       .help = "stop after N programs"};

static const Option FAILURES_OPTION = {"--failures", OPTION_NUMBER, "N", .least = 1,
                                       .help = "stop after N distinct failures"};

static const Option OUT_OPTION = {"--out", OPTION_PATH, "DIR",
                                  .help = "where to leave failures; by default " DEFAULT_FOLDER};

static const Option FORMS_OPTION = {"--forms", OPTION_TEXT, "LIST",
                                    .help = "use only these forms, such as if,let,compare"};

static const Option WITHOUT_OPTION = {"--without", OPTION_TEXT, "LIST",
                                      .help = "leave these forms out, such as thunk,rec"};

static bool refuse_form(const Invocation *invocation, const char *name) {
    Text known = {.arena = invocation->arena};
    for (size_t i = 0; form_name(i); i++) {
        text_format(&known, "%s, ", form_name(i));
    }
    usage_error(invocation, "'%s' is not a form; the forms are %sand core for none of those", name,
                text_string(&known));
    return false;
}

// Leaves `forms` as it is if the option was not given.
static bool read_forms(const Invocation *invocation, const Option *option, Forms *forms) {
    const char *list = option_text(invocation, option);
    *forms = list ? 0 : *forms;
    while (list) {
        size_t length = strcspn(list, ","), index = 0;
        const char *name = arena_string(invocation->arena, list, length);
        while (form_name(index) && strcmp(form_name(index), name) != 0) {
            index++;
        }
        if (!form_name(index) && strcmp(name, "core") != 0) {
            return refuse_form(invocation, name);
        }
        *forms |= 1U << index & FORMS_ALL;
        list = list[length] ? list + length + 1 : NULL;
    }
    return true;
}

// With the folders above it.
static bool make_folder(Arena *arena, const char *path) {
    for (size_t end = 1; end <= strlen(path); end++) {
        if (path[end] == '/' || path[end] == '\0') {
            mkdir(arena_string(arena, path, end), 0777);
        }
    }
    if (access(format_string(arena, "%s/.", path), W_OK) != 0) {
        print_error("cannot write to the folder %s: %s", path, strerror(errno));
        return false;
    }
    return true;
}

typedef struct {
    Arena *arena;
    const char *folder;
    const Subject *subject;
    double start;
    bool cannot_write;
} Session;

static bool write_part(const Session *session, const UniqueFailure *known, const char *part,
                       const char *extension, const char *content) {
    Arena *arena = session->arena;
    const char *path =
        format_string(arena, "%s/%s%s%s", session->folder, known->name, part, extension);
    if (!content) {
        unlink(path); // it would belong to a larger program
        return true;
    }
    Text text = {.arena = arena};
    text_add(&text, content);
    text_add(&text, text.length > 0 && content[text.length - 1] != '\n' ? "\n" : "");
    return output_write(arena, path, &text);
}

static bool write_failure(const UniqueFailure *known, void *data) {
    Session *session = data;
    const Finding *finding = &known->finding;
    const char *extension = session->subject->dialect->extension;
    const char *output_extension = session->subject->pass ? extension : dialect_lam.extension;
    session->cannot_write =
        !make_folder(session->arena, session->folder) ||
        !write_part(session, known, ".left", extension, finding->program) ||
        !write_part(session, known, ".right", output_extension, finding->output) ||
        !write_part(session, known, ".context", extension, finding->context) ||
        !write_part(session, known, "", ".txt", finding->report);
    if (!session->cannot_write && known->hits == 1) {
        print_message("found %s/%s after %.1f s\n", session->folder, known->name,
                      clock_seconds() - session->start);
    }
    return !session->cannot_write;
}

static void show_progress(const Campaign *campaign, void *data) {
    const Session *session = data;
    progress_show("%.0f s, programs: %zu, changed: %zu, failures: %zu%s",
                  clock_seconds() - session->start, campaign->tally.programs,
                  campaign->tally.changed, campaign->catalogue.failures.count,
                  campaign->is_reducing ? ", reducing" : "");
}

static void print_indented(const char *label, const char *text) {
    for (; *text; label = "") {
        size_t length = strcspn(text, "\n");
        print_result("  %-8s%.*s\n", label, (int)length, text);
        text += length + (text[length] == '\n');
    }
}

static void print_failure(const Session *session, const UniqueFailure *known) {
    const Finding *finding = &known->finding;
    print_result("%s/%s: %zu node%s, seen %zu time%s\n", session->folder, known->name, known->size,
                 known->size == 1 ? "" : "s", known->hits, known->hits == 1 ? "" : "s");
    print_indented("input", finding->program);
    if (finding->failure == FAILURE_DIFFERENT || finding->failure == FAILURE_MORE_WORK) {
        print_indented("output", finding->output);
    }
    print_result("%s\n", finding->report);
}

static void print_summary(const Session *session, const Campaign *campaign) {
    const Tally *tally = &campaign->tally;
    for (size_t i = 0; i < campaign->catalogue.failures.count; i++) {
        print_failure(session, campaign->catalogue.failures.items[i]);
    }
    print_result("failures: %zu; programs: %zu, of which %zu changed (%zu proved, %zu equal, %zu "
                 "unknown, %zu different)\n",
                 campaign->catalogue.failures.count, tally->programs, tally->changed,
                 tally->verdicts[VERDICT_PROVED], tally->verdicts[VERDICT_EQUAL],
                 tally->verdicts[VERDICT_UNKNOWN], tally->verdicts[VERDICT_DIFFERENT]);
}

static uint64_t choose_seed(const Invocation *invocation) {
    if (option_given(invocation, &SEED_OPTION)) {
        return option_number(invocation, &SEED_OPTION, 0);
    }
    uint32_t seed =
        (uint32_t)random_next(&(Random){(uint64_t)(clock_seconds() * 1e9) + (uint64_t)getpid()});
    print_note("repeat this run with --seed %" PRIu32, seed);
    return seed;
}

static bool plan_campaign(const Invocation *invocation, Campaign *campaign) {
    // An outside pass need not know @name(…), so it gets that form only when it asks.
    Forms only = FORMS_ALL & ~(option_given(invocation, &PASS_OPTION) ? FORM_PRIMITIVE : 0);
    Forms without = 0;
    if (!read_forms(invocation, &FORMS_OPTION, &only) ||
        !read_forms(invocation, &WITHOUT_OPTION, &without) ||
        !subject_from_options(invocation, input_language(invocation, ""), &campaign->subject)) {
        return false;
    }
    campaign->subject.validation = brief_validation(campaign->subject.validation);
    campaign->forms = only & ~without;
    campaign->most_programs = option_number(invocation, &PROGRAMS_OPTION, 0);
    campaign->most_failures = option_number(invocation, &FAILURES_OPTION, 0);
    campaign->seconds =
        option_seconds(invocation, &TIME_OPTION, campaign->most_programs ? 0 : DEFAULT_SECONDS);
    campaign->seed = choose_seed(invocation);
    return true;
}

static ExitStatus run_fuzz(const Invocation *invocation) {
    const char *folder = option_text(invocation, &OUT_OPTION);
    Campaign campaign = {.on_progress = show_progress, .on_failure = write_failure};
    Session session = {invocation->arena, folder ? folder : DEFAULT_FOLDER, &campaign.subject,
                       clock_seconds(), false};
    campaign.data = &session;
    // A folder that was asked for is made at once, so that a bad one costs no time.
    if (!plan_campaign(invocation, &campaign) ||
        (folder && !make_folder(invocation->arena, folder))) {
        return STATUS_BAD_INPUT;
    }
    campaign_run(invocation->arena, &campaign);
    progress_clear();
    print_summary(&session, &campaign);
    return session.cannot_write                    ? STATUS_BAD_INPUT
           : campaign.catalogue.failures.count > 0 ? STATUS_FAILED
                                                   : STATUS_OK;
}

const Command FUZZ_COMMAND = {
    .name = "fuzz",
    .operands = "",
    .summary = "look for a program that an optimizer breaks",
    .description =
        "Generates programs, optimizes them, and compares each output with its input. Each "
        "distinct failure is reduced, and left in DIR as NAME.left.lam (the input), NAME.right.lam "
        "(the output), NAME.context.lam and the report NAME.txt. A pass that crashes, hangs or "
        "prints nonsense has failed too. Ctrl-C ends the run and keeps what was found.\n"
        "Variables, lambdas, calls, small numbers and + - * are the core, and are always used. The "
        "other forms are if, compare, divide, negative, big, let, rec, tuple, atom, is, thunk, "
        "wrong, loop, misuse and primitive, which a pass gets only if --forms names it.",
    .example = "elam fuzz --time 10\n"
               "elam fuzz --pass ./my-optimizer --without thunk,rec --out findings",
    .options = {&PASS_OPTION, &LANG_OPTION, &SEED_OPTION, &TIME_OPTION, &PROGRAMS_OPTION,
                &FAILURES_OPTION, &OUT_OPTION, &FORMS_OPTION, &WITHOUT_OPTION, SUBJECT_OPTIONS,
                OPTIMIZER_OPTIONS},
    .run = run_fuzz,
};
