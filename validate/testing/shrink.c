#include "validate/testing/tester.h"

#include "support/guard.h"
#include "validate/evidence/evidence.h"

enum {
    LEAST_STEPS = 3000000,
    RUNS_OF_STEPS = 24,
    LEAST_RUN = 500,
    SLOWNESS = 32,
    MOST_STALLS_SHRUNK = 2,
    SUSPECT_FUEL = 5000000,
    LEAST_CHECKING_FUEL = 200000,
    CHECKING_FUEL_PER_STEP = 24,
};

typedef struct {
    Tester *tester;
    Arena *arena;
    TestCode *context; // has no holes
    TestResult result;
    uint64_t fuel, end;
    uint64_t slowest; // the most steps of a test in which both sides finished
    bool changed;
} Shrinker;

static const Element *witness_of(Shrinker *shrinker, Arena *arena, TestResult result) {
    Side first = result.endings[SIDE_LEFT] == TEST_RETURNED ? SIDE_LEFT : SIDE_RIGHT;
    const Element *witness = NULL;
    for (int i = 0; i < 2 && !witness; i++) {
        Side side = i ? other_side(first) : first;
        if (tester_can_see(shrinker->tester, side, result.endings[side])) {
            witness =
                trace_element(shrinker->tester, arena, shrinker->context, side, shrinker->fuel);
        }
    }
    return witness;
}

static bool is_admitted(Shrinker *shrinker, TestResult result) {
    if (shrinker->tester->problem->domain == domain_any()) {
        return true;
    }
    Arena *scratch = arena_new();
    bool admitted = witness_of(shrinker, scratch, result);
    arena_free(scratch);
    return admitted;
}

static int returns_in(TestResult result) {
    return (result.endings[SIDE_LEFT] == TEST_RETURNED) +
           (result.endings[SIDE_RIGHT] == TEST_RETURNED);
}

static bool has_time(const Shrinker *shrinker) {
    return shrinker->tester->steps < shrinker->end;
}

// Two values say more than a failure does, so a change must keep them.
static bool still_differs(Shrinker *shrinker) {
    if (!has_time(shrinker)) {
        return false;
    }
    TestResult result = tester_run(shrinker->tester, shrinker->context, shrinker->fuel);
    bool differs = result.finding >= shrinker->result.finding &&
                   returns_in(result) >= returns_in(shrinker->result) &&
                   is_admitted(shrinker, result);
    shrinker->result = differs ? result : shrinker->result;
    if (result.outcome != OUTCOME_STALLED && result.steps > shrinker->slowest) {
        shrinker->slowest = result.steps;
    }
    shrinker->changed |= differs;
    return differs;
}

static bool try_replacing(Shrinker *shrinker, TestCode *node, TestCode *by) {
    TestCode old = *node;
    test_code_replace(node, by);
    if (still_differs(shrinker)) {
        return true;
    }
    // `by` gets back its parts, since it may be below the old node.
    test_code_replace(by, by);
    test_code_replace(node, &old);
    return false;
}

static size_t size_of(const TestCode *code, size_t limit) {
    size_t size = 1;
    for (size_t i = 0; i < code->count && size < limit; i++) {
        size += size_of(code->parts[i], limit - size);
    }
    return size;
}

static bool try_least(Shrinker *shrinker, TestCode *node) {
    TestCode *least = test_code_new_hole(shrinker->arena, node->role, node->domain);
    if (node->role == ROLE_OBSERVER) {
        grow_variable(shrinker->arena, least, 0, 0);
    } else if (!grow_to_end(&shrinker->tester->grower, least)) {
        return false;
    }
    size_t size = size_of(least, SIZE_MAX);
    return size_of(node, size + 1) > size && try_replacing(shrinker, node, least);
}

// Drops runs of items from the front of a list, longest first.
static void drop_items(Shrinker *shrinker, TestCode *node) {
    TestCodes tails = {0};
    for (TestCode *tail = node; tail->kind == TERM_TUPLE && tail->count > 0;) {
        tail = tail->parts[tail->count - 1];
        PUSH(shrinker->arena, &tails, tail);
    }
    shrinker->tester->steps += tails.count;
    for (size_t dropped = 0, run = tails.count; run > 0 && has_time(shrinker);) {
        TestCode *tail = dropped + run <= tails.count ? tails.items[dropped + run - 1] : NULL;
        if (tail && tail->domain == node->domain && try_replacing(shrinker, node, tail)) {
            dropped += run;
        } else {
            run = run == 3 ? 2 : run / 2;
        }
    }
}

