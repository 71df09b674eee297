#include "validate/search/compare.h"

#include "support/guard.h"
#include "validate/search/table.h"

enum { MOST_SEPARATIONS = 6, COST_OF_SEPARATING = 2 };

// Two open values were taken to differ. Now that more is known of them, finds out how.
static void keep_promise(Run *run, Observation *observation) {
    Pair pair = {{input_look(run, observation->spots[0]), input_look(run, observation->spots[1])}};
    if (pair.values[0] == pair.values[1]) {
        run_end(run, RUN_DROPPED);
    }
    if (!value_has_known_shape(pair.values[0]) && !value_has_known_shape(pair.values[1])) {
        return;
    }
    Difference difference =
        compare_values(run, pair, (Probe){.place = observation->place, .wanted = GAP_BOTH});
    if (difference.gap == GAP_NONE) {
        run_end(run, RUN_DROPPED);
    }
    observation->next = difference.observations;
}

static Gap gap_between_results(Run *run, Results a, Results b);

// For two parts of the input whose surfaces agree.
static Gap gap_inside(Run *run, SearchValue *a, SearchValue *b) {
    guard_check_stack();
    a = input_look(run, a);
    b = input_look(run, b);
    Gap gap = GAP_NONE;
    if (a == b || a->kind != b->kind) {
        return gap;
    }
    if (!value_has_known_shape(a) && !value_has_known_shape(b)) {
        if (a->input->excluded.count + b->input->excluded.count + run->apart.count == 0) {
            return gap;
        }
        if (!run_prefer(run, COST_OF_SEPARATING)) {
            return GAP_CONFLICT;
        }
        input_merge(run, a, b);
    }
    for (size_t i = 0; a->kind == VALUE_TUPLE && i < a->tuple.count; i++) {
        gap |= gap_inside(run, a->tuple.items[i], b->tuple.items[i]);
    }
    for (size_t i = 0; a->kind == VALUE_TABLE && i < a->table->calls.count; i++) {
        const Call *call = a->table->calls.items[i];
        const Call *twin = table_find_call(run, b->table, call->argument);
        gap |= twin ? gap_between_results(run, call->results, twin->results) : GAP_NONE;
    }
    return gap;
}

// As far as the run has seen.
static Gap gap_between_results(Run *run, Results a, Results b) {
    if (a.count == 0 || b.count == 0) {
        return a.count ? GAP_FIRST : b.count ? GAP_SECOND : GAP_NONE;
    }
    if (run->level->tables == TABLES_ALL) {
        return GAP_NONE;
    }
    Surfaces surfaces = compare_surfaces(run, a.items[0], b.items[0]);
    if (surfaces == SURFACES_APART) {
        // In which of these ways is still to be chosen.
        return (Gap[]){GAP_CONFLICT, GAP_FIRST, GAP_SECOND}[run_choose(run, 3)];
    }
    return surfaces == SURFACES_CONFLICT ? GAP_CONFLICT : gap_inside(run, a.items[0], b.items[0]);
}

// A table is monotone and consistent, so two arguments differ at least as their results do. Returns
// how many differences that took.
static size_t reconcile_calls(Run *run, const Table *table, Call *a, Call *b) {
    if (compare_surfaces(run, a->argument, b->argument) != SURFACES_AGREE) {
        return 0;
    }
    Gap needed = gap_between_results(run, a->results, b->results);
    Gap known = needed ? table_known_gap(run, table, a, b) : GAP_NONE;
    size_t count = 0;
    for (; needed & ~known; count++) {
        known |=
            table_separate(run, table, a, b, needed == GAP_CONFLICT ? GAP_NONE : needed & ~known);
    }
    return count;
}

// Separating two arguments may call the table again, so it stops after a few.
static void reconcile_table(Run *run, const Table *table, size_t *separations) {
    for (size_t i = 0; i < table->calls.count && *separations < MOST_SEPARATIONS; i++) {
        Call *call = table->calls.items[i];
        if (call->leader != call &&
            compare_surfaces(run, call->argument, call->leader->argument) != SURFACES_AGREE) {
            run_end(run, RUN_DROPPED);
        }
        for (size_t j = 0; j < i; j++) {
            Call *other = table->calls.items[j];
            *separations +=
                other->leader != call->leader ? reconcile_calls(run, table, call, other) : 0;
        }
    }
}

// Those that are still open can be made to differ by their tags.
static void tag_open_values(Run *run) {
    for (size_t i = 0; i < run->promises.count; i++) {
        SearchValue *value = input_look(run, run->promises.items[i]->spots[1]);
        if (!value_has_known_shape(value)) {
            input_origin(value, &(Gap){GAP_NONE})->input->tag = i + 1;
        }
    }
}

void reconcile(Run *run) {
    size_t separations = 0, kept = 0;
    run->nesting++;
    for (size_t i = 0; i <= run->tables.count; i++) {
        for (; kept < run->promises.count; kept++) {
            keep_promise(run, run->promises.items[kept]);
        }
        // Strategies are consistent as they are made.
        if (i < run->tables.count && !run->tables.items[i]->strategies) {
            reconcile_table(run, run->tables.items[i], &separations);
        }
    }
    run->nesting--;
    tag_open_values(run);
}
