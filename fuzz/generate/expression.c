// Terms of a wanted sort: the choice of a production, and the productions that bind, test and use.
#include "fuzz/generate/edit.h"
#include "fuzz/generate/generator.h"
#include "support/guard.h"

// Whether calling, forcing or projecting a value can lead to the wanted sort.
static bool leads_to(const Sort *have, const Sort *want) {
    if (sort_fits(have, want)) {
        return true;
    }
    for (size_t i = have->kind == SORT_FUNCTION; have->kind != SORT_LIST && i < have->count; i++) {
        if (leads_to(have->parts[i], want)) {
            return true;
        }
    }
    return false;
}

static bool has_parts(const Sort *have, const Sort *want) {
    return !sort_fits(have, want) && (have->count > 0 || have->kind == SORT_ANY);
}

static bool leads_further(const Sort *have, const Sort *want) {
    return has_parts(have, want) && leads_to(have, want);
}

// Favours what has been used least, so that most bindings matter.
static ScopeEntry *draw_binding(Generator *generator, const Scope *scope,
                                bool suits(const Sort *, const Sort *), const Sort *want) {
    ScopeEntry *chosen = NULL;
    size_t total = 0;
    for (size_t i = 0; i < NAME_COUNT; i++) {
        ScopeEntry *binding = scope->slots[i];
        if (is_visible(scope, binding) && suits(binding->sort, want)) {
            size_t weight = binding->uses == 0 ? 8 : binding->uses == 1 ? 2 : 1;
            total += weight;
            chosen = below(generator, total) < weight ? binding : chosen;
        }
    }
    return chosen;
}

// Binds the parts of a tuple, and goes on with one that leads to the wanted sort.
static const Term *draw_unpack(Generator *generator, const Scope *scope, const Term *tuple,
                               const Sort *have, const Sort *want, size_t size) {
    Scope inner = *scope, parts = {0};
    const Variable **variables = NEW_ARRAY(generator->arena, const Variable *, have->count);
    unsigned taken = 0;
    for (size_t i = 0; i < have->count; i++) {
        if (i >= NAME_COUNT) {
            variables[i] = variable_new(generator->arena, "_");
            continue;
        }
        ScopeEntry *binding = bind_other_name(generator, &inner, have->parts[i], &taken);
        parts.slots[binding->slot] = binding;
        variables[i] = binding->variable;
    }
    ScopeEntry *part = size < 4 ? draw_binding(generator, &parts, leads_to, want) : NULL;
    const Term *body =
        part ? draw_use(generator, &inner, mention(generator, part), part->sort, want, 0)
             : draw_term(generator, &inner, want, less(size, 1));
    return term_unpack(generator->arena, NO_SPAN, have->count, variables, tuple, body);
}

static const Term *draw_list_case(Generator *generator, const Scope *scope, const Term *list,
                                  const Sort *have, const Sort *want, size_t size) {
    Arena *arena = generator->arena;
    const Sort *pair = sort_new(arena, SORT_TUPLE, 2, (const Sort *[]){have->parts[0], have});
    const Term *empty = draw_term(generator, scope, want, size / 4);
    const Term *full = draw_unpack(generator, scope, list, pair, want, less(size, empty->size + 4));
    size_t length = below(generator, 2) * 2;
    const Term *test = term_is(arena, NO_SPAN, list, (Shape){SHAPE_TUPLE, .length = length});
    return length == 0 ? node_if(arena, test, empty, full) : node_if(arena, test, full, empty);
}

// `if x is int then … x … else …`, on a variable that may hold anything.
static const Term *draw_dispatch(Generator *generator, const Scope *scope, const Term *variable,
                                 const Sort *want, size_t size) {
    Arena *arena = generator->arena;
    Scope inner = *scope;
    const Variable *known = bind_name(generator, &inner, &sort_integer)->variable;
    const Term *then = draw_term(generator, &inner, want, size / 2);
    const Term *otherwise = draw_term(generator, scope, want, less(size / 2, 5));
    return node_if(arena, term_is(arena, NO_SPAN, variable, (Shape){.kind = SHAPE_INTEGER}),
                   draw_let(generator, known, variable, then), otherwise);
}

