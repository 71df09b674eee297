#include "core/scope.h"

#include <string.h>

#include "support/guard.h"
#include "support/map.h"
#include "support/vector.h"

// What each variable in scope stands for.
typedef struct {
    Arena *scratch;
    Map meanings;
    VECTOR(const Variable *) shadowed;
} Scope;

static void enter(Scope *scope, Variables binders, const Variable *const *meanings) {
    for (size_t i = 0; i < binders.count; i++) {
        PUSH(scope->scratch, &scope->shadowed, map_get(&scope->meanings, binders.items[i]));
        map_put(scope->scratch, &scope->meanings, binders.items[i], meanings[i]);
    }
}

static void leave(Scope *scope, Variables binders) {
    for (size_t i = binders.count; i-- > 0;) {
        // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): `enter` pushed one for each.
        map_put(scope->scratch, &scope->meanings, binders.items[i], POP(&scope->shadowed));
    }
}

// Binders cover a term's children from this one to the last.
static size_t first_child_in_scope(const Term *term) {
    return term_binds_in(term, 0) ? 0 : 1;
}

static const Variable *const *fresh_copies(Arena *arena, Variables binders) {
    const Variable **copies = NEW_ARRAY(arena, const Variable *, binders.count);
    for (size_t i = 0; i < binders.count; i++) {
        copies[i] = variable_new(arena, binders.items[i]->name);
    }
    return copies;
}

typedef struct {
    Arena *arena;
    Scope scope;
    VECTOR(const Variable *) found;
} FreeSearch;

static void find_free(FreeSearch *search, const Term *term) {
    guard_check_stack();
    Scope *scope = &search->scope;
    if (term->kind == TERM_VARIABLE && !map_get(&scope->meanings, term->variable)) {
        map_put(scope->scratch, &scope->meanings, term->variable, term->variable);
        PUSH(search->arena, &search->found, term->variable);
    }
    Variables binders = term_binders(term);
    for (size_t i = 0; i < term_child_count(term); i++) {
        if (i == first_child_in_scope(term)) {
            enter(scope, binders, binders.items);
        }
        find_free(search, term_child(term, i));
    }
    leave(scope, binders);
}

Variables term_free_variables(Arena *arena, const Term *term) {
    FreeSearch search = {.arena = arena, .scope.scratch = arena_new()};
    find_free(&search, term);
    arena_free(search.scope.scratch);
    return (Variables){search.found.count, search.found.items};
}

static const Term *rename_in(Arena *arena, Scope *scope, const Term *term) {
    guard_check_stack();
    if (term->kind == TERM_VARIABLE) {
        const Variable *renamed = map_get(&scope->meanings, term->variable);
        return renamed ? term_variable(arena, term->span, renamed) : term;
    }
    Variables binders = term_binders(term);
    const Variable *const *copies = fresh_copies(arena, binders);
    size_t count = term_child_count(term);
    const Term **children = NEW_ARRAY(scope->scratch, const Term *, count);
    for (size_t i = 0; i < count; i++) {
        if (i == first_child_in_scope(term)) {
            enter(scope, binders, copies);
        }
        children[i] = rename_in(arena, scope, term_child(term, i));
    }
    leave(scope, binders);
    return term_rebuild(arena, term, copies, children);
}

const Term *term_rename(Arena *arena, const Term *term) {
    Scope scope = {.scratch = arena_new()};
    const Term *renamed = rename_in(arena, &scope, term);
    arena_free(scope.scratch);
    return renamed;
}

static bool same_variable(Scope *left, Scope *right, const Variable *a, const Variable *b) {
    const Variable *binder = map_get(&left->meanings, a);
    return binder == map_get(&right->meanings, b) && (binder || strcmp(a->name, b->name) == 0);
}

static bool same_node(Scope *left, Scope *right, const Term *a, const Term *b) {
    if (a->kind != b->kind || a->size != b->size || term_child_count(a) != term_child_count(b)) {
        return false;
    }
    switch (a->kind) {
    case TERM_INTEGER:
        return integer_equal(a->integer, b->integer);
    case TERM_ATOM:
        return strcmp(a->atom, b->atom) == 0;
    case TERM_VARIABLE:
        return same_variable(left, right, a->variable, b->variable);
    case TERM_PRIMITIVE:
        return a->primitive.row == b->primitive.row;
    case TERM_IS:
        return shape_equal(a->is.shape, b->is.shape);
    case TERM_LAMBDA:
    case TERM_APPLY:
    case TERM_IF:
    case TERM_TUPLE:
    case TERM_LET:
    case TERM_UNPACK:
    case TERM_LETREC:
    case TERM_DELAY:
    case TERM_FORCE:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        return term_binders(a).count == term_binders(b).count;
    }
    UNREACHABLE();
}

static bool equal_in(Scope *left, Scope *right, const Term *a, const Term *b) {
    guard_check_stack();
    if (!same_node(left, right, a, b)) {
        return false;
    }
    for (size_t i = 0; i < term_child_count(a); i++) {
        if (i == first_child_in_scope(a)) {
            const Variable *const *common = fresh_copies(left->scratch, term_binders(a));
            enter(left, term_binders(a), common);
            enter(right, term_binders(b), common);
        }
        if (!equal_in(left, right, term_child(a, i), term_child(b, i))) {
            return false;
        }
    }
    leave(left, term_binders(a));
    leave(right, term_binders(b));
    return true;
}

bool term_equal(const Term *a, const Term *b) {
    Arena *scratch = arena_new();
    Scope left = {.scratch = scratch}, right = {.scratch = scratch};
    bool equal = equal_in(&left, &right, a, b);
    arena_free(scratch);
    return equal;
}
