// Settings, optimization and comparison.
#include <inttypes.h>

#include "frontend/read.h"
#include "library/store.h"
#include "semantics/element_text.h"
#include "validate/report.h"

typedef struct {
    elam_setting setting;
    int64_t value;
} Change;

static const struct {
    int64_t least, most;
} RANGES[] = {
    [ELAM_SET_LEVEL] = {0, 2},
    [ELAM_SET_INLINE_DEPTH] = {0, INT32_MAX},
    [ELAM_SET_WRONG] = {0, 1},
    [ELAM_SET_ALL_TABLES] = {0, 1},
    [ELAM_SET_WHERE_DEFINED] = {0, 1},
    [ELAM_SET_DEPTH] = {0, INT32_MAX},
    [ELAM_SET_WIDTH] = {0, INT32_MAX},
    [ELAM_SET_FUEL] = {1, INT64_MAX},
    [ELAM_SET_MILLISECONDS] = {1, INT32_MAX},
};

static void apply_change(elam_store *store, elam_setting setting, int64_t value) {
    switch (setting) {
    case ELAM_SET_LEVEL:
        store->optimizing.level = (int)value;
        break;
    case ELAM_SET_INLINE_DEPTH:
        store->optimizing.depth = (int)value;
        break;
    case ELAM_SET_WRONG:
        store->comparing.wrong = value;
        break;
    case ELAM_SET_ALL_TABLES:
        store->comparing.all_tables = value;
        break;
    case ELAM_SET_WHERE_DEFINED:
        store->comparing.where_left_returns = value;
        break;
    case ELAM_SET_DEPTH:
        store->comparing.depth = (Limit){true, (size_t)value};
        break;
    case ELAM_SET_WIDTH:
        store->comparing.width = (Limit){true, (size_t)value};
        break;
    case ELAM_SET_FUEL:
        store->comparing.fuel = (uint64_t)value;
        break;
    case ELAM_SET_MILLISECONDS:
        store->comparing.timeout = (double)value / 1000;
        break;
    }
}

static const void *set(elam_store *store, const void *argument) {
    const Change *change = argument;
    if ((size_t)change->setting >= LENGTH(RANGES)) {
        return store_fail(store, "there is no setting %d", (int)change->setting);
    }
    int64_t least = RANGES[change->setting].least, most = RANGES[change->setting].most;
    if (change->value < least || change->value > most) {
        return store_fail(store, "the setting takes %" PRId64 " to %" PRId64 ", not %" PRId64,
                          least, most, change->value);
    }
    apply_change(store, change->setting, change->value);
    return store;
}

bool elam_set(elam_store *store, elam_setting setting, int64_t value) {
    return store_run_shallow(store, set, &(Change){setting, value}) != NULL;
}

static const void *optimize_term(elam_store *store, const void *argument) {
    const elam_term *input = argument;
    if (!input) {
        return store_fail_on_null(store);
    }
    Optimized output = optimize(store->arena, input->program.term, store->optimizing);
    if (!output.term) {
        return store_fail(store, "%s", output.failure);
    }
    return store_keep(store, (elam_term){.program = {.term = output.term, .io = input->program.io},
                                         .language = input->language,
                                         .origin = input->program.term,
                                         .stages = output.stages});
}

const elam_term *elam_optimize(elam_store *store, const elam_term *term) {
    return store_run(store, optimize_term, term);
}

typedef struct {
    const elam_term *left, *right;
    const char *type;
} CompareRequest;

static bool choose_type(Arena *arena, const CompareRequest *request, const Type **type,
                        Diagnostic *error) {
    if (!request->type) {
        return programs_common_type(arena, request->left->program, request->right->program, type,
                                    error);
    }
    *type = read_type_text(arena, "type", request->type, error);
    return *type != NULL;
}

static const elam_comparison *publish(elam_store *store, Arena *scratch, const Comparison *found) {
    static const elam_verdict verdicts[] = {
        [VERDICT_UNKNOWN] = ELAM_UNKNOWN,
        [VERDICT_PROVED] = ELAM_PROVED,
        [VERDICT_EQUAL] = ELAM_EQUAL,
        [VERDICT_DIFFERENT] = ELAM_DIFFERENT,
    };
    Text report = {.arena = scratch};
    report_print(&report, found, (ReportOptions){.names = {"left", "right"}});
    elam_comparison *comparison = NEW(store->arena, elam_comparison);
    comparison->verdict = verdicts[found->verdict];
    if (found->witness) {
        comparison->witness = store_copy(store, element_string(scratch, found->witness));
        comparison->witness_in = side_text(found->side);
    }
    comparison->context = store_copy(store, found->context);
    comparison->reason = store_copy(store, found->reason);
    comparison->report = store_copy(store, text_string(&report));
    return comparison;
}

static const void *compare_in(elam_store *store, Arena *scratch, const CompareRequest *request) {
    const elam_term *left = request->left, *right = request->right;
    ValidateOptions options = store->comparing;
    Diagnostic error = {0};
    if (!choose_type(scratch, request, &options.type, &error)) {
        return store_fail_at(store, &error);
    }
    options.language = language_in_common(left->language, right->language);
    if (right->origin == left->program.term) {
        options.stages = right->stages;
    }
    // Beside a .lam term, a script is only the term that elam_print shows.
    Comparison found = options.language == &LANGUAGE_SCHEME
                           ? validate_programs(scratch, left->program, right->program, options)
                           : validate(scratch, left->program.term, right->program.term, options);
    return publish(store, scratch, &found);
}

static const void *compare(elam_store *store, const void *argument) {
    const CompareRequest *request = argument;
    if (!request->left || !request->right) {
        return store_fail_on_null(store);
    }
    Arena *scratch = arena_new();
    const void *comparison = compare_in(store, scratch, request);
    arena_free(scratch);
    return comparison;
}

const elam_comparison *elam_compare(elam_store *store, const elam_term *left,
                                    const elam_term *right, const char *type) {
    return store_run(store, compare, &(CompareRequest){left, right, type});
}
