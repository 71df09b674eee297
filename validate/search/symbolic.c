// The symbolic engine: explores with unknown integers, at a scale that doubles.
#include "validate/search/engines.h"

enum {
    BRIEF_STEPS = 100000,
    FULL_STEPS = 6000000,
    STEPS_PER_NODE = 40, // of the programs, on top of either

    FIRST_SCALE = 4,
    STRATEGY_SCALE = 8,
    MOST_UNROLLING = 32,
    MOST_DEPTH = 4096,
    FEW_CASES = 4, // as in a stream, which is cheap to follow far

    FUEL_PER_SCALE = 500,
    FUEL_PER_NODE = 2,
    PATIENCE_FACTOR = 16,
    NODES_PER_ENTRY = 8, // so that a table can answer every call that is written out

    SAMPLE_STEPS = 60000,
    FUEL_PER_ROUND = 30, // of a loop over a sampled integer
};

static size_t within(size_t wanted, Limit limit) {
    return limit.given ? limit.value : wanted;
}

static SearchLevel level_at(const Problem *problem, size_t scale) {
    const ValidateOptions *options = &problem->options;
    size_t unrolling = scale < MOST_UNROLLING ? scale : MOST_UNROLLING;
    uint64_t fuel = FUEL_PER_SCALE * unrolling + FUEL_PER_NODE * problem_size(problem);
    return (SearchLevel){
        .symbolic = true,
        .depth = within(scale + 2, options->depth),
        .width = within(2 * scale + problem_size(problem) / NODES_PER_ENTRY, options->width),
        .unrolling = unrolling,
        .fuel = options->fuel ? options->fuel : fuel,
        .patience = options->fuel ? options->fuel : PATIENCE_FACTOR * fuel,
    };
}

// Whether a larger scale would get further.
static bool worth_doubling(const Problem *problem, const Exploration *exploration, size_t scale) {
    unsigned growing = scale < MOST_UNROLLING ? LIMIT_UNROLLING | LIMIT_FUEL : 0;
    bool early =
        scale < MOST_UNROLLING || !exploration->final_result || exploration->cases <= FEW_CASES;
    growing |= early && !problem->options.depth.given ? LIMIT_DEPTH : 0;
    growing |= early && !problem->options.width.given ? LIMIT_WIDTH : 0;
    return scale < MOST_DEPTH + problem_size(problem) &&
           (!exploration->complete || (exploration->limits_met & growing));
}

typedef struct {
    Search *search;
    Effort effort;
    bool sampled;
    Suspect suspect;
} Symbolic;

static void take_stock(Symbolic *symbolic, const SearchLevel *level,
                       const Exploration *exploration) {
    Search *search = symbolic->search;
    Problem *problem = search->problem;
    search->limits_met |= exploration->limits_met;
    search->halted = exploration->halt;
    search->obstacle = exploration->halt        ? exploration->halt
                       : exploration->undefined ? exploration->undefined
                                                : search->obstacle;
    symbolic->suspect = symbolic->suspect.element ? symbolic->suspect : exploration->suspect;
    if (problem->result->verdict == VERDICT_UNKNOWN && exploration_is_clean(exploration) &&
        !exploration->limits_met &&
        level->tables == (problem->options.all_tables ? TABLES_ALL : TABLES_CONSISTENT)) {
        problem->result->verdict = VERDICT_PROVED;
        problem->result->engine = ENGINE_SYMBOLIC;
        problem->result->cases = exploration->cases;
    }
}

static bool is_done(const Symbolic *symbolic) {
    return search_is_over(symbolic->search) || symbolic->search->halted ||
           symbolic->search->problem->result->verdict == VERDICT_PROVED;
}

// Each level may take half of the steps that are left, so that a level too wide to finish still
// leaves some for a deeper one.
static void climb(Symbolic *symbolic, Tables tables, uint64_t steps) {
    Search *search = symbolic->search;
    uint64_t end = search->steps + steps;
    for (size_t scale = FIRST_SCALE; search->steps + steps / 32 < end && !is_done(symbolic);
         scale *= 2) {
        SearchLevel level = level_at(search->problem, scale);
        level.use_z3 = symbolic->effort == EFFORT_FULL;
        level.tables = tables;
        Exploration exploration = explore(search, &level, (end - search->steps) / 2);
        take_stock(symbolic, &level, &exploration);
        if (!worth_doubling(search->problem, &exploration, scale)) {
            return;
        }
    }
}

