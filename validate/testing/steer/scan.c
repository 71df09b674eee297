// Steers a comparison by brute force. The few operations between a literal and the comparison are
// copied to a tape, which is far quicker to run than the programs are.
#include "validate/testing/steer/steer.h"

enum { MOST_CELLS = 48, MOST_KEPT = 6, WIDEST_INTEGER = 256, STEPS_PER_ROW = 4 };

// A value on the tape: a row of earlier cells, or else a literal or a fixed integer.
typedef struct {
    const Provenance *provenance; // NULL if it is fixed
    size_t operands[PRIMITIVE_MAX_ARITY];
    Constant value;
} TapeCell;

// That an earlier comparison of two cells comes out as it did.
typedef struct {
    const LoggedComparison *comparison;
    size_t operands[2];
} KeptOutcome;

typedef struct {
    Arena *arena;
    TapeCell cells[MOST_CELLS];
    size_t count;
    bool is_full, is_linear;
    size_t operands[2]; // of the comparison to steer
    size_t needed;      // the cells that those need
    KeptOutcome kept[MOST_KEPT];
    size_t kept_count;
    uint64_t steps;
} Tape;

static size_t add_cell(Tape *tape, const TestValue *value, uint32_t depth) {
    bool varies = value->kind == TEST_INTEGER && value->count < depth;
    TapeCell cell = {varies ? value->provenance : NULL, .value = test_value_constant(value)};
    for (size_t i = 0; cell.provenance && i < tape->count; i++) {
        if (tape->cells[i].provenance == cell.provenance) {
            return i;
        }
    }
    const Primitive *row = cell.provenance ? cell.provenance->row : NULL;
    for (size_t i = 0; row && i < row->arity && !tape->is_full; i++) {
        cell.operands[i] = add_cell(tape, cell.provenance->operands[i], value->count);
    }
    tape->is_linear &=
        !row || (row->is_operator && (row->op == OPERATOR_ADD || row->op == OPERATOR_SUBTRACT));
    tape->is_full |= tape->count == MOST_CELLS;
    if (tape->is_full) {
        return 0;
    }
    tape->cells[tape->count] = cell;
    return tape->count++;
}

static void add_operands(Tape *tape, const LoggedComparison *comparison, size_t cells[2]) {
    cells[0] = add_cell(tape, comparison->operands[0], UINT32_MAX);
    cells[1] = add_cell(tape, comparison->operands[1], UINT32_MAX);
}

static void keep_earlier(Tape *tape, const LoggedComparison *log, size_t index) {
    while (index-- > 0 && tape->kept_count < MOST_KEPT && !tape->is_full) {
        KeptOutcome *kept = &tape->kept[tape->kept_count];
        kept->comparison = &log[index];
        if (!log[index].is_repeated && log[index].operands[0]->kind == TEST_INTEGER &&
            operator_compares(log[index].row->op)) {
            add_operands(tape, kept->comparison, kept->operands);
            tape->kept_count += !tape->is_full;
        }
    }
}

// Computes the cells from `first` up to `end`. Returns false if an operation fails.
static bool run_tape(Tape *tape, size_t first, size_t end) {
    for (TapeCell *cell = &tape->cells[first]; cell < &tape->cells[end]; cell++) {
        const Primitive *row = cell->provenance ? cell->provenance->row : NULL;
        Constant operands[PRIMITIVE_MAX_ARITY];
        for (size_t i = 0; row && i < row->arity; i++) {
            operands[i] = tape->cells[cell->operands[i]].value;
        }
        tape->steps += !row ? 0 : row->is_operator ? 1 : STEPS_PER_ROW;
        if (row && primitive_apply(tape->arena, row, operands, WIDEST_INTEGER, &cell->value) !=
                       PRIMITIVE_DONE) {
            return false;
        }
    }
    return true;
}

static Integer calculate(Tape *tape, Integer a, Operator op, Integer b) {
    Integer result = {0};
    integer_apply(tape->arena, op, a, b, INTEGER_MAX_BITS, &result);
    return result;
}

static Integer combine(Tape *tape, const size_t cells[2], Operator op) {
    return calculate(tape, tape->cells[cells[0]].value.integer, op,
                     tape->cells[cells[1]].value.integer);
}

static bool keeps_outcomes(Tape *tape) {
    bool keeps = run_tape(tape, tape->needed, tape->count);
    for (const KeptOutcome *kept = tape->kept; keeps && kept < tape->kept + tape->kept_count;
         kept++) {
        const TestValue *const *old = kept->comparison->operands;
        Operator op = kept->comparison->row->op;
        keeps = integer_equal(combine(tape, kept->operands, op),
                              calculate(tape, old[0]->integer, op, old[1]->integer));
    }
    return keeps;
}

