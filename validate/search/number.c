#include "validate/search/number.h"

#include "support/guard.h"
#include "support/random.h"

enum {
    STEPS_PER_ALGEBRA = 8,
    STEPS_PER_QUERY = 500,
    STEPS_PER_CONDITION = 150,
    STEPS_PER_Z3_QUERY = 50000,
    COST_OF_Z3 = 3,
    COST_OF_ALIASING = 3,
    MOST_SOLVER_FAILURES = 2,
    SMALL_TRIES = 9,
};

typedef struct Unknown {
    bool has_value;
    Integer value;
    IntegerRange range;
} Unknown;

// A set of unknowns, in which those whose numbers agree modulo 64 count as one.
typedef uint64_t Mentions;

typedef struct Condition {
    const Polynomial *polynomial;
    bool holds;
} Condition;

// What is remembered of a factor.
typedef struct {
    uint64_t epoch; // in which it was evaluated, plus one
    bool has_value;
    Integer value;
    Mentions mentions;
} Memo;

static void pay_for_algebra(Run *run) {
    uint64_t work = run->numbers.algebra.work;
    run->numbers.algebra.work = 0;
    run_spend(run, (work + 1) * STEPS_PER_ALGEBRA);
}

static Memo *memo_of(Run *run, const Factor *factor) {
    Memo *memo = map_get(&run->numbers.evaluations, factor);
    if (!memo) {
        memo = NEW(run->arena, Memo);
        map_put(run->arena, &run->numbers.evaluations, factor, memo);
    }
    return memo;
}

// Unknowns start out unlike each other, so that the first run already shows most slips.
static Integer first_value(const SearchLevel *level, size_t unknown) {
    if (level->magnitude == 0) {
        return integer_small((int32_t)(unknown % 7) + 1);
    }
    Random random = {hash_combine(level->magnitude, unknown)};
    int32_t value = (int32_t)(level->magnitude - random_below(&random, level->magnitude / 4));
    // Every other magnitude mixes in small and negative values.
    if (level->magnitude % 2 && random_percent(&random, 50)) {
        value = random_percent(&random, 30) ? -value : value % 5;
    }
    return integer_small(value);
}

static bool is_in_range(Integer value, IntegerRange range) {
    return alternative_has_constant(&(Alternative)ALTERNATIVE_OF_INTEGERS(range),
                                    (Constant){.integer = value});
}

static void assume_bound(Run *run, const Polynomial *unknown, Operator op, int32_t bound) {
    Numbers *numbers = &run->numbers;
    const Polynomial *condition = polynomial_apply(&numbers->algebra, op, unknown,
                                                   polynomial_small(&numbers->algebra, bound));
    PUSH(run->arena, &numbers->conditions, (Condition){condition, true});
    knowledge_assume(&numbers->knowledge, condition, true);
}

void number_become_unknown(Run *run, SearchValue *value, IntegerRange range) {
    Numbers *numbers = &run->numbers;
    size_t unknown = numbers->unknowns.count;
    const SolverModel *model = numbers->model;
    Integer start =
        unknown < model->count ? model->values[unknown] : first_value(run->level, unknown);
    start = is_in_range(start, range) ? start : integer_small(1);
    PUSH(run->arena, &numbers->unknowns, (Unknown){run->level->symbolic, start, range});
    value->kind = VALUE_NUMBER;
    value->number = polynomial_unknown(&numbers->algebra, unknown);
    if (run->level->symbolic && range != RANGE_ALL) {
        assume_bound(run, value->number, OPERATOR_GREATER_EQUAL, 0);
    }
    if (run->level->symbolic && range == RANGE_BOOLEAN) {
        assume_bound(run, value->number, OPERATOR_LESS_EQUAL, 1);
    }
    pay_for_algebra(run);
}

static void set_unknown(Run *run, size_t unknown, Integer value) {
    run->numbers.unknowns.items[unknown].has_value = true;
    run->numbers.unknowns.items[unknown].value = value;
    run->numbers.epoch++;
}

// For the bounded engine: gives it each of the level's integers in turn.
static void choose_value(Run *run, size_t unknown) {
    const IntegerSet *ints = &run->level->ints;
    run->limits_met |= LIMIT_INTS;
    Integer value = ints->items[run_choose(run, ints->count)];
    if (!is_in_range(value, run->numbers.unknowns.items[unknown].range)) {
        run_end(run, RUN_DROPPED);
    }
    set_unknown(run, unknown, value);
}

