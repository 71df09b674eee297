#include "validate/search/compare.h"

#include "support/guard.h"
#include "validate/search/number.h"
#include "validate/search/task.h"

enum { IDENTITY_EFFORT = 100000 };

// Two functions, two thunks or two open values, at the same place in two values.
typedef struct {
    Pair pair;
    const Route *route;
    Place place;
} Spot;

typedef struct {
    Run *run;
    uint32_t visit;
    VECTOR(Spot) spots;
    bool saw_data;
    bool only_assumed; // the conflict is between open values, which may differ in any way
} Survey;

static Gap gap_of(size_t side) {
    return side == 0 ? GAP_FIRST : GAP_SECOND;
}

static bool shapes_conflict(Run *run, SearchValue *a, SearchValue *b) {
    if (a->kind == VALUE_WRONG || b->kind == VALUE_WRONG) {
        return a != b;
    }
    if (!value_has_known_shape(a) && !value_has_known_shape(b)) {
        return inputs_are_apart(run, a, b);
    }
    if (!value_has_known_shape(a)) {
        return shapes_conflict(run, b, a);
    }
    Shape shape = value_shape(a);
    return shape.kind == SHAPE_ATOM ? !input_is_atom(run, b, a) : !input_has_shape(run, b, shape);
}

static Spot spot_of_item(Run *run, Spot tuples, size_t index) {
    const SearchValue *a = tuples.pair.values[0], *b = tuples.pair.values[1];
    Route *route = NEW(run->arena, Route);
    *route = (Route){index, tuples.route};
    Place place = {domain_item(tuples.place.domain, a->tuple.count, index), tuples.place.room};
    return (Spot){
        {{input_look(run, a->tuple.items[index]), input_look(run, b->tuple.items[index])}},
        route,
        place};
}

// Compares the surfaces, and collects the spots. Returns whether there is a conflict.
static bool survey_at(Survey *survey, Spot spot) {
    Run *run = survey->run;
    guard_check_stack();
    run_spend(run, 3);
    if (spot.pair.values[0] == spot.pair.values[1]) {
        survey->saw_data = true;
        return false;
    }
    if (shapes_conflict(run, spot.pair.values[0], spot.pair.values[1])) {
        survey->only_assumed = !value_has_known_shape(spot.pair.values[0]) &&
                               !value_has_known_shape(spot.pair.values[1]);
        return true;
    }
    SearchValue *a = spot.pair.values[0] = input_look(run, spot.pair.values[0]);
    SearchValue *b = spot.pair.values[1] = input_look(run, spot.pair.values[1]);
    if (value_is_callable(a) || !value_has_known_shape(a)) {
        PUSH(run->arena, &survey->spots, spot);
        return false;
    }
    survey->saw_data |= a->kind != VALUE_TUPLE || a->tuple.count == 0;
    if (a->kind != VALUE_TUPLE) {
        return value_is_integer(a) && !numbers_equal(run, a, b);
    }
    if (a->visit == survey->visit && a->peer == b) {
        return false;
    }
    size_t spots_before = survey->spots.count;
    for (size_t i = 0; i < a->tuple.count; i++) {
        if (survey_at(survey, spot_of_item(run, spot, i))) {
            return true;
        }
    }
    // Values may share parts. A pair that comes up again is left out, unless it has functions that
    // a type could ask more of there.
    if (survey->spots.count == spots_before || spot.place.domain == domain_any()) {
        a->visit = survey->visit;
        a->peer = b;
    }
    return false;
}

static Spot whole(Run *run, Pair pair, Place place) {
    return (Spot){
        {{input_look(run, pair.values[0]), input_look(run, pair.values[1])}}, NULL, place};
}

Surfaces compare_surfaces(Run *run, SearchValue *a, SearchValue *b) {
    Survey survey = {.run = run, .visit = ++run->visit};
    if (!survey_at(&survey, whole(run, (Pair){{a, b}}, (Place){domain_any(), 0}))) {
        return SURFACES_AGREE;
    }
    return survey.only_assumed ? SURFACES_APART : SURFACES_CONFLICT;
}

