// A new argument meets each class in turn. First it repeats the calls that the class is marked
// with. If those show no conflict, the run chooses: either that is the whole truth about the two,
// or it looks for a further difference and is dropped if it finds none. So no run has to show that
// two functions are equal, and for every real input some run chooses right.
//
// What is left then decides the results. No difference: the class's own. A conflict with every
// class: any. Otherwise the table, being consistent and monotone, gives a variant of the class's.
//
// Comparing two arguments may call the same table again. Such a call meets only the classes that
// this comparison has made, or it would never end. Leaving out a class only allows more results.
#include "validate/search/table.h"

#include "validate/search/task.h"

enum { IDENTITY_EFFORT = 10000, EXTRA_NESTING = 2 };

// A class, and how a new argument (the first) differs from its leader's.
typedef struct {
    Call *leader;
    Gap gap;
} Neighbour;

typedef struct {
    Run *run;
    Table *table;
    Call *call;
    VECTOR(Neighbour) neighbours;
    bool new_surface; // so that no entry for an earlier call can serve
} Arrival;

static Probe probe_of(const Table *table, Gap wanted) {
    return (Probe){.place = place_of_argument(table->place), .wanted = wanted};
}

static void mark(Run *run, Call *call, const Observation *observations, size_t side) {
    if (observations) {
        PUSH(run->arena, &call->marks, (Mark){observations, side});
    }
}

static Gap repeat_observations(Run *run, const Table *table, Call *call, const Call *leader,
                               const Observation *observations) {
    Probe probe = probe_of(table, GAP_BOTH);
    probe.guided = true;
    probe.guide = observations;
    Difference difference = compare_values(run, (Pair){{call->argument, leader->argument}}, probe);
    mark(run, call, difference.observations, 0);
    return difference.gap;
}

// Marks a class with a new difference, which must not split it.
static void mark_class(Run *run, const Table *table, Call *leader, const Observation *observations,
                       size_t side) {
    mark(run, leader, observations, side);
    for (size_t i = 0, count = table->calls.count; i < count; i++) {
        Call *member = table->calls.items[i];
        if (member != leader && member->leader == leader &&
            repeat_observations(run, table, member, leader, observations) != GAP_NONE) {
            run_end(run, RUN_DROPPED);
        }
    }
}

Gap table_known_gap(Run *run, const Table *table, Call *call, const Call *other) {
    Gap gap = GAP_NONE;
    for (size_t i = 0, count = other->marks.count; i < count && gap != GAP_CONFLICT; i++) {
        gap |= repeat_observations(run, table, call, other, other->marks.items[i].observations);
    }
    return gap;
}

Gap table_separate(Run *run, const Table *table, Call *call, Call *other, Gap wanted) {
    if (run->nesting > run->level->depth + EXTRA_NESTING) {
        run->limits_met |= LIMIT_DEPTH;
        run->cut_short = true;
        run_end(run, RUN_DROPPED);
    }
    Pair pair = {{call->argument, other->argument}};
    Difference difference = compare_values(run, pair, probe_of(table, wanted));
    if (difference.gap == GAP_NONE) {
        run_end(run, RUN_DROPPED);
    }
    mark_class(run, table, call, difference.observations, 0);
    mark_class(run, table, other, difference.observations, 1);
    return difference.gap;
}

static void meet_class(Arrival *arrival, Call *leader) {
    Run *run = arrival->run;
    Surfaces surfaces = compare_surfaces(run, arrival->call->argument, leader->argument);
    arrival->new_surface &= surfaces == SURFACES_CONFLICT;
    if (surfaces != SURFACES_AGREE) {
        return;
    }
    Gap gap = table_known_gap(run, arrival->table, arrival->call, leader);
    if (gap != GAP_CONFLICT) {
        PUSH(run->arena, &arrival->neighbours, (Neighbour){leader, gap});
        run->search->higher_order = true;
    }
}

// Lets the run choose how much more the two differ.
static void widen_gap(Arrival *arrival, Neighbour *neighbour) {
    Run *run = arrival->run;
    Pair pair = {{arrival->call->argument, neighbour->leader->argument}};
    // Among inconsistent tables a conflict tells no more than a gap in both directions.
    Gap widest = run->level->tables == TABLES_ALL ? GAP_BOTH : GAP_CONFLICT;
    while ((neighbour->gap & widest) != widest &&
           !values_identical(run, pair.values[0], pair.values[1], IDENTITY_EFFORT) &&
           run_choose(run, 2) == 1) {
        neighbour->gap |= table_separate(run, arrival->table, arrival->call, neighbour->leader,
                                         GAP_BOTH & ~neighbour->gap);
    }
}

// The neighbour without a gap if there is one, or else one without a conflict, or NULL.
static const Neighbour *nearest_neighbour(Arrival *arrival) {
    const Neighbour *nearest = NULL;
    size_t count = arrival->neighbours.count;
    bool *widened = NEW_ARRAY(arrival->run->arena, bool, count);
    for (size_t turn = 0; turn < 2 * count; turn++) {
        Neighbour *neighbour = &arrival->neighbours.items[turn % count];
        if (widened[turn % count] || (turn < count && neighbour->gap != GAP_NONE)) {
            continue;
        }
        widened[turn % count] = true;
        widen_gap(arrival, neighbour);
        if (neighbour->gap == GAP_NONE) {
            return neighbour;
        }
        nearest = nearest || neighbour->gap == GAP_CONFLICT ? nearest : neighbour;
    }
    return nearest;
}

