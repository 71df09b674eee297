#include "tests/paper/finite.h"

bool set_has(Set set, const Element *element) {
    for (size_t i = 0; i < set.count; i++) {
        if (element_equal(set.items[i], element)) {
            return true;
        }
    }
    return false;
}

static void add(Arena *arena, Set *set, const Element *element) {
    if (!set_has(*set, element)) {
        PUSH(arena, set, element);
    }
}

Finite finite_domain(Arena *arena) {
    Finite domain = {0};
    const Element *bits[] = {element_integer(arena, integer_small(0)),
                             element_integer(arena, integer_small(1))};
    add(arena, &domain.inputs, bits[0]);
    add(arena, &domain.inputs, bits[1]);
    add(arena, &domain.inputs, element_table(arena, 0, NULL));
    for (unsigned i = 0; i < 16; i++) {
        Entry entries[] = {{bits[i / 8], bits[i / 4 % 2]}, {bits[i / 2 % 2], bits[i % 2]}};
        add(arena, &domain.inputs, element_table(arena, 2, entries));
    }
    Set inputs = domain.inputs;
    for (size_t i = 0; i < inputs.count; i++) {
        add(arena, &domain.elements, inputs.items[i]);
        for (size_t j = 0; j < inputs.count; j++) {
            add(arena, &domain.elements, element_entry(arena, inputs.items[i], inputs.items[j]));
        }
    }
    return domain;
}

bool finite_holds(const Finite *domain, const Derivation *derivation) {
    bool holds = set_has(domain->elements, derivation->type);
    for (size_t i = 0; holds && i < derivation->count; i++) {
        holds = finite_holds(domain, derivation->premises[i]);
    }
    return holds;
}