static size_t parameter_count(const Sort *sort) {
    return sort->kind == SORT_FUNCTION ? 1 + parameter_count(sort->parts[1]) : 0;
}

static const Term *draw_call(Generator *generator, const Scope *scope, const Term *function,
                             const Sort *have, const Sort *want, size_t size) {
    size_t parts = parameter_count(have) + !leads_to(have, want), rest = less(size, 1);
    size_t share = take_share(generator, &rest, parts);
    const Term *argument = draw_term(generator, scope, have->parts[0], share);
    const Term *call = node_apply(generator->arena, function, argument);
    return draw_use(generator, scope, call, have->parts[1], want, less(size, argument->size + 1));
}

// `let x = value in …`, where the rest is likely to use x, or else is sure not to.
static const Term *draw_rest(Generator *generator, const Scope *scope, const Term *value,
                             const Sort *have, const Sort *want, size_t size) {
    Scope inner = *scope;
    ScopeEntry *binding = bind_name(generator, &inner, have);
    size = less(size, 1);
    if (chance(generator, 8)) {
        inner.slots[binding->slot] = NULL;
        return draw_let(generator, binding->variable, value,
                        draw_term(generator, &inner, want, size));
    }
    bool at_once = size >= 3 && has_parts(have, want) && chance(generator, size < 12 ? 75 : 30);
    const Term *body =
        at_once ? draw_use(generator, &inner, mention(generator, binding), have, want, size - 1)
                : draw_term(generator, &inner, want, size);
    return draw_let(generator, binding->variable, value, body);
}

const Term *draw_use(Generator *generator, const Scope *scope, const Term *head, const Sort *have,
                     const Sort *want, size_t size) {
    if (sort_fits(have, want)) {
        bool go_on = size >= 6 || (want->kind == SORT_ANY && have->count > 0 && size >= 2);
        return go_on ? draw_rest(generator, scope, head, have, want, size) : head;
    }
    bool is_named = head->kind == TERM_VARIABLE;
    if (!is_named && size >= 6 && have->count > 0 && chance(generator, 12)) {
        return draw_rest(generator, scope, head, have, want, size);
    }
    if (have->kind == SORT_FUNCTION) {
        return draw_call(generator, scope, head, have, want, size);
    }
    if (have->kind == SORT_THUNK) {
        const Term *forced = term_force(generator->arena, NO_SPAN, head);
        return draw_use(generator, scope, forced, have->parts[0], want, less(size, 1));
    }
    if (have->kind == SORT_TUPLE) {
        return draw_unpack(generator, scope, head, have, want, size);
    }
    if (is_named && have->kind == SORT_LIST) {
        return draw_list_case(generator, scope, head, have, want, size);
    }
    if (is_named && have->kind == SORT_ANY && allows(generator, FORM_IS | FORM_IF)) {
        return draw_dispatch(generator, scope, head, want, size);
    }
    return draw_rest(generator, scope, head, have, want, size);
}

static const Term *draw_variable_use(Generator *generator, const Scope *scope, const Sort *sort,
                                     size_t size) {
    ScopeEntry *binding =
        draw_binding(generator, scope, size < 7 ? leads_further : has_parts, sort);
    return binding ? draw_use(generator, scope, mention(generator, binding), binding->sort, sort,
                              size - 1)
                   : NULL;
}

static bool is_integer_function(const Sort *have, const Sort *want) {
    return have->kind == SORT_FUNCTION && want->kind == SORT_INTEGER && leads_to(have, want);
}