static Results run_task(Run *run, Task task, uint64_t fuel, const Domain *domain) {
    Results all = task_run(run, task, fuel), admitted = all;
    if (run->search->problem->options.type) {
        admitted.items = NEW_ARRAY(run->arena, SearchValue *, all.count);
        admitted.count = 0;
        for (size_t i = 0; i < all.count; i++) {
            if (input_is_admitted(run, all.items[i], domain)) {
                admitted.items[admitted.count++] = all.items[i];
            }
        }
    }
    return admitted;
}

// A missing entry of a table counts as not finishing, like a loop.
static bool finished(Results results) {
    return results.count > 0 || results.went_wrong;
}

static void run_both(Run *run, const Task tasks[2], Probe probe, Results results[2]) {
    const SearchLevel *level = run->level;
    results[0] = run_task(run, tasks[0], level->fuel, probe.place.domain);
    // A left that stalled may yet return, so the right is then run as well.
    if (run->search->problem->options.where_left_returns && run->nesting == 0 &&
        probe.wanted == GAP_FIRST && results[0].count == 0 && !results[0].stalled) {
        results[1] = (Results){0};
        return;
    }
    results[1] = run_task(run, tasks[1], level->fuel, probe.place.domain);
    for (size_t side = 0; side < 2 && level->patience > level->fuel; side++) {
        if (results[side].stalled && finished(results[1 - side])) {
            // What the other side has learnt about the input may settle it at once.
            results[side] = run_task(run, tasks[side], level->fuel, probe.place.domain);
            if (results[side].stalled) {
                results[side] = run_task(run, tasks[side], level->patience, probe.place.domain);
            }
        }
    }
}

// A side that stalls may give anything. If the other finished, that may be a difference of any
// kind.
static Gap compare_stalled(Run *run, const Results results[2], Observation *observation) {
    size_t other = results[0].stalled;
    run->limits_met |= LIMIT_FUEL;
    // So that there is an element to show the input with.
    for (size_t side = 0; side < 2; side++) {
        observation->results[side] =
            observation->results[side] || run->nesting ? observation->results[side] : run->wrong;
    }
    if (!finished(results[other])) {
        run->undecided = true;
        return GAP_NONE;
    }
    run->is_suspect = true;
    run->finisher = (Side)other;
    return GAP_CONFLICT;
}

// With inconsistent tables: one side has a result that exceeds each of the other's somewhere.
static Gap compare_sets(Run *run, const Results results[2], Probe probe, Observation *observation) {
    size_t side = probe.wanted == GAP_BOTH ? run_choose(run, 2) : probe.wanted == GAP_SECOND;
    if (probe.guided || results[side].count == 0) {
        return GAP_NONE;
    }
    observation->results[side] = results[side].items[run_choose(run, results[side].count)];
    probe.wanted = gap_of(side);
    for (size_t i = 0; i < results[1 - side].count; i++) {
        Pair pair = {{observation->results[side], observation->results[side]}};
        pair.values[1 - side] = results[1 - side].items[i];
        Difference difference = compare_values(run, pair, probe);
        if (difference.gap == GAP_NONE) {
            return GAP_NONE;
        }
        if (difference.observations) {
            difference.observations->also = observation->next;
            observation->next = difference.observations;
        }
    }
    return probe.wanted;
}

Gap compare_tasks(Run *run, const Task tasks[2], Probe probe, Observation *observation) {
    Results results[2];
    run_both(run, tasks, probe, results);
    for (size_t side = 0; side < 2; side++) {
        observation->results[side] = results[side].count ? results[side].items[0] : NULL;
        observation->calls[side] = results[side].call;
    }
    if (results[0].stalled || results[1].stalled) {
        return compare_stalled(run, results, observation);
    }
    if (!observation->results[0] || !observation->results[1]) {
        return probe.wanted & (observation->results[0]   ? GAP_FIRST
                               : observation->results[1] ? GAP_SECOND
                                                         : 0);
    }
    if (results[0].count > 1 || results[1].count > 1) {
        return compare_sets(run, results, probe, observation);
    }
    Difference difference =
        compare_values(run, (Pair){{observation->results[0], observation->results[1]}}, probe);
    observation->next = difference.observations;
    return difference.gap;
}

static Observation *observation_new(Run *run, ObservationKind kind, Spot spot) {
    Observation *observation = NEW(run->arena, Observation);
    *observation = (Observation){.kind = kind, .route = spot.route, .place = spot.place};
    observation->spots[0] = spot.pair.values[0];
    observation->spots[1] = spot.pair.values[1];
    return observation;
}

