// The bounded engine: explores every input within some bounds, and raises them one at a time while
// the budget lasts. The verdict is that of the last level that it finished.
#include <stdlib.h>

#include "validate/evidence/evidence.h"
#include "validate/search/engines.h"

enum {
    NEEDED_STEPS = 60000000,     // to reach a verdict
    WORTHWHILE_STEPS = 12000000, // once there is one, for more integers, or for fuel that may help
    POLISH_STEPS = 3000000,      // and for all the other bounds together
    STEPS_PER_FUEL = 64,
    STEPS_PER_NODE = 200,
    GIVEN_BOUNDS_FACTOR = 8,

    NEAR_ZERO = 2,
    FIRST_EXTRAS = 12,
    MOST_INTS = 1 << 20,
    FIRST_DEPTH = 2,
    ENOUGH_DEPTH = 12,
    ENOUGH_WIDTH = 8,

    FIRST_FUEL = 1000,
    ENOUGH_FUEL = 10000,
    MOST_FUEL = 10000000,
    PATIENCE_FACTOR = 16,
};

typedef struct {
    SearchLevel level;
    int64_t low, high;
    size_t extras; // how many of the programs' integers follow that range in `level.ints`
    Exploration exploration;
} Attempt;

typedef struct {
    Search *search;
    const ValidateOptions *options;
    IntegerSet extras; // by magnitude
    uint64_t end, polish;
    bool patient; // a side that runs out of fuel alone gets all the fuel there is
} Bounded;

static int by_magnitude(const void *a, const void *b) {
    IntegerView views[2];
    Integer first = *(const Integer *)a, second = *(const Integer *)b;
    int order = mpz_cmpabs(integer_view(first, &views[0]), integer_view(second, &views[1]));
    return order ? order : integer_compare(second, first);
}

static int by_value(const void *a, const void *b) {
    return integer_compare(*(const Integer *)a, *(const Integer *)b);
}

// The programs' integers and their neighbours, but for those near 0.
static IntegerSet extra_ints(Search *search) {
    IntegerSet all = {0}, extras = {0};
    for (size_t i = 0; i < search->constants.literals.count * 3; i++) {
        Integer near, step = integer_small((int32_t)(i % 3) - 1);
        if (integer_apply(search->arena, OPERATOR_ADD, search->constants.literals.items[i / 3],
                          step, INTEGER_MAX_BITS, &near) == ARITHMETIC_DONE &&
            by_magnitude(&near, (Integer[]){integer_small(-NEAR_ZERO)}) > 0) {
            PUSH(search->arena, &all, near);
        }
    }
    if (all.count > 0) {
        qsort(all.items, all.count, sizeof *all.items, by_magnitude);
    }
    for (size_t i = 0; i < all.count; i++) {
        if (i == 0 || !integer_equal(all.items[i], all.items[i - 1])) {
            PUSH(search->arena, &extras, all.items[i]);
        }
    }
    return extras;
}

static void set_ints(const Bounded *bounded, Attempt *attempt, int64_t low, int64_t high,
                     size_t extras) {
    Arena *arena = bounded->search->arena;
    IntegerSet ints = {0};
    for (uint64_t i = 0; i <= (uint64_t)high - (uint64_t)low; i++) {
        PUSH(arena, &ints, integer_from_int64(arena, low + (int64_t)i));
    }
    qsort(ints.items, ints.count, sizeof *ints.items, by_magnitude);
    attempt->extras = extras < bounded->extras.count ? extras : bounded->extras.count;
    for (size_t i = 0; i < attempt->extras; i++) {
        PUSH(arena, &ints, bounded->extras.items[i]);
    }
    attempt->level.ints = ints;
    attempt->low = low;
    attempt->high = high;
}

Bounds search_default_bounds(const ValidateOptions *options) {
    return (Bounds){
        .ints_low = options->ints_given ? options->ints_low : -NEAR_ZERO,
        .ints_high = options->ints_given ? options->ints_high : NEAR_ZERO,
        .depth = options->depth.given ? options->depth.value : FIRST_DEPTH,
        .width = options->width.given ? options->width.value : 1,
        .fuel = options->fuel ? options->fuel : FIRST_FUEL,
    };
}

static Attempt first_attempt(const Bounded *bounded) {
    const ValidateOptions *options = bounded->options;
    Bounds bounds = search_default_bounds(options);
    Attempt attempt = {.level = {.tables = options->all_tables ? TABLES_ALL : TABLES_CONSISTENT,
                                 .depth = bounds.depth,
                                 .width = bounds.width,
                                 .fuel = bounds.fuel}};
    set_ints(bounded, &attempt, options->ints_given ? options->ints_low : 0,
             options->ints_given ? options->ints_high : 1, 0);
    return attempt;
}

// A search that was cut only by its integers has seen how both programs end on every input.
static bool reached_results(const Exploration *exploration) {
    return exploration->final_result || !(exploration->limits_met & ~(unsigned)LIMIT_INTS);
}

