// The symbolic engine: explores with unknown integers, at a scale that doubles.
#include "validate/evidence/evidence.h"
#include "validate/search/engines.h"

enum {
    GLANCE_STEPS = 100000,
    FULL_STEPS = 8000000,
    STEPS_PER_NODE = 40,
    FIRST_SCALE = 4,
    MOST_UNROLLING = 32,
    MOST_DEPTH = 4096,
    MOST_REENTRY = 2,
    FUEL_PER_SCALE = 500,
    FUEL_PER_NODE = 2,
    PATIENCE_FACTOR = 16,
};

static uint64_t size_of(const Problem *problem) {
    return (uint64_t)problem->programs[SIDE_LEFT]->size + problem->programs[SIDE_RIGHT]->size;
}

static size_t within(size_t wanted, Limit limit) {
    return limit.given ? limit.value : wanted;
}

static Level level_at(const Problem *problem, size_t scale) {
    const ValidateOptions *options = &problem->options;
    size_t unrolling = scale < MOST_UNROLLING ? scale : MOST_UNROLLING;
    uint64_t fuel = FUEL_PER_SCALE * unrolling + FUEL_PER_NODE * size_of(problem);
    return (Level){
        .symbolic = true,
        .depth = within(scale + 2, options->depth),
        .width = within(2 * scale, options->width),
        .unrolling = unrolling,
        .fuel = options->fuel ? options->fuel : fuel,
        .patience = options->fuel ? options->fuel : PATIENCE_FACTOR * fuel,
    };
}

// Whether a larger scale would get further.
static bool worth_doubling(const Problem *problem, const Exploration *exploration, size_t scale) {
    unsigned growing = scale < MOST_UNROLLING ? LIMIT_UNROLLING | LIMIT_FUEL : 0;
    bool early = scale < MOST_UNROLLING || !exploration->final_result;
    growing |= early && !problem->options.depth.given ? LIMIT_DEPTH : 0;
    growing |= early && !problem->options.width.given ? LIMIT_WIDTH : 0;
    return scale < MOST_DEPTH && (!exploration->complete || (exploration->limits_met & growing));
}

typedef struct {
    Search *search;
    Effort effort;
    bool all_tables;
    Hindrance hindrance;
    Doubt doubt;
} Symbolic;

static void take_stock(Symbolic *symbolic, const Level *level, const Exploration *exploration) {
    Problem *problem = symbolic->search->problem;
    Hindrance *hindrance = &symbolic->hindrance;
    hindrance->solver_gave_up = exploration->limits_met & LIMIT_SOLVER;
    hindrance->halted = exploration->halt;
    hindrance->obstacle = exploration->halt        ? exploration->halt
                          : exploration->undefined ? exploration->undefined
                                                   : hindrance->obstacle;
    symbolic->doubt = symbolic->doubt.element ? symbolic->doubt : exploration->doubt;
    if (problem->result->verdict == VERDICT_DIFFERENT) {
        problem->result->engine = ENGINE_SYMBOLIC;
    } else if (exploration_is_clean(exploration) && !exploration->limits_met &&
               level->all_tables == problem->options.all_tables) {
        problem->result->verdict = VERDICT_PROVED;
        problem->result->engine = ENGINE_SYMBOLIC;
        problem->result->cases = exploration->cases;
    }
}

// Each level may take half of the steps that are left, so that a level too wide to finish still
// leaves some for a deeper one.
static void climb(Symbolic *symbolic, uint64_t steps) {
    Search *search = symbolic->search;
    uint64_t end = search->steps + steps;
    size_t scale = FIRST_SCALE, reentry = 0;
    while (search->steps + steps / 32 < end) {
        Level level = level_at(search->problem, scale);
        level.use_z3 = symbolic->effort == EFFORT_FULL;
        level.all_tables = symbolic->all_tables;
        level.reentry = reentry;
        Exploration exploration = explore(search, &level, (end - search->steps) / 2);
        take_stock(symbolic, &level, &exploration);
        if (search_is_over(search) || exploration.halt ||
            search->problem->result->verdict == VERDICT_PROVED) {
            return;
        }
        if (exploration.unconfirmed && exploration.reentry_cut && reentry < MOST_REENTRY) {
            reentry++;
        } else if (worth_doubling(search->problem, &exploration, scale)) {
            scale *= 2;
        } else {
            return;
        }
    }
}

Hindrance search_symbolic(Search *search, Effort effort) {
    Problem *problem = search->problem;
    uint64_t steps =
        effort == EFFORT_GLANCE ? GLANCE_STEPS : FULL_STEPS + STEPS_PER_NODE * size_of(problem);
    Symbolic symbolic = {.search = search, .effort = effort};
    // Only a difference on consistent tables can have a context, so those come first.
    climb(&symbolic, problem->options.all_tables ? steps / 2 : steps);
    if (problem->options.all_tables && !problem->result->witness && !symbolic.hindrance.halted) {
        symbolic.all_tables = true;
        climb(&symbolic, steps / 2);
    }
    if (effort == EFFORT_FULL && symbolic.doubt.element && !symbolic.hindrance.obstacle &&
        problem->result->verdict == VERDICT_UNKNOWN) {
        symbolic.hindrance.obstacle = search_examine_doubt(search, symbolic.doubt);
    }
    return symbolic.hindrance;
}
