// The generator's state, and its smallest choices: names, sorts, literals and operators.
#include "fuzz/generate/generator.h"

#include "fuzz/generate/edit.h"
#include "support/guard.h"

enum { FEWEST_NAMES = 4, RISKY_PERCENT = 35 };

Generator generator_new(Arena *arena, Random *random, Forms forms) {
    static const unsigned emphases[] = {0, 1, 2, 2, 2, 5};
    Generator generator = {.arena = arena, .random = random, .forms = forms};
    generator.risky = chance(&generator, RISKY_PERCENT);
    generator.name_count = FEWEST_NAMES + below(&generator, NAME_COUNT - FEWEST_NAMES + 1);
    for (size_t i = 0; i < NAME_COUNT; i++) {
        generator.names[i] = variable_new(arena, arena_string(arena, &"xyfgzabnhkpq"[i], 1));
    }
    for (size_t i = 0; i < MOST_PRODUCTIONS; i++) {
        generator.emphasis[i] = emphases[below(&generator, LENGTH(emphases))];
    }
    return generator;
}

void generator_learn_literals(Generator *generator, const Term *term) {
    guard_check_stack();
    if (term->kind == TERM_INTEGER) {
        PUSH(generator->arena, &generator->literals, term->integer);
    }
    for (size_t i = 0; i < term_child_count(term); i++) {
        generator_learn_literals(generator, term_child(term, i));
    }
}

bool allows(const Generator *generator, Forms forms) {
    return (generator->forms & forms) == forms;
}

bool chance(Generator *generator, unsigned percent) {
    return random_percent(generator->random, percent);
}

size_t below(Generator *generator, size_t bound) {
    return random_below(generator->random, bound);
}

size_t less(size_t size, size_t spent) {
    return size > spent ? size - spent : 0;
}

size_t take_share(Generator *generator, size_t *size, size_t parts) {
    size_t even = *size / parts;
    size_t share = parts == 1 ? *size : even / 3 + below(generator, even * 4 / 3 + 1);
    *size -= share;
    return share;
}

static const Sort *draw_compound(Generator *generator, SortKind kind, int depth,
                                 const Sort *draw_part(Generator *, int)) {
    static const size_t tuple_lengths[] = {0, 1, 2, 2, 2, 2, 2, 2, 3, 3};
    const Sort *parts[3];
    size_t count = kind == SORT_TUPLE      ? tuple_lengths[below(generator, LENGTH(tuple_lengths))]
                   : kind == SORT_FUNCTION ? 2
                   : kind == SORT_ATOM     ? 0
                                           : 1;
    for (size_t i = 0; i < count; i++) {
        parts[i] = draw_part(generator, depth - 1);
    }
    const Sort *sort = sort_new(generator->arena, kind, count, parts);
    return allows(generator, sort_forms(sort)) ? sort : &sort_integer;
}

const Sort *draw_sort(Generator *generator, int depth) {
    static const SortKind kinds[] = {SORT_FUNCTION, SORT_FUNCTION, SORT_FUNCTION, SORT_FUNCTION,
                                     SORT_FUNCTION, SORT_TUPLE,    SORT_TUPLE,    SORT_THUNK,
                                     SORT_LIST,     SORT_ATOM};
    if (depth <= 0 || chance(generator, 50)) {
        return chance(generator, 6) ? &sort_any : &sort_integer;
    }
    return draw_compound(generator, kinds[below(generator, LENGTH(kinds))], depth, draw_sort);
}

const Sort *draw_data_sort(Generator *generator, int depth) {
    static const SortKind kinds[] = {SORT_TUPLE, SORT_TUPLE, SORT_TUPLE, SORT_LIST, SORT_ATOM};
    if (depth <= 0 || chance(generator, 65)) {
        return &sort_integer;
    }
    return draw_compound(generator, kinds[below(generator, LENGTH(kinds))], depth, draw_data_sort);
}

static Integer calculate(Arena *arena, Operator op, Integer a, int32_t b) {
    Integer result = a;
    integer_apply(arena, op, a, integer_small(b), INTEGER_MAX_BITS, &result);
    return result;
}

static Integer word_boundary(Arena *arena, Random *random) {
    static const int exponents[] = {31, 32, 60, 61, 62, 62, 62, 63, 63, 64, 64, 128};
    Integer power = integer_small(1);
    for (int i = exponents[random_below(random, LENGTH(exponents))]; i > 0; i--) {
        power = calculate(arena, OPERATOR_MULTIPLY, power, 2);
    }
    return calculate(arena, OPERATOR_ADD, power, (int32_t)random_below(random, 3) - 1);
}