static bool compute(Run *run, Operator op, Integer a, Integer b, Integer *result) {
    run_spend(run, 2 + (integer_bits(a) + integer_bits(b)) / 16);
    *result = integer_small(0);
    return integer_apply(run->arena, op, a, b, RUN_INTEGER_BITS, result) != ARITHMETIC_TOO_LARGE;
}

static bool evaluate(Run *run, const Polynomial *polynomial, bool insist, Integer *result);

static bool evaluate_factor(Run *run, const Factor *factor, bool insist, Integer *result) {
    if (!factor->left) {
        if (insist && !run->numbers.unknowns.items[factor->unknown].has_value) {
            choose_value(run, factor->unknown);
        }
        *result = run->numbers.unknowns.items[factor->unknown].value;
        return run->numbers.unknowns.items[factor->unknown].has_value;
    }
    Memo *memo = memo_of(run, factor);
    if (memo->epoch != run->numbers.epoch + 1 || (insist && !memo->has_value)) {
        Integer left, right;
        memo->has_value = evaluate(run, factor->left, insist, &left) &&
                          evaluate(run, factor->right, insist, &right) &&
                          compute(run, factor->op, left, right, &memo->value);
        memo->epoch = run->numbers.epoch + 1;
    }
    *result = memo->value;
    return memo->has_value;
}

// Fails if the result is too wide, or on an unknown without a value, unless `insist` chooses one.
static bool evaluate(Run *run, const Polynomial *polynomial, bool insist, Integer *result) {
    guard_check_stack();
    *result = polynomial->constant;
    for (size_t i = 0; i < polynomial->count; i++) {
        const Monomial *monomial = polynomial->summands[i].monomial;
        Integer product = polynomial->summands[i].coefficient, factor;
        for (size_t j = 0; j < monomial->degree; j++) {
            if (!evaluate_factor(run, monomial->factors[j], insist, &factor) ||
                !compute(run, OPERATOR_MULTIPLY, product, factor, &product)) {
                return false;
            }
        }
        if (!compute(run, OPERATOR_ADD, *result, product, result)) {
            return false;
        }
    }
    return true;
}

static Integer value_of(Run *run, const Polynomial *polynomial) {
    Integer value;
    if (!evaluate(run, polynomial, true, &value)) {
        run->trouble = "an integer grew too large to compare";
        run->limits_met |= LIMIT_FUEL;
        run_end(run, run->level->symbolic ? RUN_DROPPED : RUN_UNDEFINED);
    }
    return value;
}

static bool branches_symbolically(const Run *run) {
    return run->level->symbolic && !run->numbers.pinned;
}

static void become(SearchValue *value, const Polynomial *polynomial) {
    value->kind = polynomial->count ? VALUE_NUMBER : VALUE_INTEGER;
    if (polynomial->count) {
        value->number = polynomial;
    } else {
        value->integer = polynomial->constant;
    }
}

void number_settle(Run *run, SearchValue *value) {
    Integer integer;
    if (!branches_symbolically(run)) {
        if (evaluate(run, value->number, false, &integer)) {
            value->kind = VALUE_INTEGER;
            value->integer = integer;
        }
        return;
    }
    if (run->numbers.conditions.count > 0) {
        become(value, knowledge_simplify(&run->numbers.knowledge, value->number));
        pay_for_algebra(run);
    }
}

static const Polynomial *polynomial_of(Run *run, const SearchValue *value) {
    return value->kind == VALUE_NUMBER ? value->number
                                       : polynomial_constant(&run->numbers.algebra, value->integer);
}

SearchValue *number_apply(Run *run, Operator op, const SearchValue *left,
                          const SearchValue *right) {
    SearchValue *result = value_new(run->arena, VALUE_NUMBER);
    become(result, polynomial_apply(&run->numbers.algebra, op, polynomial_of(run, left),
                                    polynomial_of(run, right)));
    pay_for_algebra(run);
    return result;
}

