#include "validate/search/code.h"

#include <string.h>

#include "support/guard.h"

SearchValue *code_atom(Compiler *compiler, const char *name) {
    SearchValue *atom = map_get_string(&compiler->atoms, name);
    if (!atom) {
        atom = value_new(compiler->arena, VALUE_ATOM);
        atom->atom = name;
        map_put_string(compiler->arena, &compiler->atoms, name, atom);
    }
    return atom;
}

// Fills in what a node has besides its parts, and returns a hash of that.
static uint64_t compile_node(Compiler *compiler, SearchCode *code) {
    const Term *term = code->term;
    switch (term->kind) {
    case TERM_INTEGER:
        code->constant = value_new(compiler->arena, VALUE_INTEGER);
        code->constant->integer = term->integer;
        PUSH(compiler->arena, &compiler->literals, term->integer);
        return integer_hash(term->integer);
    case TERM_ATOM:
        code->constant = code_atom(compiler, term->atom);
        return hash_bytes(term->atom, strlen(term->atom));
    case TERM_VARIABLE:
        code->height = (uint32_t)(uintptr_t)map_get(&compiler->heights, term->variable);
        return 0;
    case TERM_IS:
        if (term->is.shape.kind == SHAPE_NAMED_ATOM) {
            code->constant = code_atom(compiler, term->is.shape.atom);
        }
        return term->is.shape.kind;
    case TERM_PRIMITIVE:
        return primitive_index(term->primitive.row);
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
        return term_binders(term).count;
    }
    UNREACHABLE();
}

// Exchanges the heights of the binders with those in `heights`.
static void exchange_heights(Compiler *compiler, Variables binders, uintptr_t *heights) {
    for (size_t i = 0; i < binders.count; i++) {
        uintptr_t old = (uintptr_t)map_get(&compiler->heights, binders.items[i]);
        map_put(compiler->arena, &compiler->heights, binders.items[i], (void *)heights[i]);
        heights[i] = old;
    }
}

static SearchCode *compile_at(Compiler *compiler, const Term *term, size_t height) {
    guard_check_stack();
    SearchCode *code = NEW(compiler->arena, SearchCode);
    *code = (SearchCode){.kind = term->kind, .height = (uint32_t)height, .term = term};
    uint64_t outline = hash_combine(compile_node(compiler, code), term->kind);

    Variables binders = term_binders(term);
    size_t count = term_child_count(term), first_in_scope = term_binds_in(term, 0) ? 0 : 1;
    uintptr_t *heights =
        binders.count ? NEW_ARRAY(compiler->arena, uintptr_t, binders.count) : NULL;
    code->parts = count ? NEW_ARRAY(compiler->arena, SearchCode *, count) : NULL;
    for (size_t i = 0; i < binders.count; i++) {
        heights[i] = height + i;
    }
    for (size_t i = 0; i < count; i++) {
        if (i == first_in_scope) {
            exchange_heights(compiler, binders, heights);
            height += binders.count;
        }
        code->parts[i] = compile_at(compiler, term_child(term, i), height);
        outline = hash_combine(outline, code->parts[i]->outline);
    }
    exchange_heights(compiler, binders, heights);
    code->outline = (uint32_t)outline;
    return code;
}

SearchCode *code_compile(Compiler *compiler, const Term *term) {
    return compile_at(compiler, term, 0);
}

typedef struct {
    Arena *arena;
    Match *match;
    uint32_t floors[2]; // variables below these heights are free
    Map captured;
    uint64_t work;
} Matcher;

static bool match_variables(Matcher *matcher, Capture capture) {
    int64_t a = (int64_t)capture.heights[0] - matcher->floors[0];
    int64_t b = (int64_t)capture.heights[1] - matcher->floors[1];
    if (a >= 0 || b >= 0) {
        return a == b;
    }
    if (!map_get_bytes(&matcher->captured, &capture, sizeof capture)) {
        map_put_bytes(matcher->arena, &matcher->captured, &capture, sizeof capture, matcher);
        PUSH(matcher->arena, &matcher->match->captures, capture);
    }
    return true;
}

static bool match_nodes(Matcher *matcher, const SearchCode *a, const SearchCode *b) {
    switch (a->kind) {
    case TERM_INTEGER:
        return integer_equal(a->term->integer, b->term->integer);
    case TERM_ATOM:
        return a->constant == b->constant;
    case TERM_VARIABLE:
        return match_variables(matcher, (Capture){{a->height, b->height}});
    case TERM_PRIMITIVE:
        return a->term->primitive.row == b->term->primitive.row;
    case TERM_IS:
        return shape_equal(a->term->is.shape, b->term->is.shape);
    case TERM_UNDEFINED:
        return a == b;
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
        return term_binders(a->term).count == term_binders(b->term).count;
    }
    UNREACHABLE();
}

static bool match_codes(Matcher *matcher, const SearchCode *a, const SearchCode *b) {
    guard_check_stack();
    matcher->work++;
    size_t count = term_child_count(a->term);
    bool alike = a->kind == b->kind && a->outline == b->outline &&
                 count == term_child_count(b->term) && match_nodes(matcher, a, b);
    for (size_t i = 0; alike && i < count; i++) {
        alike = match_codes(matcher, a->parts[i], b->parts[i]);
    }
    return alike;
}

const Match *code_match(Arena *arena, SearchCode *code, const SearchCode *other, uint64_t *work) {
    static const Match unlike = {0};
    if (code->outline != other->outline) {
        return &unlike;
    }
    for (const Match *match = code->matches; match; match = match->next, ++*work) {
        if (match->other == other) {
            return match;
        }
    }
    Match *match = NEW(arena, Match);
    *match = (Match){.other = other, .next = code->matches};
    code->matches = match;
    Matcher matcher = {.arena = arena, .match = match, .floors = {code->height, other->height}};
    match->alike = match_codes(&matcher, code, other);
    *work += matcher.work;
    return match;
}
