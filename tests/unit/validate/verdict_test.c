// Pairs with known verdicts. An expectation is a verdict, where `equal` also accepts `proved` and
// `different` needs a context; or `model-only`, a difference without a context; or `suspect`, a
// difference or else `unknown` with the input on which only one side finished.
#include <string.h>

#include "frontend/read.h"
#include "fuzz/campaign/evidence.h"
#include "tests/support/pairs.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"
#include "validate/closing.h"
#include "validate/report.h"

static bool checks_slow_pairs;

static bool is_expected(const TestPair *pair, const Comparison *comparison) {
    const char *expectation = pair->expectation;
    bool different = comparison->verdict == VERDICT_DIFFERENT;
    if (strcmp(expectation, "suspect") == 0) {
        return different || (comparison->verdict == VERDICT_UNKNOWN && comparison->input);
    }
    if (different) {
        return strcmp(expectation, comparison->context ? "different" : "model-only") == 0;
    }
    return strcmp(expectation, verdict_text(comparison->verdict)) == 0 ||
           (strcmp(expectation, "equal") == 0 && comparison->verdict == VERDICT_PROVED &&
            pair->options.engine != ENGINE_BOUNDED);
}

static const char *complaint_about(Arena *arena, const TestPair *pair,
                                   const Comparison *comparison) {
    if (is_expected(pair, comparison) == pair->is_missed ||
        (pair->is_missed && comparison->verdict == VERDICT_PROVED)) {
        return report_summary(arena, comparison, (const char *[]){"left", "right"});
    }
    if (comparison->verdict != VERDICT_DIFFERENT || pair->options.language != &LANGUAGE_LAM) {
        return NULL;
    }
    Closing closing =
        close_programs(arena, pair->sides[SIDE_LEFT], pair->sides[SIDE_RIGHT], &LANGUAGE_LAM);
    return evidence_complaint(arena, closing.programs, pair->options, comparison);
}

static void check_pairs(TestPairs pairs) {
    size_t failures = 0;
    for (const TestPair *pair = pairs.items; pair < pairs.items + pairs.count; pair++) {
        if (pair->is_slow && !checks_slow_pairs) {
            continue;
        }
        Arena *arena = arena_new();
        Comparison comparison =
            validate(arena, pair->sides[SIDE_LEFT], pair->sides[SIDE_RIGHT], pair->options);
        const char *complaint = complaint_about(arena, pair, &comparison);
        if (complaint) {
            print_error("%s\n    %s: %s\n", pair->title, verdict_text(comparison.verdict),
                        complaint);
            failures++;
        }
        arena_free(arena);
    }
    assert_int_equal(failures, 0);
}

// The rest of the comment line that starts with the label, without quotes.
static const char *header_field(Arena *arena, const Source *source, const char *label) {
    Text field = {.arena = arena};
    const char *at = strstr(source->text, label);
    for (at = at ? at + strlen(label) : ""; *at && *at != '\n'; at++) {
        text_add_bytes(&field, at, *at != '\'');
    }
    return text_string(&field);
}

static TestPair load_pair(Arena *arena, const char *left) {
    TestPair pair = {.title = arena_string(arena, left, strlen(left) - strlen(".left.lam"))};
    for (Side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        const char *path = format_string(arena, "%s.%s.lam", pair.title, side_text(side));
        const Source *source = source_load(arena, path, &(Diagnostic){0});
        assert_non_null(source);
        pair.sides[side] = parse(arena, source->text);
        if (side == SIDE_LEFT) {
            pair.expectation = header_field(arena, source, "# expect: ");
            pair.options = options_from_flags(arena, header_field(arena, source, "# flags: "));
        }
    }
    return pair;
}

// Those of tests/pairs/ whose names match a pattern.
static TestPairs load_pairs(Arena *arena, const char *names, Engine engine) {
    FoundFiles files = find_files(arena, format_string(arena, "tests/pairs/%s.left.lam", names));
    TestPairs pairs = {0};
    for (size_t i = 0; i < files.count; i++) {
        PUSH(arena, &pairs, load_pair(arena, files.items[i]));
        LAST(&pairs).options.engine = engine;
    }
    return pairs;
}

static void every_pair_of_files_gets_its_verdict(void **state) {
    check_pairs(load_pairs(*state, "*", ENGINE_AUTO));
}

static void each_search_engine_refutes_alone(void **state) {
    const char *names =
        "{capture_*,drop_*,fold_*,sink_*,hoist_*,third_order,parallel_or,eta_*,fifth_*}";
    check_pairs(load_pairs(*state, names, ENGINE_BOUNDED));
    check_pairs(load_pairs(*state, names, ENGINE_SYMBOLIC));
}

static void every_listed_pair_gets_its_verdict(void **state) {
    check_pairs(read_pairs(*state, "tests/verdicts/*.txt"));
}

int main(int argc, char **argv) {
    checks_slow_pairs = argc > 1 && strcmp(argv[1], "--all") == 0;
    const struct CMUnitTest tests[] = {
        TEST(every_pair_of_files_gets_its_verdict),
        TEST(each_search_engine_refutes_alone),
        TEST(every_listed_pair_gets_its_verdict),
    };
    return run_suite("verdict", tests, LENGTH(tests));
}