// Only a difference on consistent tables can have a context, so those come first.
static void climb_tables(Symbolic *symbolic, uint64_t steps) {
    const Problem *problem = symbolic->search->problem;
    climb(symbolic, TABLES_CONSISTENT, problem->options.all_tables ? steps / 2 : steps);
    if (problem->options.all_tables && !problem->result->witness) {
        climb(symbolic, TABLES_ALL, steps / 2);
    }
}

// A loop is unrolled only so far, and what it computes is often too hard for the solver. Runs on
// larger integers, with no questions asked, reach what happens after many rounds.
static void sample(Symbolic *symbolic, uint64_t steps) {
    static const uint32_t magnitudes[] = {8,  9,   14,  15,  24,  25,   40,
                                          41, 140, 141, 300, 301, 1400, 1401};
    Search *search = symbolic->search;
    if (symbolic->sampled || !(search->limits_met & (LIMIT_UNROLLING | LIMIT_SOLVER))) {
        return;
    }
    symbolic->sampled = true;
    uint64_t end = search->steps + steps;
    for (size_t i = 0; i < LENGTH(magnitudes) && search->steps < end && !is_done(symbolic); i++) {
        SearchLevel level = level_at(search->problem, MOST_UNROLLING);
        level.magnitude = magnitudes[i];
        level.unrolling = 0;
        level.fuel = level.patience = search->problem->options.fuel
                                          ? level.fuel
                                          : level.fuel + FUEL_PER_ROUND * magnitudes[i];
        Exploration exploration =
            explore(search, &level, SAMPLE_STEPS + 4 * FUEL_PER_ROUND * magnitudes[i]);
        exploration.suspect.element = NULL;
        take_stock(symbolic, &level, &exploration);
        if (!(exploration.limits_met & LIMIT_UNROLLING)) {
            return;
        }
    }
}

// This also looks for a context for a difference that has none.
static void try_strategies(Symbolic *symbolic, uint64_t steps) {
    Search *search = symbolic->search;
    const Comparison *result = search->problem->result;
    static const Tables strategies[] = {TABLES_LAZY, TABLES_EAGER};
    for (size_t i = 0; i < LENGTH(strategies); i++) {
        if (!search->higher_order || result->context || result->verdict == VERDICT_PROVED ||
            symbolic->search->halted) {
            return;
        }
        SearchLevel level = level_at(search->problem, STRATEGY_SCALE);
        level.tables = strategies[i];
        search->context_deadline = search->steps + 2 * steps;
        Exploration exploration = explore(search, &level, steps);
        take_stock(symbolic, &level, &exploration);
    }
}

static void search_in_full(Symbolic *symbolic, uint64_t steps) {
    const Problem *problem = symbolic->search->problem;
    // What needs no Z3 comes first, if the brief search saw a use for it.
    try_strategies(symbolic, steps / 3);
    sample(symbolic, steps / 3);
    climb_tables(symbolic, steps);
    sample(symbolic, steps / 3);
    if (symbolic->suspect.element && !symbolic->search->obstacle &&
        problem->result->verdict == VERDICT_UNKNOWN) {
        symbolic->search->obstacle = search_examine_suspect(symbolic->search, symbolic->suspect);
    }
}

void search_symbolic(Search *search, Effort effort) {
    const Problem *problem = search->problem;
    uint64_t for_size = STEPS_PER_NODE * problem_size(problem);
    const Element *witness = problem->result->witness;
    search->obstacle = NULL;
    search->halted = false;
    Symbolic symbolic = {.search = search, .effort = effort};
    if (effort == EFFORT_BRIEF) {
        climb_tables(&symbolic, problem_budget(problem, BRIEF_STEPS + for_size));
    } else {
        search_in_full(&symbolic, problem_budget(problem, FULL_STEPS + for_size));
    }
    if (problem->result->witness != witness) {
        problem->result->engine = ENGINE_SYMBOLIC;
    }
}