// The difference of the comparison's operands when a literal has that value.
static bool difference_at(Tape *tape, TapeCell *literal, Integer value, Integer *difference) {
    literal->value.integer = value;
    bool is_computed = run_tape(tape, 0, tape->needed);
    *difference = combine(tape, tape->operands, OPERATOR_SUBTRACT);
    tape->steps++;
    return is_computed;
}

static bool reaches(Tape *tape, TapeCell *literal, Integer value, Relation relation) {
    Integer difference;
    int64_t small = 0;
    if (!difference_at(tape, literal, value, &difference)) {
        return false;
    }
    small = integer_to_int64(difference, &small) ? small : 2 * (int64_t)integer_sign(difference);
    return relation_of_difference(small) == relation && keeps_outcomes(tape);
}

// Takes the difference to be linear in the literal, as a product is in each factor.
static bool reaches_by_line(Tape *tape, TapeCell *literal, Relation relation) {
    Integer at_zero, at_one;
    if (!difference_at(tape, literal, integer_small(0), &at_zero) ||
        !difference_at(tape, literal, integer_small(1), &at_one)) {
        return false;
    }
    Integer goal = integer_small((int32_t)relation - LEVEL);
    Integer rise = calculate(tape, goal, OPERATOR_SUBTRACT, at_zero);
    Integer slope = calculate(tape, at_one, OPERATOR_SUBTRACT, at_zero);
    return reaches(tape, literal, calculate(tape, rise, OPERATOR_DIVIDE, slope), relation);
}

// One of the literals that the comparison depends on, but for `other`; or NULL.
static TapeCell *draw_literal(Tape *tape, Drawer *drawer, const TapeCell *other) {
    TapeCell *drawn = NULL;
    size_t count = 0;
    for (TapeCell *cell = tape->cells; cell < &tape->cells[tape->needed]; cell++) {
        if (cell->provenance && cell->provenance->literal && cell != other &&
            draw_below(drawer, ++count) == 0) {
            drawn = cell;
        }
    }
    return drawn;
}

// Counts up from the literal's own value, and from 0. Leaves what it finds in the cells.
static bool scan(Tape *tape, TapeCell *first, TapeCell *second, Relation relation, uint64_t steps) {
    Integer own = first->value.integer;
    bool is_far = integer_bits(own) > 12;
    for (int64_t i = 0; tape->steps < steps; i++) {
        Integer value = !is_far ? integer_from_int64(tape->arena, i)
                        : i % 2 ? integer_plus(tape->arena, own, i / 2)
                                : integer_from_int64(tape->arena, i / 2);
        first->value.integer = value;
        if (second ? reaches_by_line(tape, second, relation)
                   : reaches(tape, first, value, relation)) {
            return true;
        }
    }
    return false;
}

static void add_change(Drawer *drawer, LiteralChanges *changes, const TapeCell *cell) {
    Constant value = {.integer = integer_copy(drawer->arena, cell->value.integer)};
    if (domain_has_constant(cell->provenance->literal->domain, value)) {
        PUSH(drawer->arena, changes, (LiteralChange){cell->provenance->literal, value});
    }
}

LiteralChanges steer_by_scanning(Tester *tester, const LoggedComparison *log, size_t index,
                                 Relation relation, uint64_t steps) {
    Drawer *drawer = &tester->grower.drawer;
    LiteralChanges changes = {0};
    if (log[index].operands[0]->kind != TEST_INTEGER || !operator_compares(log[index].row->op)) {
        return changes;
    }
    Tape tape = {.is_linear = true};
    add_operands(&tape, &log[index], tape.operands);
    tape.needed = tape.count;
    TapeCell *first = tape.is_full ? NULL : draw_literal(&tape, drawer, NULL);
    keep_earlier(&tape, log, index);
    if (!first || tape.is_linear) {
        return changes;
    }
    tape.arena = arena_new();
    TapeCell *second = draw_literal(&tape, drawer, first);
    TapeCell old[] = {*first, second ? *second : *first};
    bool is_found = second && scan(&tape, first, second, relation, steps / 2);
    if (second && !is_found) {
        *first = old[0];
        *second = old[1];
        second = NULL;
    }
    if (is_found || scan(&tape, first, NULL, relation, steps)) {
        add_change(drawer, &changes, first);
        if (second) {
            add_change(drawer, &changes, second);
        }
    }
    tester->steps += tape.steps;
    arena_free(tape.arena);
    return changes;
}
