// The shape on which substitution captures: a definition that mentions a name, then a new binder of
// that name, and under it a use of the definition.
#include "fuzz/generate/edit.h"
#include "fuzz/generate/generator.h"

enum { TRIES = 4 };

static ScopeEntry *draw_victim(Generator *generator, const Scope *scope) {
    size_t start = below(generator, NAME_COUNT);
    for (size_t i = 0; i < NAME_COUNT; i++) {
        ScopeEntry *binding = scope->slots[(start + i) % NAME_COUNT];
        if (binding && !binding->counter) {
            return binding;
        }
    }
    return NULL;
}

// The variable itself, or a small term of any sort that mentions it.
static const Term *draw_open_value(Generator *generator, const Scope *scope, ScopeEntry *victim,
                                   const Sort **sort) {
    for (int i = chance(generator, 25) ? TRIES : 0; i < TRIES; i++) {
        victim->uses = 0;
        *sort = chance(generator, 50)
                    ? &sort_integer
                    : sort_function(generator->arena, &sort_integer, &sort_integer);
        const Term *value = draw_construction(generator, scope, *sort, 4);
        if (mentions(value, victim->variable)) {
            return value;
        }
    }
    *sort = victim->sort;
    return mention(generator, victim);
}

// Mostly of a computed integer, so that the binder outlives the substitution of values.
static const Term *draw_binder(Generator *generator, const Scope *outer, const Variable *name,
                               const Term *body) {
    Arena *arena = generator->arena;
    const Term *value = draw_term(generator, outer, &sort_integer, 3);
    if (!allows(generator, FORM_TUPLE) || chance(generator, 80)) {
        return draw_let(generator, name, value, body);
    }
    const Variable *names[] = {name, variable_new(arena, "_")};
    const Term *pair = node_tuple(arena, 2, (const Term *[]){value, node_small(arena, 0)});
    return term_unpack(arena, NO_SPAN, 2, arena_copy(arena, names, 2, sizeof *names), pair, body);
}

const Term *draw_shadowing(Generator *generator, const Scope *scope, const Sort *sort,
                           size_t size) {
    ScopeEntry *victim = draw_victim(generator, scope);
    if (!victim) {
        return NULL;
    }
    const Sort *have = NULL;
    const Term *value = draw_open_value(generator, scope, victim, &have);
    Scope middle = *scope;
    ScopeEntry *definition =
        bind_other_name(generator, &middle, have, &(unsigned){1U << victim->slot});

    bool by_lambda = sort->kind == SORT_FUNCTION;
    ScopeEntry namesake = {victim->variable, by_lambda ? sort->parts[0] : &sort_integer, NULL,
                           victim->slot, 0};
    Scope inner = middle;
    inner.slots[victim->slot] = &namesake;
    const Term *body = draw_use(generator, &inner, mention(generator, definition), have,
                                by_lambda ? sort->parts[1] : sort, less(size, value->size + 5));
    body = by_lambda ? node_lambda(generator->arena, victim->variable, body)
                     : draw_binder(generator, &middle, victim->variable, body);
    return draw_let(generator, definition->variable, value, body);
}