static Place place_of_result_in(const Observation *observation) {
    return place_of_result(observation->place, !observation->input);
}

static bool holds_functions(Run *run, const Domain *domain, Map *visited) {
    guard_check_stack();
    if (domain_admits(domain, ELEMENT_TABLE) || domain_admits(domain, ELEMENT_THUNK)) {
        return true;
    }
    if (map_get(visited, domain)) {
        return false;
    }
    map_put(run->arena, visited, domain, domain);
    for (size_t i = 0; i < domain->count; i++) {
        for (size_t j = 0; j < domain->alternatives[i].length; j++) {
            if (holds_functions(run, alternative_item(&domain->alternatives[i], j), visited)) {
                return true;
            }
        }
    }
    return false;
}

// Whether a table at this place lists every entry that its behaviour implies. If an entry can hold
// a table, it also implies others with a larger input or a smaller output, and lists few of them.
static bool is_flat(Run *run, const Domain *domain) {
    return !holds_functions(run, domain, &(Map){0});
}

// The ways in which two parts of the input can differ. Two variants of one value (see input.h) can
// differ only as far as each may differ from that value.
static Gap possible_gaps(Pair pair) {
    Gap slacks[2] = {GAP_NONE, GAP_NONE};
    if (input_origin(pair.values[0], &slacks[0]) != input_origin(pair.values[1], &slacks[1])) {
        return GAP_CONFLICT;
    }
    return slacks[0] | (slacks[1] & GAP_FIRST ? GAP_SECOND : 0) |
           (slacks[1] & GAP_SECOND ? GAP_FIRST : 0);
}

// Whether `side` can have an entry that the other, a table, only implies.
static bool may_be_loose(Run *run, const Observation *observation, Gap wanted, size_t side) {
    Pair pair = {{observation->spots[0], observation->spots[1]}};
    return observation->spots[1 - side]->kind == VALUE_TABLE &&
           (wanted & possible_gaps(pair) & gap_of(side)) &&
           !(is_flat(run, place_of_result_in(observation).domain) &&
             (value_is_thunk(observation->spots[0]) ||
              is_flat(run, domain_input(observation->place.domain))));
}

// Whether the spot on one side has an entry for the observation's input.
static bool has_entry(Run *run, Observation *observation, size_t side) {
    Task task = {.function = observation->spots[side], .argument = observation->input};
    Results results = run_task(run, task, run->level->fuel, place_of_result_in(observation).domain);
    observation->results[side] = results.count ? results.items[0] : NULL;
    observation->calls[side] = results.call;
    run->limits_met |= results.stalled ? LIMIT_FUEL : 0;
    run->cut_short |= results.stalled;
    return results.count > 0;
}

static Gap call_both(Run *run, Observation *observation, Probe probe) {
    Task tasks[2] = {{.function = observation->spots[0], .argument = observation->input},
                     {.function = observation->spots[1], .argument = observation->input}};
    probe.place = place_of_result_in(observation);
    return compare_tasks(run, tasks, probe, observation);
}

static Difference compare_callables(Run *run, Spot spot, Probe probe) {
    if (spot.place.room == 0) {
        run->limits_met |= LIMIT_DEPTH;
        return (Difference){0};
    }
    Observation *observation = observation_new(run, OBSERVE_CALL, spot);
    observation->input = input_for_call(run, observation->spots[0], spot.place);
    bool loose[2] = {may_be_loose(run, observation, probe.wanted, 0),
                     may_be_loose(run, observation, probe.wanted, 1)};
    size_t option = run_choose(run, 1 + loose[0] + loose[1]);
    if (option == 0) {
        return (Difference){call_both(run, observation, probe), observation};
    }
    size_t side = option == 2 || !loose[0];
    observation->kind = OBSERVE_LOOSE;
    run->loose = true;
    return (Difference){has_entry(run, observation, side) ? gap_of(side) : GAP_NONE, observation};
}

