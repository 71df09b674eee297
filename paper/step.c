#include "paper/step.h"

#include <string.h>

#include "core/scope.h"
#include "semantics/code.h"
#include "support/guard.h"
#include "support/map.h"

// The replacements are closed, so nothing can be captured.
typedef struct {
    Arena *arena, *scratch;
    Map replacements;
} Substitution;

// Gives the variables new replacements, and returns their old ones.
static const Term *const *exchange(Substitution *substitution, Variables variables,
                                   const Term *const *replacements) {
    const Term **old = NEW_ARRAY(substitution->scratch, const Term *, variables.count);
    for (size_t i = 0; i < variables.count; i++) {
        old[i] = map_get(&substitution->replacements, variables.items[i]);
        map_put(substitution->scratch, &substitution->replacements, variables.items[i],
                replacements ? replacements[i] : NULL);
    }
    return old;
}

static const Term *replace(Substitution *substitution, const Term *term) {
    guard_check_stack();
    if (term->kind == TERM_VARIABLE) {
        const Term *replacement = map_get(&substitution->replacements, term->variable);
        return replacement ? replacement : term;
    }
    size_t count = term_child_count(term);
    const Term **children = NEW_ARRAY(substitution->scratch, const Term *, count);
    const Term *const *hidden = NULL;
    bool changed = false;
    for (size_t i = 0; i < count; i++) {
        if (!hidden && term_binds_in(term, i)) {
            hidden = exchange(substitution, term_binders(term), NULL);
        }
        children[i] = replace(substitution, term_child(term, i));
        changed |= children[i] != term_child(term, i);
    }
    exchange(substitution, term_binders(term), hidden);
    return changed ? term_rebuild(substitution->arena, term, NULL, children) : term;
}

// body[values / the variables that `binder` binds]
static const Term *substitute(Arena *arena, const Term *binder, const Term *const *values,
                              const Term *body) {
    Substitution substitution = {.arena = arena, .scratch = arena_new()};
    exchange(&substitution, term_binders(binder), values);
    const Term *result = replace(&substitution, body);
    arena_free(substitution.scratch);
    return result;
}

static const Term *unfold(Arena *arena, const Term *group) {
    size_t count = group->letrec.count;
    const Variable *const *names = group->letrec.variables;
    const Term *body = group->letrec.body;
    for (size_t i = 0; i < count && body->kind == TERM_VARIABLE; i++) {
        body = body->variable == names[i] ? group->letrec.lambdas[i] : body;
    }
    // Each copy of the group takes time in its size, so only the names in use get one.
    Substitution substitution = {.arena = arena, .scratch = arena_new()};
    Variables used = term_free_variables(substitution.scratch, body);
    for (size_t i = 0; i < used.count; i++) {
        const Term *name = term_variable(arena, group->span, used.items[i]);
        map_put(substitution.scratch, &substitution.replacements, used.items[i],
                term_letrec(arena, group->span, count, names, group->letrec.lambdas, name));
    }
    const Term *result = replace(&substitution, body);
    arena_free(substitution.scratch);
    return result;
}

static const Term *truth(Arena *arena, const Term *redex, bool holds) {
    return term_integer(arena, redex->span, integer_small(holds));
}

static bool has_shape(const Term *value, Shape shape) {
    static const TermKind kinds[] = {
        [SHAPE_INTEGER] = TERM_INTEGER, [SHAPE_FUNCTION] = TERM_LAMBDA, [SHAPE_ATOM] = TERM_ATOM,
        [SHAPE_THUNK] = TERM_DELAY,     [SHAPE_NAMED_ATOM] = TERM_ATOM, [SHAPE_TUPLE] = TERM_TUPLE,
    };
    return value->kind == kinds[shape.kind] &&
           (shape.kind != SHAPE_NAMED_ATOM || strcmp(value->atom, shape.atom) == 0) &&
           (shape.kind != SHAPE_TUPLE || value->tuple.count == shape.length);
}

static const Term *contract(Arena *arena, const Term *redex) {
    if (term_child_count(redex) == 0) {
        return NULL;
    }
    const Term *first = term_child(redex, 0);
    switch (redex->kind) {
    case TERM_APPLY:
        return first->kind == TERM_LAMBDA
                   ? substitute(arena, first, &redex->apply.argument, first->lambda.body)
                   : NULL;
    case TERM_PRIMITIVE:
        return term_fold(arena, redex, STEP_INTEGER_BITS);
    case TERM_IF:
        return first->kind == TERM_INTEGER ? term_child(redex, integer_sign(first->integer) ? 1 : 2)
                                           : NULL;
    case TERM_IS:
        return truth(arena, redex, has_shape(first, redex->is.shape));
    case TERM_LET:
        return substitute(arena, redex, &first, redex->let.body);
    case TERM_UNPACK:
        return has_shape(first, (Shape){SHAPE_TUPLE, .length = redex->unpack.count})
                   ? substitute(arena, redex, first->tuple.items, redex->unpack.body)
                   : NULL;
    case TERM_LETREC:
        return unfold(arena, redex);
    case TERM_FORCE:
        return first->kind == TERM_DELAY ? first->operand : NULL;
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_VARIABLE:
    case TERM_LAMBDA:
    case TERM_TUPLE:
    case TERM_DELAY:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        break;
    }
    UNREACHABLE();
}

static bool is_value_form(TermKind kind) {
    return kind == TERM_INTEGER || kind == TERM_ATOM || kind == TERM_LAMBDA || kind == TERM_DELAY ||
           kind == TERM_TUPLE;
}

// The leftmost operand that is not a value takes the step; without one, the term itself does.
static Step step_at(Arena *arena, const Term *term, size_t depth) {
    guard_check_stack();
    for (size_t i = 0; i < operand_count(term); i++) {
        Step inner = step_at(arena, term_child(term, i), depth + 1);
        if (inner.redex) {
            inner.path[depth] = i;
            inner.next = inner.next ? term_with_child(arena, term, i, inner.next) : NULL;
            return inner;
        }
    }
    if (is_value_form(term->kind)) {
        return (Step){0};
    }
    return (Step){term, NEW_ARRAY(arena, size_t, depth), depth, contract(arena, term)};
}

Step step_once(Arena *arena, const Term *term) {
    return step_at(arena, term, 0);
}
