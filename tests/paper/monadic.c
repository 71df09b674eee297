#include "tests/paper/monadic.h"
#include "support/guard.h"

// What the monad ranges over.
typedef struct {
    Arena *arena;
    const Finite *domain;
} Monad;

typedef struct Environment {
    const Variable *variable;
    const Element *element;
    const struct Environment *rest;
} Environment;

static Set zero(void) {
    return (Set){0};
}

// `return`. What lies outside the finite domain is lost.
static Set unit(Monad m, const Element *d) {
    Set set = {0};
    if (set_has(m.domain->elements, d)) {
        PUSH(m.arena, &set, d);
    }
    return set;
}

static Set unite(Monad m, Set a, Set b) {
    for (size_t i = 0; i < b.count; i++) {
        if (!set_has(a, b.items[i])) {
            PUSH(m.arena, &a, b.items[i]);
        }
    }
    return a;
}

// x ← first; rest
#define BIND(x, first, rest)                                                                       \
    ({                                                                                             \
        Set x##_choices = (first), x##_results = zero();                                           \
        for (size_t x##_index = 0; x##_index < x##_choices.count; x##_index++) {                   \
            const Element *const(x) = x##_choices.items[x##_index];                                \
            x##_results = unite(m, x##_results, (rest));                                           \
        }                                                                                          \
        x##_results;                                                                               \
    })

static Set meaning(Monad m, const Term *e, const Environment *rho);

static Set down(Monad m, const Element *d) {
    return BIND(lower, m.domain->elements, element_below(lower, d) ? unit(m, lower) : zero());
}

static const Element *look_up(const Environment *rho, const Variable *x) {
    while (rho->variable != x && rho->rest) {
        rho = rho->rest;
    }
    return rho->element;
}

// d′ ← E[e]ρ(x := d); return (d, d′). An entry is held as the table of just that entry.
static Set entry(Monad m, const Term *lambda, const Environment *rho, const Element *d) {
    Environment extended = {lambda->lambda.parameter, d, rho};
    return BIND(output, meaning(m, lambda->lambda.body, &extended),
                unit(m, element_entry(m.arena, d, output)));
}

// mapM ds entry, where the list ds is the items of a tuple, from `first` on.
static Set map_m(Monad m, const Element *ds, size_t first, const Term *lambda,
                 const Environment *rho) {
    if (first == ds->count) {
        return unit(m, element_table(m.arena, 0, NULL));
    }
    return BIND(
        b, entry(m, lambda, rho, ds->items[first]),
        BIND(bs, map_m(m, ds, first + 1, lambda, rho), unit(m, element_join(m.arena, b, bs))));
}

// The lists of inputs that the domain's tables have. An input may repeat.
static Set input_lists(Monad m) {
    Set inputs = m.domain->inputs, lists = {0};
    PUSH(m.arena, &lists, element_tuple(m.arena, 0, NULL));
    for (size_t i = 0; i < inputs.count; i++) {
        PUSH(m.arena, &lists, element_tuple(m.arena, 1, &inputs.items[i]));
        for (size_t j = 0; j <= i && inputs.items[i]->kind == ELEMENT_INTEGER; j++) {
            const Element *pair[] = {inputs.items[i], inputs.items[j]};
            PUSH(m.arena, &lists, element_tuple(m.arena, 2, pair));
        }
    }
    return lists;
}

static Set entries(Monad m, const Element *table) {
    Set set = {0};
    for (size_t i = 0; i < table->count; i++) {
        PUSH(m.arena, &set, element_table(m.arena, 1, &table->entries[i]));
    }
    return set;
}

static Set apply(Monad m, const Element *d1, const Element *d2) {
    if (d1->kind != ELEMENT_TABLE) {
        return zero();
    }
    return BIND(row, entries(m, d1),
                element_below(row->entries->input, d2) ? down(m, row->entries->output) : zero());
}

static Set operate(Monad m, Operator op, const Element *d1, const Element *d2) {
    Integer n;
    return d1->kind == ELEMENT_INTEGER && d2->kind == ELEMENT_INTEGER &&
                   integer_apply(m.arena, op, d1->integer, d2->integer, 64, &n) == ARITHMETIC_DONE
               ? unit(m, element_integer(m.arena, n))
               : zero();
}

static Set choose(Monad m, const Element *d1, const Term *e, const Environment *rho) {
    return d1->kind == ELEMENT_INTEGER
               ? meaning(m, integer_sign(d1->integer) ? e->branch.then : e->branch.otherwise, rho)
               : zero();
}

// Figure 8.
static Set meaning(Monad m, const Term *e, const Environment *rho) {
    switch (e->kind) {
    case TERM_INTEGER:
        return unit(m, element_integer(m.arena, e->integer));
    case TERM_PRIMITIVE:
        return BIND(d1, meaning(m, e->primitive.operands[0], rho),
                    BIND(d2, meaning(m, e->primitive.operands[1], rho),
                         operate(m, term_operator(e), d1, d2)));
    case TERM_VARIABLE:
        return down(m, look_up(rho, e->variable));
    case TERM_LAMBDA:
        return BIND(ds, input_lists(m), map_m(m, ds, 0, e, rho));
    case TERM_APPLY:
        return BIND(d1, meaning(m, e->apply.function, rho),
                    BIND(d2, meaning(m, e->apply.argument, rho), apply(m, d1, d2)));
    case TERM_IF:
        return BIND(d1, meaning(m, e->branch.condition, rho), choose(m, d1, e, rho));
    case TERM_ATOM:
    case TERM_IS:
    case TERM_TUPLE:
    case TERM_LET:
    case TERM_UNPACK:
    case TERM_LETREC:
    case TERM_DELAY:
    case TERM_FORCE:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        break;
    }
    UNREACHABLE();
}

Set monadic_meaning(Arena *arena, const Finite *domain, const Term *term) {
    return meaning((Monad){arena, domain}, term, &(Environment){0});
}
