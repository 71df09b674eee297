#include "validate/search/table.h"

#include "support/guard.h"

enum { MOST_EAGER_CALLS = 3, MOST_CALLS = 8, MOST_NESTING = 16 };

// What a table does on seeing a value with the surface of `sight`.
typedef struct Strategy {
    SearchValue *sight;
    struct Strategy *alternative; // for other surfaces
    bool answers;
    Results results;       // if it answers
    size_t target;         // otherwise, the function or thunk that it uses,
    SearchValue *input;    // with what,
    struct Strategy *next; // and what it does on the result
} Strategy;

// A function or thunk in the argument, or in a result that came from it.
typedef struct {
    SearchValue *value;
    const Route *route;
    Place place;
    Observation **observations; // of the value that holds it
} Target;

typedef struct {
    Run *run;
    Table *table;
    VECTOR(Target) targets;
    size_t calls;
} Play;

static void collect_targets(Play *play, Target at) {
    Run *run = play->run;
    guard_check_stack();
    run_spend(run, 1);
    at.value = input_look(run, at.value);
    if (value_is_callable(at.value) && at.place.room > 0) {
        PUSH(run->arena, &play->targets, at);
    }
    for (size_t i = 0; at.value->kind == VALUE_TUPLE && i < at.value->tuple.count; i++) {
        const Route *route = arena_copy(run->arena, &(Route){i, at.route}, 1, sizeof(Route));
        Place place = {domain_item(at.place.domain, at.value->tuple.count, i), at.place.room};
        collect_targets(play, (Target){at.value->tuple.items[i], route, place, at.observations});
    }
}

// The options are to answer, or to use a target, the newest first.
static Strategy *new_strategy(Play *play, SearchValue *sight, bool has_new_target) {
    Run *run = play->run;
    bool may_call = play->calls < MOST_CALLS && play->targets.count > 0;
    size_t option = may_call ? run_choose(run, 1 + play->targets.count) : 0;
    if (may_call && run->level->tables == TABLES_EAGER && has_new_target &&
        play->calls < MOST_EAGER_CALLS && option < 2) {
        option = 1 - option;
    }
    Strategy *strategy = NEW(run->arena, Strategy);
    *strategy =
        (Strategy){.sight = sight, .answers = option == 0, .target = play->targets.count - option};
    if (strategy->answers) {
        strategy->results = table_free_results(run, play->table, true);
    } else {
        Target target = play->targets.items[strategy->target];
        strategy->input = input_for_call(run, target.value, target.place);
    }
    return strategy;
}

static Strategy *strategy_for(Play *play, Strategy **strategies, Target sight) {
    size_t old_targets = play->targets.count;
    while (*strategies &&
           compare_surfaces(play->run, sight.value, (*strategies)->sight) != SURFACES_AGREE) {
        strategies = &(*strategies)->alternative;
    }
    collect_targets(play, sight);
    if (!*strategies) {
        *strategies = new_strategy(play, sight.value, play->targets.count > old_targets);
    }
    return *strategies;
}

// Returns the result as the next thing to look at; its value is NULL if there is none.
static Target use_target(Play *play, const Strategy *strategy) {
    Run *run = play->run;
    // An open part of an earlier argument may have taken shape since, and moved the targets.
    if (strategy->target >= play->targets.count ||
        value_is_thunk(play->targets.items[strategy->target].value) != !strategy->input) {
        run_end(run, RUN_DROPPED);
    }
    Target target = play->targets.items[strategy->target];
    Task task = {.function = target.value, .argument = strategy->input};
    run->nesting++;
    Results results = task_run(run, task, run->level->fuel);
    run->nesting--;
    Observation *observation = NEW(run->arena, Observation);
    *observation = (Observation){.kind = OBSERVE_CALL,
                                 .route = target.route,
                                 .spots = {target.value},
                                 .input = strategy->input,
                                 .results = {results.count ? results.items[0] : NULL},
                                 .calls = {results.call},
                                 .also = *target.observations};
    *target.observations = observation;
    play->calls++;
    return (Target){observation->results[0], NULL, place_of_result(target.place, !strategy->input),
                    &observation->next};
}

Results strategy_call(Run *run, Table *table, Call *call) {
    Play play = {.run = run, .table = table};
    Observation *observations = NULL;
    Target sight = {call->argument, NULL, place_of_argument(table->place), &observations};
    Results results = {0};
    for (Strategy **strategies = &table->strategies; sight.value && run->nesting < MOST_NESTING;) {
        if (sight.value->kind == VALUE_WRONG) {
            results = (Results){.count = 1, .items = &run->wrong};
            break;
        }
        Strategy *strategy = strategy_for(&play, strategies, sight);
        if (strategy->answers) {
            results = strategy->results;
            break;
        }
        sight = use_target(&play, strategy);
        strategies = &strategy->next;
    }
    PUSH(run->arena, &call->marks, (Mark){observations, 0});
    return results;
}