// Nothing is known of either, so they may well differ. reconcile.c asks how, once more is known.
static Difference compare_open(Run *run, Spot spot, Gap wanted) {
    Gap gap = possible_gaps(spot.pair);
    Observation *observation = observation_new(run, OBSERVE_OPEN, spot);
    if (gap == GAP_CONFLICT) {
        PUSH(run->arena, &run->apart, spot.pair);
        PUSH(run->arena, &run->promises, observation);
        return (Difference){gap, observation};
    }
    // Variants differ only in their tables, which may be deep inside.
    gap = gap == GAP_BOTH ? GAP_CONFLICT : gap & wanted;
    if (gap == GAP_NONE || run_choose(run, 2) == 1 ||
        !input_has_shape(run, spot.pair.values[0], (Shape){.kind = SHAPE_FUNCTION})) {
        return (Difference){gap, observation};
    }
    spot.pair = whole(run, spot.pair, spot.place).pair;
    return compare_callables(run, spot, (Probe){.wanted = wanted});
}

static bool are_called_alike(Pair pair) {
    const SearchValue *a = pair.values[0], *b = pair.values[1];
    return value_is_callable(a) && value_is_callable(b) && value_is_thunk(a) == value_is_thunk(b);
}

static Difference compare_spot(Run *run, Survey *survey, Probe probe) {
    size_t count = 0;
    for (size_t i = 0; i < survey->spots.count; i++) {
        Spot spot = survey->spots.items[i];
        if (!values_identical(run, spot.pair.values[0], spot.pair.values[1], IDENTITY_EFFORT)) {
            survey->spots.items[count++] = spot;
        }
    }
    run->final_result |= run->nesting == 0 && (survey->saw_data || count < survey->spots.count);
    if (count == 0) {
        return (Difference){0};
    }
    Spot spot = survey->spots.items[run_choose(run, count)];
    if (are_called_alike(spot.pair)) {
        return compare_callables(run, spot, probe);
    }
    // Another part of the survey may have given a shape to either.
    spot.pair = whole(run, spot.pair, spot.place).pair;
    if (!value_has_known_shape(spot.pair.values[0]) &&
        !value_has_known_shape(spot.pair.values[1])) {
        return compare_open(run, spot, probe.wanted);
    }
    Survey again = {.run = run, .visit = ++run->visit};
    return survey_at(&again, spot) ? (Difference){.gap = GAP_CONFLICT}
                                   : compare_spot(run, &again, probe);
}

// Both values have the same surface. The pair is NULL if the route leaves it.
static Spot follow_route(Run *run, Spot start, const Route *route) {
    guard_check_stack();
    if (!route) {
        return start;
    }
    Spot outer = follow_route(run, start, route->outer);
    const SearchValue *a = outer.pair.values[0], *b = outer.pair.values[1];
    bool goes_on =
        a && a->kind == VALUE_TUPLE && b->kind == VALUE_TUPLE && route->index < a->tuple.count;
    return goes_on ? spot_of_item(run, outer, route->index) : (Spot){0};
}

// The entry that a loose observation found is taken to be in no other table.
static Gap repeat_loose(Run *run, Observation *observation, const Observation *guide) {
    const SearchValue *owner = guide->spots[guide->results[0] ? 0 : 1];
    bool has[2];
    for (size_t side = 0; side < 2; side++) {
        const SearchValue *spot = observation->spots[side];
        has[side] =
            (spot->kind == VALUE_CLOSURE || spot == owner) && has_entry(run, observation, side);
    }
    return has[0] == has[1] ? GAP_NONE : gap_of(has[1]);
}

static Difference follow_guide(Run *run, Spot start, Probe probe) {
    const Observation *guide = probe.guide;
    Spot spot =
        guide && guide->kind != OBSERVE_OPEN ? follow_route(run, start, guide->route) : (Spot){0};
    const SearchValue *a = spot.pair.values[0];
    if (!a || !are_called_alike(spot.pair) || value_is_thunk(a) != !guide->input) {
        return (Difference){0};
    }
    Observation *observation = observation_new(run, guide->kind, spot);
    observation->input = guide->input;
    probe.guide = guide->next;
    Gap gap = guide->kind == OBSERVE_LOOSE ? repeat_loose(run, observation, guide)
                                           : call_both(run, observation, probe);
    return (Difference){gap, observation};
}

Difference compare_values(Run *run, Pair pair, Probe probe) {
    guard_check_stack();
    Survey survey = {.run = run, .visit = ++run->visit};
    if (survey_at(&survey, whole(run, pair, probe.place))) {
        return (Difference){.gap = GAP_CONFLICT};
    }
    return probe.guided ? follow_guide(run, whole(run, pair, probe.place), probe)
                        : compare_spot(run, &survey, probe);
}
