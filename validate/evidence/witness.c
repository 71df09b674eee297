#include "validate/evidence/witness.h"

#include "support/guard.h"

enum { STEPS_PER_QUESTION = 500, STEPS_PER_MEMBER_STEP = 10, STEPS_PER_NODE = 4 };

// A larger element shares most of its nodes.
enum { MOST_NODES_CHARGED = 1 << 20 };

MemberOptions checker_options(const Checker *checker, uint64_t fuel) {
    const ValidateOptions *options = &checker->problem->options;
    return (MemberOptions){.fuel = fuel, .wrong = options->wrong, .interrupt = options->interrupt};
}

void checker_pay(Checker *checker, const Term *term, Membership membership) {
    checker->steps += STEPS_PER_QUESTION + STEPS_PER_MEMBER_STEP * membership.steps +
                      STEPS_PER_NODE * (uint64_t)term->size;
}

static MemberAnswer ask(Checker *checker, const Element *element, Side side) {
    const Term *program = checker->problem->programs[side];
    Membership membership = member(element, program, checker_options(checker, checker->fuel));
    checker_pay(checker, program, membership);
    return membership.answer;
}

static bool is_admitted(Checker *checker, const Element *element) {
    const Problem *problem = checker->problem;
    checker->steps += element->size < MOST_NODES_CHARGED ? element->size : MOST_NODES_CHARGED;
    const Language *language = problem->options.language;
    return domain_contains(problem->domain, element) &&
           (!language->admits || language->admits(element)) &&
           (problem->options.all_tables || element_consistent(element));
}

bool witness_check(Checker *checker, const Element *element, Side *side) {
    MemberAnswer left =
        is_admitted(checker, element) ? ask(checker, element, SIDE_LEFT) : MEMBER_UNKNOWN;
    if (left == MEMBER_UNKNOWN ||
        (left == MEMBER_NO && checker->problem->options.where_left_returns)) {
        return false;
    }
    *side = left == MEMBER_YES ? SIDE_LEFT : SIDE_RIGHT;
    return ask(checker, element, SIDE_RIGHT) == (left == MEMBER_YES ? MEMBER_NO : MEMBER_YES);
}

// Counts down to one of the ways to make an element simpler.
typedef struct {
    Arena *arena;
    bool may_use_zero;
    size_t countdown;
} Editor;

static bool is_turn(Editor *editor) {
    return editor->countdown-- == 0;
}

// With another part in one place; or, if that is NULL, without the entry or member there.
static const Element *with_part(Arena *arena, const Element *element, size_t index,
                                const Element *part) {
    if (element->kind == ELEMENT_TABLE) {
        Entry *entries = arena_copy(arena, element->entries, element->count, sizeof *entries);
        *(index % 2 ? &entries[index / 2].output : &entries[index / 2].input) = part;
        entries[index / 2] = entries[part ? index / 2 : element->count - 1];
        return element_table(arena, element->count - !part, entries);
    }
    const Element **items = arena_copy(arena, element->items, element->count, sizeof *items);
    items[index] = part ? part : items[element->count - 1];
    return element->kind == ELEMENT_TUPLE ? element_tuple(arena, element->count, items)
                                          : element_thunk(arena, element->count - !part, items);
}

// NULL if the countdown outlasts the element.
static const Element *edit(Editor *editor, const Element *element) {
    guard_check_stack();
    if (element->is_data && !editor->may_use_zero) {
        return NULL;
    }
    bool is_zero = element->kind == ELEMENT_INTEGER && integer_sign(element->integer) == 0;
    if (editor->may_use_zero && !is_zero && is_turn(editor)) {
        return element_integer(editor->arena, integer_small(0));
    }
    size_t stride = element->kind == ELEMENT_TABLE ? 2 : 1;
    for (size_t i = 0; element->kind != ELEMENT_TUPLE && i < element->count; i++) {
        if (is_turn(editor)) {
            return with_part(editor->arena, element, i * stride, NULL);
        }
    }
    for (size_t i = 0; i < element_part_count(element); i++) {
        const Element *part = edit(editor, element_part(element, i));
        if (part) {
            return with_part(editor->arena, element, i, part);
        }
    }
    return NULL;
}

static bool is_witness_for(Checker *checker, const Element *element, Side side) {
    return is_admitted(checker, element) && ask(checker, element, side) == MEMBER_YES &&
           ask(checker, element, other_side(side)) == MEMBER_NO;
}

const Element *witness_minimize(Checker *checker, const Element *witness, Side side,
                                uint64_t steps) {
    const Problem *problem = checker->problem;
    const ValidateOptions *options = &problem->options;
    bool may_use_zero = !options->ints_given || (options->ints_low <= 0 && 0 <= options->ints_high);
    uint64_t end = checker->steps + steps;
    bool changed = false;
    for (size_t turn = 0; checker->steps < end && !problem_halt_reason(problem);) {
        const Element *simpler = edit(&(Editor){problem->arena, may_use_zero, turn}, witness);
        if (!simpler && !changed) {
            break;
        }
        if (simpler && is_witness_for(checker, simpler, side)) {
            witness = simpler;
            changed = true;
        } else {
            changed &= simpler != NULL;
            turn = simpler ? turn + 1 : 0;
        }
    }
    return witness;
}