// `f a + f b`: calls that an optimizer must keep apart, or may share.
static const Term *draw_two_calls(Generator *generator, const Scope *scope, const Sort *sort,
                                  size_t size) {
    ScopeEntry *callee = draw_binding(generator, scope, is_integer_function, sort);
    if (!callee) {
        return NULL;
    }
    const Term *calls[2];
    for (size_t i = 0; i < 2; i++) {
        calls[i] = draw_use(generator, scope, mention(generator, callee), callee->sort, sort,
                            size / 2 - 1);
    }
    const Term *second = calls[chance(generator, 80)];
    return node_binary(generator->arena, (Operator)below(generator, OPERATOR_MULTIPLY + 1),
                       calls[0], second);
}

// Something worth binding on the way to `want`: often a function or thunk that gives it.
static const Sort *draw_helper_sort(Generator *generator, const Sort *want) {
    if (chance(generator, 50) || parameter_count(want) > 2) {
        return draw_sort(generator, 2);
    }
    if (allows(generator, FORM_THUNK) && chance(generator, 15)) {
        return sort_new(generator->arena, SORT_THUNK, 1, &want);
    }
    do {
        want = sort_function(generator->arena, draw_sort(generator, 1), want);
    } while (chance(generator, 30));
    return want;
}

static const Term *draw_definition(Generator *generator, const Scope *scope, const Sort *sort,
                                   size_t size) {
    const Sort *helper = draw_helper_sort(generator, sort);
    size_t rest = size - 1;
    const Term *value = draw_term(generator, scope, helper, take_share(generator, &rest, 3));
    return draw_rest(generator, scope, value, helper, sort, less(size, value->size));
}

// A function, thunk or tuple that is used where it is computed.
static const Term *draw_redex(Generator *generator, const Scope *scope, const Sort *sort,
                              size_t size) {
    const Sort *helper = draw_helper_sort(generator, sort);
    if (!has_parts(helper, sort)) {
        return NULL;
    }
    const Term *head = draw_term(generator, scope, helper, size * 3 / 5);
    return draw_use(generator, scope, head, helper, sort, less(size, head->size));
}

static const Term *draw_comparison(Generator *generator, const Scope *scope, size_t size) {
    Operator op = (Operator)(OPERATOR_EQUAL + below(generator, OPERATOR_COUNT - OPERATOR_EQUAL));
    bool on_atoms = operator_takes_atoms(op) && allows(generator, FORM_ATOM) &&
                    (draw_binding(generator, scope, leads_to, &sort_atom) || chance(generator, 8));
    const Sort *sort = on_atoms ? &sort_atom : &sort_integer;
    const Term *left = draw_term(generator, scope, sort, size * 2 / 3);
    const Term *right = draw_term(generator, scope, sort, less(size, left->size + 1));
    return node_binary(generator->arena, op, left, right);
}

static const Term *draw_test(Generator *generator, const Scope *scope, const Sort *sort,
                             size_t size) {
    if (sort->kind != SORT_INTEGER) {
        return NULL;
    }
    if (allows(generator, FORM_IS) && chance(generator, 20)) {
        const Term *value = draw_term(generator, scope, &sort_any, less(size, 1));
        return term_is(generator->arena, NO_SPAN, value, draw_shape(generator));
    }
    return allows(generator, FORM_COMPARE) && chance(generator, 80)
               ? draw_comparison(generator, scope, size)
               : draw_term(generator, scope, sort, less(size, 1));
}

static const Term *draw_if(Generator *generator, const Scope *scope, const Sort *sort,
                           size_t size) {
    const Term *condition = draw_test(generator, scope, &sort_integer, size / 4);
    size_t rest = less(size, condition->size + 1);
    const Term *then = draw_term(generator, scope, sort, take_share(generator, &rest, 2));
    const Term *otherwise = chance(generator, 6) ? then : draw_term(generator, scope, sort, rest);
    return node_if(generator->arena, condition, then, otherwise);
}