// Whether more fuel could decide some of the cases that were left undecided.
static bool may_be_slow(const Bounded *bounded, const Exploration *exploration) {
    for (size_t i = 0; i < exploration->stall_count; i++) {
        if (exploration->stalls[i] &&
            !evidence_is_endless(bounded->search->problem, exploration->stalls[i])) {
            return true;
        }
    }
    return !reached_results(exploration) && exploration->undecided > exploration->stall_count;
}

// Returns false if that bound is fixed, or high enough.
static bool raise_bound(const Bounded *bounded, Attempt *attempt, Limits limit) {
    const ValidateOptions *options = bounded->options;
    SearchLevel *level = &attempt->level;
    bool reached = reached_results(&attempt->exploration);
    if (limit == LIMIT_INTS) {
        bool near_zero = attempt->low == -NEAR_ZERO;
        if (options->ints_given || (near_zero && attempt->extras == bounded->extras.count)) {
            return false;
        }
        set_ints(bounded, attempt, -NEAR_ZERO, NEAR_ZERO,
                 near_zero ? 4 * attempt->extras + FIRST_EXTRAS : 0);
        return true;
    }
    if (limit == LIMIT_DEPTH) {
        level->depth += level->depth < ENOUGH_DEPTH ? 1 : level->depth;
        return !options->depth.given && (!reached || level->depth <= ENOUGH_DEPTH);
    }
    if (limit == LIMIT_WIDTH) {
        level->width += level->width < ENOUGH_WIDTH ? 1 : level->width;
        return !options->width.given && (!reached || level->width <= ENOUGH_WIDTH);
    }
    level->fuel *= 10;
    return !options->fuel && level->fuel <= MOST_FUEL &&
           (level->fuel <= ENOUGH_FUEL || may_be_slow(bounded, &attempt->exploration));
}

const char *search_examine_suspect(Search *search, Suspect suspect) {
    Problem *problem = search->problem;
    uint64_t fuel =
        problem->options.fuel ? problem->options.fuel : problem_budget(problem, MOST_FUEL / 2);
    return suspect.element && evidence_suspect(problem, (Candidate){suspect.element, NULL, fuel},
                                               suspect.finisher)
               ? ONLY_ONE_FINISHED
               : NULL;
}

// Deals with what kept an exploration from being clean. Returns whether to explore again.
static bool adjust(Bounded *bounded, Attempt *attempt) {
    const Exploration *exploration = &attempt->exploration;
    Search *search = bounded->search;
    if (exploration->halt) {
        search->obstacle = exploration->halt;
        search->halted = true;
        return false;
    }
    if (exploration->suspects && attempt->level.stops_at_suspect) {
        search->obstacle = search_examine_suspect(bounded->search, exploration->suspect);
        if (!search->obstacle && (bounded->patient || bounded->options->fuel)) {
            search->obstacle = "one side ran out of fuel where the other did not; raise --fuel";
        }
        bounded->patient = true;
        return true;
    }
    if (!search->obstacle) {
        search->obstacle = exploration->undefined ? exploration->undefined
                           : exploration->unconfirmed
                               ? "the search met a possible difference that it could not "
                                 "confirm; lower --depth to compare within less"
                               : NULL;
    }
    return false;
}

// Returns whether the attempt was explored to its end.
static bool make_attempt(Bounded *bounded, Attempt *attempt, uint64_t steps) {
    Search *search = bounded->search;
    SearchLevel *level = &attempt->level;
    do {
        // With an obstacle, only a difference can still be found, and waiting is not worth it.
        bool hopeful = !bounded->search->obstacle && !search->problem->result->witness;
        level->stops_at_suspect = hopeful;
        level->patience = !hopeful || bounded->options->fuel ? level->fuel
                          : bounded->patient                 ? MOST_FUEL
                                                             : level->fuel * PATIENCE_FACTOR;
        uint64_t left = bounded->end > search->steps ? bounded->end - search->steps : 0;
        steps = hopeful && bounded->patient ? left / 2 : steps;
        attempt->exploration = explore(search, level, steps < left ? steps : left);
    } while (!search_is_over(search) && adjust(bounded, attempt));
    return attempt->exploration.complete;
}

static bool try_to_raise(Bounded *bounded, Attempt *best, Limits limit) {
    Search *search = bounded->search;
    Attempt next = *best;
    if (!raise_bound(bounded, &next, limit)) {
        return false;
    }
    bool needed = !reached_results(&best->exploration) && !bounded->search->obstacle;
    bool worthwhile = limit == LIMIT_INTS || (limit == LIMIT_FUEL && next.level.fuel > ENOUGH_FUEL);
    bool polishing = !needed && (!worthwhile || bounded->search->obstacle);
    uint64_t before = search->steps, left = bounded->end > before ? bounded->end - before : 0;
    // `equal` would say little if most of its cases were undecided.
    needed |= !polishing && limit == LIMIT_FUEL &&
              2 * best->exploration.undecided > best->exploration.cases;
    uint64_t steps = polishing                                        ? bounded->polish / 2
                     : worthwhile && !(needed && limit == LIMIT_FUEL) ? WORTHWHILE_STEPS
                                                                      : left;
    bool complete = make_attempt(bounded, &next, steps);
    uint64_t used = polishing ? search->steps - before : 0;
    bounded->polish -= used < bounded->polish ? used : bounded->polish;
    // Smaller bounds that were covered in full say more than larger ones that were not.
    bool is_better = complete && (!next.exploration.cut_short || best->exploration.cut_short);
    *best = is_better ? next : *best;
    return is_better;
}