static Mentions mentions_of(Run *run, const Polynomial *polynomial) {
    guard_check_stack();
    Mentions mentions = 0;
    for (size_t i = 0; i < polynomial->count; i++) {
        const Monomial *monomial = polynomial->summands[i].monomial;
        for (size_t j = 0; j < monomial->degree; j++) {
            const Factor *factor = monomial->factors[j];
            Memo *memo = memo_of(run, factor);
            if (!memo->mentions) {
                memo->mentions =
                    factor->left ? mentions_of(run, factor->left) | mentions_of(run, factor->right)
                                 : (Mentions)1 << (factor->unknown % 64);
            }
            mentions |= memo->mentions;
        }
    }
    return mentions;
}

// The unknowns that the newest condition ties together. The model still serves for the others.
static Mentions entangled(Run *run) {
    const Numbers *numbers = &run->numbers;
    Mentions all = mentions_of(run, LAST(&numbers->conditions).polynomial), before = 0;
    while (all != before) {
        before = all;
        for (size_t i = numbers->conditions.count; i-- > 0;) {
            Mentions mentions = mentions_of(run, numbers->conditions.items[i].polynomial);
            all |= mentions & all ? mentions : 0;
        }
    }
    return all;
}

static void adopt_solution(Run *run, Mentions solved, Solution solution) {
    Numbers *numbers = &run->numbers;
    Arena *lasting = run->queue->arena;
    Integer *values = NEW_ARRAY(lasting, Integer, numbers->unknowns.count);
    for (size_t i = 0; i < solution.count; i++) {
        if (solved >> (solution.items[i].unknown % 64) & 1) {
            set_unknown(run, solution.items[i].unknown, solution.items[i].value);
        }
    }
    for (size_t i = 0; i < numbers->unknowns.count; i++) {
        values[i] = integer_copy(lasting, numbers->unknowns.items[i].value);
    }
    numbers->model = arena_copy(lasting, &(SolverModel){numbers->unknowns.count, values}, 1,
                                sizeof(SolverModel));
}

static SolverAnswer ask_solver(Run *run, bool with_z3) {
    Numbers *numbers = &run->numbers;
    Mentions asked = entangled(run);
    VECTOR(Constraint) query = {0};
    for (size_t i = 0; i < numbers->conditions.count; i++) {
        Condition condition = numbers->conditions.items[i];
        if (mentions_of(run, condition.polynomial) & asked) {
            const Formula *formula = polynomial_formula(&numbers->algebra, condition.polynomial);
            PUSH(run->arena, &query, (Constraint){formula, condition.holds});
        }
    }
    run_spend(run, (with_z3 ? STEPS_PER_Z3_QUERY : STEPS_PER_QUERY) +
                       STEPS_PER_CONDITION * (query.count + numbers->algebra.formulas.count / 4));
    Solution solution = {0};
    SolverAnswer answer = (with_z3 ? solver_check : solver_check_quickly)(
        run->search->problem->solver, query.count, query.items, run->arena, &solution);
    if (answer == SOLVER_SATISFIABLE) {
        adopt_solution(run, asked, solution);
    }
    return answer;
}

// Finds a model for the outcome that starts this run, or ends the run. A question that needs Z3
// goes back into the queue first, since many comparisons end without ever starting it.
static void check_outcome(Run *run, Choice choice) {
    Search *search = run->search;
    SolverAnswer answer = SOLVER_UNKNOWN;
    if (!choice.hard || search->solver_failures < MOST_SOLVER_FAILURES) {
        answer = ask_solver(run, choice.hard);
    }
    if (answer == SOLVER_UNKNOWN && !choice.hard && run->level->use_z3) {
        choice.hard = true;
        choice.cost += COST_OF_Z3;
        queue_add(run->queue, choice);
    } else if (answer == SOLVER_UNKNOWN) {
        run->limits_met |= LIMIT_SOLVER;
        if (choice.hard && search->solver_failures++ == 0) {
            search->solver_trouble = solver_trouble(search->problem->solver);
        }
    }
    if (answer != SOLVER_SATISFIABLE) {
        run_end(run, RUN_DROPPED);
    }
}

// How often the place has branched before.
static size_t count_branching(Run *run, const void *place) {
    Numbers *numbers = &run->numbers;
    size_t count = place ? (size_t)map_get(&numbers->branchings, place) : 0;
    if (place) {
        map_put(run->arena, &numbers->branchings, place, (void *)(count + 1));
    }
    numbers->most_branchings = count > numbers->most_branchings ? count : numbers->most_branchings;
    return count;
}

