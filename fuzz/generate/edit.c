#include "fuzz/generate/edit.h"

#include "core/scope.h"
#include "support/guard.h"
#include "support/map.h"

enum { WIDEST_FOLD = 4096 };

const Term *node_small(Arena *arena, int32_t value) {
    return term_integer(arena, NO_SPAN, integer_small(value));
}

const Term *node_variable(Arena *arena, const Variable *variable) {
    return term_variable(arena, NO_SPAN, variable);
}

const Term *node_lambda(Arena *arena, const Variable *parameter, const Term *body) {
    return term_lambda(arena, NO_SPAN, parameter, body);
}

const Term *node_apply(Arena *arena, const Term *function, const Term *argument) {
    return term_apply(arena, NO_SPAN, function, argument);
}

const Term *node_binary(Arena *arena, Operator op, const Term *left, const Term *right) {
    return term_binary(arena, NO_SPAN, op, left, right);
}

const Term *node_if(Arena *arena, const Term *condition, const Term *then, const Term *otherwise) {
    return term_if(arena, NO_SPAN, condition, then, otherwise);
}

const Term *node_let(Arena *arena, const Variable *variable, const Term *value, const Term *body) {
    return term_let(arena, NO_SPAN, variable, value, body);
}

const Term *node_tuple(Arena *arena, size_t count, const Term *const *items) {
    return term_tuple(arena, NO_SPAN, count, arena_copy(arena, items, count, sizeof *items));
}

const Term *call_head(const Term *term, size_t arguments) {
    for (; arguments > 0 && term->kind == TERM_APPLY; arguments--) {
        term = term->apply.function;
    }
    return arguments == 0 ? term : NULL;
}

size_t child_at(const Term *term, size_t *position) {
    size_t index = 0;
    for (--*position; *position >= term_child(term, index)->size; index++) {
        *position -= term_child(term, index)->size;
    }
    return index;
}

const Term *subterm_at(const Term *term, size_t position) {
    while (position > 0) {
        term = term_child(term, child_at(term, &position));
    }
    return term;
}

const Term *replace_at(Arena *arena, const Term *term, size_t position, const Term *replacement) {
    guard_check_stack();
    if (position == 0) {
        return replacement;
    }
    size_t index = child_at(term, &position);
    const Term *child = replace_at(arena, term_child(term, index), position, replacement);
    bool needs_lambda = term->kind == TERM_LETREC && index < term->letrec.count;
    return child && (!needs_lambda || child->kind == TERM_LAMBDA)
               ? term_with_child(arena, term, index, child)
               : NULL;
}

bool mentions(const Term *term, const Variable *variable) {
    guard_check_stack();
    for (size_t i = 0; i < term_child_count(term); i++) {
        if (mentions(term_child(term, i), variable)) {
            return true;
        }
    }
    return term->kind == TERM_VARIABLE && term->variable == variable;
}

const Term *substitute_plainly(Arena *arena, const Term *term, const Variable *variable,
                               const Term *value) {
    guard_check_stack();
    size_t count = term_child_count(term);
    if (count == 0) {
        return term->kind == TERM_VARIABLE && term->variable == variable ? value : term;
    }
    const Term **children = NEW_ARRAY(arena, const Term *, count);
    for (size_t i = 0; i < count; i++) {
        children[i] = substitute_plainly(arena, term_child(term, i), variable, value);
    }
    return term_rebuild(arena, term, NULL, children);
}

bool is_as_closed(Arena *arena, const Term *term, const Term *model) {
    Variables needed = term_free_variables(arena, term);
    Variables given = needed.count > 0 ? term_free_variables(arena, model) : needed;
    Map is_given = {0};
    for (size_t i = 0; i < given.count; i++) {
        map_put(arena, &is_given, given.items[i], given.items[i]);
    }
    for (size_t i = 0; i < needed.count; i++) {
        if (!map_get(&is_given, needed.items[i])) {
            return false;
        }
    }
    return true;
}

const Term *fold_literals(Arena *arena, const Term *term) {
    return term_fold(arena, term, WIDEST_FOLD);
}