static void raise_bounds(Bounded *bounded, Attempt *best) {
    unsigned open = LIMIT_INTS | LIMIT_DEPTH | LIMIT_WIDTH | LIMIT_FUEL;
    for (bool progress = true; progress;) {
        progress = false;
        for (unsigned limit = LIMIT_INTS; limit <= LIMIT_FUEL; limit <<= 1) {
            if (search_is_over(bounded->search) || bounded->search->halted) {
                return;
            }
            if (open & best->exploration.limits_met & limit) {
                bool raised = try_to_raise(bounded, best, (Limits)limit);
                open &= raised ? ~0U : ~limit;
                progress |= raised;
            }
        }
    }
}

static Bounds bounds_of(const Bounded *bounded, Attempt attempt) {
    Arena *arena = bounded->search->problem->arena;
    // A search that never looked at an integer holds for them all.
    if (attempt.exploration.complete && !(attempt.exploration.limits_met & LIMIT_INTS) &&
        !bounded->options->ints_given) {
        set_ints(bounded, &attempt, -NEAR_ZERO, NEAR_ZERO, SIZE_MAX);
    }
    Integer *extras = NEW_ARRAY(arena, Integer, attempt.extras);
    for (size_t i = 0; i < attempt.extras; i++) {
        extras[i] = integer_copy(arena, bounded->extras.items[i]);
    }
    qsort(extras, attempt.extras, sizeof *extras, by_value);
    const SearchLevel *level = &attempt.level;
    return (Bounds){attempt.low,  attempt.high, attempt.extras, extras,
                    level->depth, level->width, level->fuel};
}

static const char *why_unknown(const Bounded *bounded, const Exploration *exploration) {
    if (bounded->search->obstacle) {
        return bounded->search->obstacle;
    }
    if (!exploration->complete) {
        return "the budget ran out; raise --fuel, or lower --depth, --width or --ints";
    }
    if (exploration->cut_short) {
        return "some functions could not be compared to the end; raise --fuel, or lower --depth";
    }
    if (reached_results(exploration)) {
        return NULL;
    }
    return exploration->limits_met & LIMIT_FUEL
               ? "no input led both sides to a result; raise --fuel"
           : exploration->limits_met & LIMIT_DEPTH
               ? "no input led both sides to a result; raise --depth"
               : "no input led both sides to a result; raise --width";
}

static void conclude(const Bounded *bounded, const Attempt *best) {
    Comparison *result = bounded->search->problem->result;
    const Exploration *exploration = &best->exploration;
    result->engine = ENGINE_BOUNDED;
    result->bounds = bounds_of(bounded, *best);
    result->cases = exploration->cases;
    result->undecided = exploration->undecided;
    if (result->verdict != VERDICT_DIFFERENT) {
        result->reason = why_unknown(bounded, exploration);
        // Asked for by name, this engine gives its own promise and no more.
        bool proved = !exploration->limits_met && bounded->options->engine != ENGINE_BOUNDED;
        result->verdict = result->reason ? VERDICT_UNKNOWN
                          : proved       ? VERDICT_PROVED
                                         : VERDICT_EQUAL;
    }
}

static uint64_t budget_of(const Problem *problem) {
    const ValidateOptions *options = &problem->options;
    uint64_t fuel = options->fuel < UINT64_MAX / 4096 ? options->fuel : UINT64_MAX / 4096;
    uint64_t steps = NEEDED_STEPS + STEPS_PER_FUEL * fuel + STEPS_PER_NODE * problem_size(problem);
    bool given = options->ints_given || options->depth.given || options->width.given;
    return problem_budget(problem, given ? GIVEN_BOUNDS_FACTOR * steps : steps);
}

void search_bounded(Search *search) {
    const ValidateOptions *options = &search->problem->options;
    if (search->halted) {
        search->problem->result->reason = search->obstacle;
        return;
    }
    search->obstacle = search->problem->result->input ? ONLY_ONE_FINISHED : search->obstacle;
    if (options->ints_given &&
        (uint64_t)options->ints_high - (uint64_t)options->ints_low >= MOST_INTS) {
        search->problem->result->reason = "there are too many integers to try; narrow --ints";
        return;
    }
    uint64_t steps = budget_of(search->problem);
    Bounded bounded = {.search = search,
                       .options = options,
                       .extras = extra_ints(search),
                       .end = search->steps + steps,
                       .polish = POLISH_STEPS};
    Attempt best = first_attempt(&bounded);
    if (make_attempt(&bounded, &best, steps)) {
        raise_bounds(&bounded, &best);
    }
    conclude(&bounded, &best);
}