// The outcome that the model gives is free, and the other is checked when its turn comes.
static bool branch(Run *run, const Polynomial *condition, uint32_t cost) {
    Numbers *numbers = &run->numbers;
    const Choice *repeated = run_repeat(run);
    bool holds = repeated ? repeated->option : integer_sign(value_of(run, condition)) != 0;
    if (!repeated) {
        run_branch(run, (Choice){.option = holds}, (Choice){.option = !holds, .unchecked = true},
                   cost);
    }
    PUSH(run->arena, &numbers->conditions, (Condition){condition, holds});
    if (repeated && repeated->unchecked && run->position == run->replay_count) {
        check_outcome(run, *repeated);
    }
    knowledge_assume(&numbers->knowledge, condition, holds);
    pay_for_algebra(run);
    return holds;
}

bool number_holds(Run *run, SearchValue *value, const void *place) {
    Numbers *numbers = &run->numbers;
    if (value->kind == VALUE_INTEGER) {
        return integer_sign(value->integer) != 0;
    }
    if (branches_symbolically(run)) {
        Truth truth = knowledge_decide(&numbers->knowledge, value->number);
        pay_for_algebra(run);
        if (truth != TRUTH_UNKNOWN) {
            return truth == TRUTH_TRUE;
        }
        size_t repeats = count_branching(run, place);
        if (repeats < run->level->unrolling) {
            // That two arguments of a table are equal after all is seldom what matters.
            return branch(run, value->number,
                          !place && run->nesting ? COST_OF_ALIASING : 1 + (uint32_t)repeats / 2);
        }
        numbers->pinned = true;
        run->limits_met |= LIMIT_UNROLLING;
    }
    return integer_sign(value_of(run, value->number)) != 0;
}

bool numbers_equal(Run *run, SearchValue *a, SearchValue *b) {
    if (a->kind == VALUE_INTEGER && b->kind == VALUE_INTEGER) {
        return integer_equal(a->integer, b->integer);
    }
    return number_holds(run, number_apply(run, OPERATOR_EQUAL, a, b), NULL);
}

static bool conditions_hold(Run *run) {
    for (size_t i = run->numbers.conditions.count; i-- > 0;) {
        Condition condition = run->numbers.conditions.items[i];
        Integer value;
        if (!evaluate(run, condition.polynomial, false, &value) ||
            (integer_sign(value) != 0) != condition.holds) {
            return false;
        }
    }
    return true;
}

static bool try_value(Run *run, size_t unknown, Integer value) {
    Integer old = run->numbers.unknowns.items[unknown].value;
    set_unknown(run, unknown, value);
    bool fits = conditions_hold(run);
    set_unknown(run, unknown, fits ? value : old);
    return fits;
}

static void shrink_unknown(Run *run, size_t unknown) {
    for (int32_t i = 0; i < SMALL_TRIES; i++) {
        if (try_value(run, unknown, integer_small(i % 2 ? (i + 1) / 2 : -i / 2))) {
            return;
        }
    }
    // Steps toward 0 that halve each time.
    Integer step = run->numbers.unknowns.items[unknown].value, nearer;
    while (compute(run, OPERATOR_DIVIDE, step, integer_small(2), &step) && integer_sign(step) &&
           compute(run, OPERATOR_SUBTRACT, run->numbers.unknowns.items[unknown].value, step,
                   &nearer)) {
        try_value(run, unknown, nearer);
    }
}

void numbers_fix(Run *run) {
    for (size_t i = 0; i < run->numbers.unknowns.count; i++) {
        if (branches_symbolically(run)) {
            shrink_unknown(run, i);
        } else if (!run->numbers.unknowns.items[i].has_value) {
            set_unknown(run, i, run->level->ints.items[0]);
        }
    }
}

Integer number_value(Run *run, const SearchValue *value) {
    return value->kind == VALUE_INTEGER ? value->integer : value_of(run, value->number);
}

Integer number_pin(Run *run, const SearchValue *value) {
    if (value->kind == VALUE_NUMBER && branches_symbolically(run)) {
        run->numbers.pinned = true;
        run->limits_met |= LIMIT_UNROLLING;
    }
    return number_value(run, value);
}