static void try_parts(Shrinker *shrinker, TestCode *node) {
    for (size_t i = node->kind == TERM_IF; i < node->count; i++) {
        TestCode *part = node->parts[i];
        bool fits = node->kind == TERM_IF || node->kind == TERM_PRIMITIVE ||
                    (node->kind == TERM_TUPLE && part->domain == node->domain);
        if (fits && try_replacing(shrinker, node, part)) {
            return;
        }
    }
}

// Changes the nodes together.
static bool try_constant(Shrinker *shrinker, TestCodes nodes, Constant constant) {
    Constant old = test_value_constant(&nodes.items[0]->constant);
    bool fits = !constants_equal(old, constant);
    for (size_t i = 0; i < nodes.count; i++) {
        fits = fits && domain_has_constant(nodes.items[i]->domain, constant);
        test_code_make_constant(shrinker->arena, nodes.items[i], constant);
    }
    if (fits && still_differs(shrinker)) {
        return true;
    }
    for (size_t i = 0; i < nodes.count; i++) {
        test_code_make_constant(shrinker->arena, nodes.items[i], old);
    }
    return false;
}

static Integer calculate(Shrinker *shrinker, Integer a, Operator op, Integer b) {
    Integer result = a;
    integer_apply(shrinker->arena, op, a, b, INTEGER_MAX_BITS, &result);
    return result;
}

static void shrink_integer(Shrinker *shrinker, TestCodes nodes) {
    const Integer *value = &nodes.items[0]->constant.integer;
    Integer start = *value;
    for (int32_t small = 0; small <= 2; small++) {
        if (integer_equal(*value, integer_small(small)) ||
            try_constant(shrinker, nodes, (Constant){.integer = integer_small(small)})) {
            return;
        }
    }
    // Bisects between a value that is too small and one that is known to do.
    for (Integer low = {0}; has_time(shrinker);) {
        Integer middle = calculate(shrinker, calculate(shrinker, low, OPERATOR_ADD, *value),
                                   OPERATOR_DIVIDE, integer_small(2));
        if (integer_equal(middle, low)) {
            break;
        }
        low = try_constant(shrinker, nodes, (Constant){.integer = middle}) ? low : middle;
    }
    // A difference that comes and goes may hold at a much smaller value than bisection finds.
    for (int32_t small = 3; small < 24 && integer_bits(*value) > 5 && !integer_equal(start, *value);
         small++) {
        try_constant(shrinker, nodes, (Constant){.integer = integer_small(small)});
    }
}

static void shrink_constant(Shrinker *shrinker, TestCodes nodes) {
    Constant constant = test_value_constant(&nodes.items[0]->constant);
    if (!constant.atom) {
        shrink_integer(shrinker, nodes);
        return;
    }
    ConstantKind kind = constant_kind(constant);
    size_t length = kind == CONSTANT_ATOM ? 0 : atom_decode(shrinker->arena, constant.atom).length;
    Bytes zeros = {NEW_ARRAY(shrinker->arena, uint8_t, length), length};
    if (length > 0 &&
        !try_constant(shrinker, nodes,
                      (Constant){.atom = atom_encode(shrinker->arena, kind, (Bytes){0})}) &&
        kind == CONSTANT_BYTES) {
        try_constant(shrinker, nodes,
                     (Constant){.atom = atom_encode(shrinker->arena, kind, zeros)});
    }
}

static void shrink_structure(Shrinker *shrinker, TestCode *node, bool is_tail) {
    guard_check_stack();
    if (node->role != ROLE_FIXED && node->count > 0 && has_time(shrinker) &&
        !try_least(shrinker, node)) {
        if (!is_tail) {
            drop_items(shrinker, node);
        }
        try_parts(shrinker, node);
    }
    for (size_t i = 0; i < node->count && has_time(shrinker); i++) {
        shrink_structure(shrinker, node->parts[i],
                         node->kind == TERM_TUPLE && i + 1 == node->count);
    }
}

// Each alone, and then together with those that are equal to it.
static void shrink_constants(Shrinker *shrinker) {
    TestCodes nodes = tester_list(shrinker->tester, shrinker->context);
    for (size_t i = 0; i < nodes.count && has_time(shrinker); i++) {
        if (!test_code_is_constant(nodes.items[i])) {
            continue;
        }
        shrink_constant(shrinker, (TestCodes){&nodes.items[i], 1, 1});
        TestCodes equal = {0};
        for (size_t j = i; j < nodes.count; j++, shrinker->tester->steps++) {
            if (test_code_is_constant(nodes.items[j]) &&
                constants_equal(test_value_constant(&nodes.items[i]->constant),
                                test_value_constant(&nodes.items[j]->constant))) {
                PUSH(shrinker->arena, &equal, nodes.items[j]);
            }
        }
        if (equal.count > 1) {
            shrink_constant(shrinker, equal);
        }
    }
}