Integer generate_integer(Arena *arena, Random *random, Forms forms) {
    static const size_t bounds[] = {2, 3, 3, 4, 4, 6, 6, 10, 10, 30, 30, 1100};
    Integer value = {0};
    if ((forms & FORM_BIG) && random_percent(random, 7)) {
        value = word_boundary(arena, random);
    } else {
        size_t bound = bounds[random_below(random, LENGTH(bounds))];
        int32_t drawn = (int32_t)random_below(random, bound);
        value = integer_small(drawn + random_percent(random, 50));
    }
    bool negate = (forms & FORM_NEGATIVE) && random_percent(random, 22);
    return negate ? calculate(arena, OPERATOR_MULTIPLY, value, -1) : value;
}

const Term *draw_literal(Generator *generator) {
    Arena *arena = generator->arena;
    if (generator->literals.count > 0 && chance(generator, 25)) {
        Integer known = generator->literals.items[below(generator, generator->literals.count)];
        int32_t step = chance(generator, 60) ? 0 : (int32_t)below(generator, 2) * 2 - 1;
        const Term *near =
            term_integer(arena, NO_SPAN, calculate(arena, OPERATOR_ADD, known, step));
        if (allows(generator, forms_of_term(near))) {
            return near;
        }
    }
    PUSH(arena, &generator->literals, generate_integer(arena, generator->random, generator->forms));
    return term_integer(arena, NO_SPAN, LAST(&generator->literals));
}

const Term *draw_atom(Generator *generator) {
    static const char *const atoms[] = {"a", "b", "ok"};
    return term_atom(generator->arena, NO_SPAN, atoms[below(generator, LENGTH(atoms))]);
}

Shape draw_shape(Generator *generator) {
    Shape shape = {.kind = (ShapeKind)below(generator, SHAPE_TUPLE + 1)};
    if (shape.kind == SHAPE_TUPLE) {
        shape.length = below(generator, 4);
    } else if (shape.kind == SHAPE_NAMED_ATOM && allows(generator, FORM_ATOM)) {
        shape.atom = draw_atom(generator)->atom;
    } else if (shape.kind == SHAPE_NAMED_ATOM) {
        shape.kind = SHAPE_INTEGER;
    }
    return shape;
}

Operator draw_operator(Generator *generator) {
    static const Operator ring[] = {OPERATOR_ADD, OPERATOR_SUBTRACT, OPERATOR_MULTIPLY};
    static const Operator comparisons[] = {OPERATOR_EQUAL,   OPERATOR_NOT_EQUAL,
                                           OPERATOR_LESS,    OPERATOR_LESS_EQUAL,
                                           OPERATOR_GREATER, OPERATOR_GREATER_EQUAL};
    if (allows(generator, FORM_DIVIDE) && chance(generator, 18)) {
        return chance(generator, 55) ? OPERATOR_DIVIDE : OPERATOR_REMAINDER;
    }
    if (allows(generator, FORM_COMPARE) && chance(generator, 10)) {
        return comparisons[below(generator, LENGTH(comparisons))];
    }
    return ring[below(generator, LENGTH(ring))];
}

// A name that has not been used yet is seldom hidden, or little code would depend on its inputs.
static size_t draw_slot(Generator *generator, const Scope *scope, unsigned taken) {
    for (int tries = 0;; tries++) {
        size_t slot = below(generator, tries < 20 ? generator->name_count : NAME_COUNT);
        const ScopeEntry *hidden = scope->slots[slot];
        if (!(taken >> slot & 1) && (!hidden || hidden->uses > 0 || tries >= 2)) {
            return slot;
        }
    }
}

ScopeEntry *bind_other_name(Generator *generator, Scope *scope, const Sort *sort, unsigned *taken) {
    size_t slot = draw_slot(generator, scope, *taken);
    *taken |= 1U << slot;
    ScopeEntry *binding = NEW(generator->arena, ScopeEntry);
    *binding = (ScopeEntry){.variable = generator->names[slot], .sort = sort, .slot = slot};
    return scope->slots[slot] = binding;
}

ScopeEntry *bind_name(Generator *generator, Scope *scope, const Sort *sort) {
    return bind_other_name(generator, scope, sort, &(unsigned){0});
}

bool is_visible(const Scope *scope, const ScopeEntry *binding) {
    return binding &&
           (!binding->counter || scope->slots[binding->counter->slot] == binding->counter);
}

const Term *mention(Generator *generator, ScopeEntry *binding) {
    Arena *arena = generator->arena;
    binding->uses++;
    const Term *variable = node_variable(arena, binding->variable);
    if (!binding->counter) {
        return variable;
    }
    const Term *count = node_variable(arena, binding->counter->variable);
    return node_apply(arena, variable,
                      node_binary(arena, OPERATOR_SUBTRACT, count, node_small(arena, 1)));
}

const Term *draw_let(Generator *generator, const Variable *variable, const Term *value,
                     const Term *body) {
    Arena *arena = generator->arena;
    return allows(generator, FORM_LET) && chance(generator, 70)
               ? node_let(arena, variable, value, body)
               : node_apply(arena, node_lambda(arena, variable, body), value);
}