static const Neighbour *classify(Arrival *arrival) {
    Run *run = arrival->run;
    Table *table = arrival->table;
    size_t count = table->calls.count, floor = table->floor;
    arrival->new_surface = floor == 0;
    run->nesting++;
    for (size_t i = floor; i < count; i++) {
        table->floor = table->calls.count;
        if (table->calls.items[i]->leader == table->calls.items[i]) {
            meet_class(arrival, table->calls.items[i]);
        }
    }
    const Neighbour *nearest = nearest_neighbour(arrival);
    // Calls that were made meanwhile may share an entry with this one.
    arrival->new_surface &= count == table->calls.count;
    run->nesting--;
    table->floor = floor;
    return nearest;
}

static SearchValue *new_result(Run *run, const Table *table, Variation variation) {
    return input_new(run, place_of_result(table->place, table->is_thunk), variation);
}

static Results one_result(Run *run, SearchValue *value) {
    return (Results){.count = 1, .items = arena_copy(run->arena, &value, 1, sizeof value)};
}

Results table_free_results(Run *run, Table *table, bool needs_entry) {
    const SearchLevel *level = run->level;
    VECTOR(SearchValue *) values = {0};
    bool may_go_wrong = run->search->problem->options.wrong;
    while (values.count == 0 || level->tables == TABLES_ALL) {
        if (table->place.room == 0 ||
            values.count + (needs_entry ? table->entries : 0) >= level->width) {
            run->limits_met |= table->place.room == 0 ? LIMIT_DEPTH : LIMIT_WIDTH;
            break;
        }
        // The first option is one result, and no more.
        size_t option = run_choose(run, 2 + may_go_wrong);
        if (option == (values.count == 0)) {
            break;
        }
        may_go_wrong &= option != 2;
        PUSH(run->arena, &values,
             option == 2 ? run->wrong : new_result(run, table, (Variation){0}));
    }
    table->entries += needs_entry ? values.count : 0;
    return (Results){.count = values.count, .items = values.items};
}

static Results variant_results(Run *run, Table *table, Results original, Gap slack) {
    if (original.count == 0) {
        return slack & GAP_FIRST ? table_free_results(run, table, false) : (Results){0};
    }
    if ((slack & GAP_SECOND) && run_choose(run, 2) == 1) {
        return (Results){0};
    }
    SearchValue *value = original.items[0];
    return one_result(run, value->kind == VALUE_WRONG
                               ? value
                               : new_result(run, table, (Variation){value, slack}));
}

static Results results_of_new_class(Arrival *arrival, const Neighbour *nearest) {
    Run *run = arrival->run;
    Table *table = arrival->table;
    Variation variation = table->variation;
    if (variation.original) {
        Results original = table_call(run, variation.original, arrival->call->argument);
        return variant_results(run, table, original, variation.slack);
    }
    if (nearest && run->level->tables != TABLES_ALL) {
        return variant_results(run, table, nearest->leader->results, nearest->gap);
    }
    return table_free_results(run, table, arrival->new_surface);
}

static Results results_by_class(Run *run, Table *table, Call *call) {
    Arrival arrival = {.run = run, .table = table, .call = call};
    size_t calls_before = table->calls.count;
    const Neighbour *nearest = classify(&arrival);
    // Comparing the argument may have made this very call.
    const Call *meanwhile =
        table->calls.count > calls_before ? table_find_call(run, table, call->argument) : NULL;
    if (meanwhile) {
        return meanwhile->results;
    }
    if (nearest && nearest->gap == GAP_NONE) {
        call->leader = nearest->leader;
        return nearest->leader->results;
    }
    return results_of_new_class(&arrival, nearest);
}

const Call *table_find_call(Run *run, const Table *table, SearchValue *argument) {
    for (size_t i = 0; i < table->calls.count; i++) {
        if (values_identical(run, argument, table->calls.items[i]->argument, IDENTITY_EFFORT)) {
            return table->calls.items[i];
        }
    }
    return NULL;
}

Results table_call(Run *run, SearchValue *value, SearchValue *argument) {
    Table *table = value->table;
    const Call *earlier = table_find_call(run, table, argument);
    if (earlier) {
        return earlier->results;
    }
    if (argument && run->search->problem->options.type &&
        !input_is_admitted(run, argument, domain_input(table->place.domain))) {
        return (Results){0};
    }
    Call *call = NEW(run->arena, Call);
    *call = (Call){.argument = argument, .leader = call};
    bool plays =
        argument && (run->level->tables == TABLES_LAZY || run->level->tables == TABLES_EAGER);
    call->results = plays ? strategy_call(run, table, call) : results_by_class(run, table, call);
    call->results.call = call;
    PUSH(run->arena, &table->calls, call);
    return call->results;
}