// Long lists of random items are hard to read, and take too many runs to mend an item at a time.
static void try_all_zero(Shrinker *shrinker) {
    TestCode *context = shrinker->context;
    shrinker->context = tester_copy(shrinker->tester, context);
    TestCodes nodes = tester_list(shrinker->tester, shrinker->context);
    for (size_t i = 0; i < nodes.count; i++) {
        if (nodes.items[i]->kind == TERM_INTEGER && nodes.items[i]->tuple) {
            test_code_make_constant(shrinker->arena, nodes.items[i], (Constant){0});
        }
    }
    shrinker->context = still_differs(shrinker) ? shrinker->context : context;
}

static void shrink(Shrinker *shrinker) {
    uint64_t steps = shrinker->result.steps + LEAST_RUN;
    shrinker->fuel = steps * (shrinker->result.finding == FINDING_DIFFERENCE ? 2 : SLOWNESS);
    shrinker->end = shrinker->tester->steps + LEAST_STEPS + RUNS_OF_STEPS * shrinker->fuel +
                    200 * problem_size(shrinker->tester->problem);
    try_all_zero(shrinker);
    do {
        shrinker->changed = false;
        shrink_structure(shrinker, shrinker->context, false);
        shrink_constants(shrinker);
    } while (shrinker->changed && has_time(shrinker));
}

// Its element is NULL if the domain does not admit what the context saw.
static Candidate candidate_of(Shrinker *shrinker) {
    Arena *arena = shrinker->tester->problem->arena;
    return (Candidate){witness_of(shrinker, arena, shrinker->result),
                       test_code_to_term(arena, test_code_copy(arena, shrinker->context)),
                       LEAST_CHECKING_FUEL + CHECKING_FUEL_PER_STEP * shrinker->result.steps};
}

static OfferResult offer(Shrinker *shrinker) {
    Tester *tester = shrinker->tester;
    Candidate candidate = candidate_of(shrinker);
    if (!candidate.element) {
        return OFFER_NOT_MADE;
    }
    return evidence_offer(tester->problem, candidate, &tester->steps) ? OFFER_CONFIRMED
                                                                      : OFFER_REFUSED;
}

// A side that is only slow also takes long on inputs just below the least that stalls it. If none
// of those took long, it may never return, and the verdict must not be `equal`.
static void suspect(Shrinker *shrinker) {
    Problem *problem = shrinker->tester->problem;
    if (problem->result->input || !has_time(shrinker) ||
        SLOWNESS / 4 * shrinker->slowest > shrinker->fuel) {
        return;
    }
    Candidate candidate = candidate_of(shrinker);
    candidate.fuel =
        problem->options.fuel ? problem->options.fuel : problem_budget(problem, SUSPECT_FUEL);
    bool left_stalled = shrinker->result.endings[SIDE_LEFT] == TEST_STALLED;
    if (candidate.element) {
        evidence_suspect(problem, candidate, left_stalled ? SIDE_RIGHT : SIDE_LEFT);
    }
    shrinker->tester->steps += candidate.fuel;
}

// Shrinking is dear when one side burns all its fuel, so it is done only for the first few such
// inputs, and for those on which membership shows that the side never returns.
static bool is_worth_shrinking(Shrinker *shrinker) {
    Tester *tester = shrinker->tester;
    if (shrinker->result.finding == FINDING_DIFFERENCE ||
        tester->stalls_shrunk++ < MOST_STALLS_SHRUNK) {
        return true;
    }
    Candidate candidate = candidate_of(shrinker);
    return candidate.element && evidence_would_confirm(tester->problem, candidate, &tester->steps);
}

OfferResult shrink_and_offer(Tester *tester, TestCode *context, uint64_t fuel) {
    Shrinker shrinker = {.tester = tester, .arena = tester->grower.drawer.arena, .fuel = fuel};
    shrinker.context = tester_copy(tester, context);
    if (!grow_to_end(&tester->grower, shrinker.context)) {
        return OFFER_NOT_MADE;
    }
    shrinker.result = tester_run(tester, shrinker.context, fuel);
    if (shrinker.result.finding == FINDING_NONE || !is_admitted(&shrinker, shrinker.result)) {
        return OFFER_NOT_MADE;
    }
    if (!is_worth_shrinking(&shrinker)) {
        return OFFER_REFUSED;
    }
    Shrinker whole = shrinker;
    shrinker.context = tester_copy(tester, whole.context);
    shrink(&shrinker);
    OfferResult result = offer(&shrinker);
    if (result == OFFER_REFUSED && shrinker.result.finding == FINDING_ONE_STALLED) {
        suspect(&shrinker);
        return result;
    }
    return result == OFFER_CONFIRMED ? result : offer(&whole);
}