// A binding that nothing reads, of something that may not return.
static const Term *draw_unused(Generator *generator, const Scope *scope, const Sort *sort,
                               size_t size) {
    Production *source = chance(generator, 50) ? draw_variable_use : draw_construction;
    const Term *value = source(generator, scope, &sort_integer, 3 + size / 6);
    if (!value) {
        return NULL;
    }
    const Term *body = draw_term(generator, scope, sort, less(size, value->size + 1));
    return draw_let(generator, variable_new(generator->arena, "unused"), value, body);
}

// `\x. f x` and `delay (force t)`, which differ from f and t.
static const Term *draw_wrapper(Generator *generator, const Scope *scope, const Sort *sort,
                                size_t size) {
    Arena *arena = generator->arena;
    if (sort->kind != SORT_FUNCTION && sort->kind != SORT_THUNK) {
        return NULL;
    }
    Production *source = chance(generator, 60) ? draw_variable_use : draw_term;
    const Term *inner = source(generator, scope, sort, size - 2);
    inner = inner ? inner : draw_term(generator, scope, sort, size - 2);
    if (sort->kind == SORT_THUNK) {
        return term_delay(arena, NO_SPAN, term_force(arena, NO_SPAN, inner));
    }
    const Variable *parameter = variable_new(arena, "v");
    return node_lambda(arena, parameter, node_apply(arena, inner, node_variable(arena, parameter)));
}

static const struct {
    Production *draw;
    size_t weight, smallest;
    Forms needs;
} productions[] = {
    {draw_construction, 20, 3, 0},     {draw_variable_use, 36, 3, 0},
    {draw_definition, 20, 5, 0},       {draw_redex, 6, 4, 0},
    {draw_if, 10, 6, FORM_IF},         {draw_test, 2, 3, 0},
    {draw_identity, 5, 3, 0},          {draw_unused, 3, 5, 0},
    {draw_wrapper, 4, 4, 0},           {draw_failure, 3, 3, 0},
    {draw_recursion, 10, 18, FORM_IF}, {draw_combinator, 12, 12, 0},
    {draw_two_calls, 14, 4, 0},        {draw_shadowing, 12, 6, 0},
};

_Static_assert(LENGTH(productions) <= MOST_PRODUCTIONS, "each production needs an emphasis");

// The first three are never left out.
static Production *draw_production(Generator *generator, size_t size) {
    Production *chosen = draw_construction;
    size_t total = 0;
    for (size_t i = 0; i < LENGTH(productions); i++) {
        size_t weight = productions[i].weight * (generator->emphasis[i] + (i < 3));
        if (weight > 0 && size >= productions[i].smallest &&
            allows(generator, productions[i].needs)) {
            total += weight;
            chosen = below(generator, total) < weight ? productions[i].draw : chosen;
        }
    }
    return chosen;
}

static const Term *draw_leaf(Generator *generator, const Scope *scope, const Sort *sort) {
    ScopeEntry *binding = draw_binding(generator, scope, sort_fits, sort);
    if (binding && chance(generator, binding->uses == 0 ? 92 : 62)) {
        return mention(generator, binding);
    }
    binding = draw_binding(generator, scope, leads_further, sort);
    if (binding && binding->uses == 0 && chance(generator, 70)) {
        return draw_use(generator, scope, mention(generator, binding), binding->sort, sort, 0);
    }
    return draw_construction(generator, scope, sort, 1);
}

const Term *draw_term(Generator *generator, const Scope *scope, const Sort *sort, size_t size) {
    guard_check_stack();
    if (size < 3) {
        return draw_leaf(generator, scope, sort);
    }
    if (sort->kind == SORT_COUNT || (sort->kind == SORT_FUNCTION && chance(generator, 55))) {
        return draw_construction(generator, scope, sort, size);
    }
    const Term *term = NULL;
    while (!term) {
        term = draw_production(generator, size)(generator, scope, sort, size);
    }
    return term;
}
