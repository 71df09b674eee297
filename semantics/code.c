#include "semantics/code.h"

#include <string.h>

#include "support/guard.h"
#include "support/map.h"

typedef struct Binder {
    uint32_t level;
    const Code *const *definition;
    const struct Binder *shadowed;
    bool is_read;
} Binder;

// The free variables of the closure that is being resolved: the levels below its own.
typedef struct {
    uint32_t own_level;
    bool too_many;
    uint8_t count;
    uint32_t levels[CAPTURES_MAX];
} Captures;

typedef struct {
    Arena *arena, *scratch;
    Map binders;
    Captures *captures;
} Resolver;

static void capture(Captures *captures, uint32_t level) {
    size_t at = 0;
    while (at < captures->count && captures->levels[at] < level) {
        at++;
    }
    if (level >= captures->own_level || (at < captures->count && captures->levels[at] == level)) {
        return;
    }
    if (captures->count == CAPTURES_MAX) {
        captures->too_many = true;
        return;
    }
    memmove(&captures->levels[at + 1], &captures->levels[at],
            (captures->count++ - at) * sizeof level);
    captures->levels[at] = level;
}

// Returns the first level that is still unused.
static uint32_t enter(Resolver *resolver, const Code *code) {
    Variables variables = term_binders(code->term);
    bool recursive = code->term->kind == TERM_LETREC;
    for (uint32_t i = 0; i < variables.count; i++) {
        Binder *binder = NEW(resolver->scratch, Binder);
        binder->level = recursive ? code->level : code->level + i;
        binder->definition = recursive ? &code->children[i] : NULL;
        binder->shadowed = map_get(&resolver->binders, variables.items[i]);
        map_put(resolver->scratch, &resolver->binders, variables.items[i], binder);
    }
    return code->level + (recursive ? 1 : (uint32_t)variables.count);
}

static void leave(Resolver *resolver, Code *code) {
    Variables variables = term_binders(code->term);
    for (size_t i = variables.count; i-- > 0;) {
        const Binder *binder = map_get(&resolver->binders, variables.items[i]);
        map_put(resolver->scratch, &resolver->binders, variables.items[i], binder->shadowed);
        code->ignores_parameter = !binder->is_read;
    }
}

static const Code *resolve(Resolver *resolver, const Term *term, uint32_t level);

static void resolve_children(Resolver *resolver, Code *code, size_t from, size_t to,
                             uint32_t level) {
    for (size_t i = from; i < to; i++) {
        code->children[i] = resolve(resolver, term_child(code->term, i), level);
    }
}

// The first `count` children run later, in a closure.
static void resolve_closure(Resolver *resolver, Code *code, size_t count, uint32_t level) {
    Captures *outer = resolver->captures, inner = {.own_level = code->level};
    resolver->captures = &inner;
    resolve_children(resolver, code, 0, count, level);
    resolver->captures = outer;

    code->captures_all = inner.too_many;
    code->capture_count = inner.count;
    code->captures = arena_copy(resolver->arena, inner.levels, inner.count, sizeof level);
    outer->too_many |= inner.too_many;
    for (size_t i = 0; i < inner.count; i++) {
        capture(outer, inner.levels[i]);
    }
}

static void resolve_variable(Resolver *resolver, Code *code) {
    Binder *binder = map_get(&resolver->binders, code->term->variable);
    if (binder) {
        binder->is_read = true;
    }
    code->level = binder ? binder->level : LEVEL_FREE;
    code->definition = binder ? binder->definition : NULL;
    capture(resolver->captures, code->level);
}

static void number_thunks(Code *letrec) {
    for (size_t i = 0; i < letrec->term->letrec.count; i++) {
        Code *lambda = (Code *)letrec->children[i];
        const Term *body = lambda->term->lambda.body;
        if (lambda->ignores_parameter && body->kind == TERM_DELAY && body->is_memoized) {
            lambda->thunks = ++letrec->thunks;
        }
    }
}

static const Code *resolve(Resolver *resolver, const Term *term, uint32_t level) {
    guard_check_stack();
    size_t count = term_child_count(term), done = operand_count(term);
    Code *code = arena_allocate(resolver->arena, 1, sizeof(Code) + count * sizeof(Code *));
    code->term = term;
    code->level = level;
    code->operands = (uint32_t)done;
    resolve_children(resolver, code, 0, done, level);
    level = enter(resolver, code);
    if (term->kind == TERM_VARIABLE) {
        resolve_variable(resolver, code);
    } else if (term->kind == TERM_LAMBDA || term->kind == TERM_DELAY || term->kind == TERM_LETREC) {
        done = term->kind == TERM_LETREC ? term->letrec.count : 1;
        resolve_closure(resolver, code, done, level);
    }
    if (term->kind == TERM_LETREC) {
        number_thunks(code);
    }
    resolve_children(resolver, code, done, count, level);
    leave(resolver, code);
    return code;
}

const Code *code_resolve(Arena *arena, const Term *term) {
    Captures outermost = {0};
    Resolver resolver = {.arena = arena, .scratch = arena_new(), .captures = &outermost};
    const Code *code = resolve(&resolver, term, 0);
    arena_free(resolver.scratch);
    return code;
}

size_t operand_count(const Term *term) {
    switch (term->kind) {
    case TERM_IF:
    case TERM_IS:
    case TERM_LET:
    case TERM_UNPACK:
    case TERM_FORCE:
        return 1;
    case TERM_APPLY:
        return 2;
    case TERM_PRIMITIVE:
        return term->primitive.row->arity;
    case TERM_TUPLE:
        return term->tuple.count;
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_VARIABLE:
    case TERM_LAMBDA:
    case TERM_LETREC:
    case TERM_DELAY:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        return 0;
    }
    UNREACHABLE();
}
