// Inference by unification. Type constructors have the letters of builtins' signatures, and:
//
//     F   a function
//     D   a delayed term
//     S   what `constr` makes: the result of the `case` that takes it, and the list of the branches
//     C   a branch and the rest of that list
//     N   its end
#include "fuzz/uplc/uplc.h"

#include <string.h>

#include "frontend/uplc/value.h"
#include "support/guard.h"
#include "support/map.h"

enum { MOST_BRANCHES = 256, MOST_ARGUMENTS = 64 };

typedef struct UplcTypeNode {
    char letter; // 0 for a variable
    struct UplcTypeNode *parts[2];
    struct UplcTypeNode *link; // to what it has been unified with
} UplcTypeNode;

typedef struct {
    Arena *arena;
    Map variables;
    bool failed;
} UplcTyping;

static UplcTypeNode *make(UplcTyping *typing, char letter, UplcTypeNode *first,
                          UplcTypeNode *second) {
    return arena_copy(typing->arena, &(UplcTypeNode){letter, {first, second}, NULL}, 1,
                      sizeof(UplcTypeNode));
}

static UplcTypeNode *fresh(UplcTyping *typing) {
    return make(typing, 0, NULL, NULL);
}

static UplcTypeNode *resolve(UplcTypeNode *type) {
    for (; type->link; type = type->link) {
        type->link = type->link->link ? type->link->link : type->link;
    }
    return type;
}

// Linking before the parts are visited makes it end on recursive types.
static void unify(UplcTyping *typing, UplcTypeNode *a, UplcTypeNode *b) {
    guard_check_stack();
    a = resolve(a);
    b = resolve(b);
    if (a == b) {
        return;
    }
    if (!a->letter || !b->letter) {
        *(a->letter ? &b->link : &a->link) = a->letter ? a : b;
        return;
    }
    typing->failed |= a->letter != b->letter;
    a->link = b;
    for (size_t i = 0; i < 2 && a->parts[i] && !typing->failed; i++) {
        unify(typing, a->parts[i], b->parts[i]);
    }
}

static UplcTypeNode *read_type(UplcTyping *typing, const char **text,
                               UplcTypeNode *const variables[2]) {
    char letter = *(*text)++;
    if (letter == 'x' || letter == 'y') {
        return variables[letter - 'x'];
    }
    UplcTypeNode *first = strchr("LAP", letter) ? read_type(typing, text, variables) : NULL;
    return make(typing, letter, first, letter == 'P' ? read_type(typing, text, variables) : NULL);
}

static UplcTypeNode *read_signature(UplcTyping *typing, const char *text,
                                    UplcTypeNode *const variables[2]) {
    UplcTypeNode *first = read_type(typing, &text, variables);
    return *text ? make(typing, 'F', first, read_signature(typing, text + 1, variables)) : first;
}

static UplcTypeNode *builtin_type(UplcTyping *typing, const UplcBuiltin *builtin) {
    UplcTypeNode *variables[] = {fresh(typing), fresh(typing)};
    UplcTypeNode *type = read_signature(typing, builtin->signature, variables);
    for (size_t i = 0; i < builtin->forces; i++) {
        type = make(typing, 'D', type, NULL);
    }
    return type;
}

static UplcTypeNode *constant_type(UplcTyping *typing, const Element *type) {
    guard_check_stack();
    static const char letters[UPLC_TYPE_KINDS + 1] = "ibsutLP?dghmAv"; // ORDERED: as the kinds are
    UplcTypeKind kind = uplc_type_kind(type);
    size_t arity = uplc_type_arity(kind);
    return make(typing, letters[kind], arity > 0 ? constant_type(typing, type->items[1]) : NULL,
                arity > 1 ? constant_type(typing, type->items[2]) : NULL);
}

static void check(UplcTyping *typing, const UplcTerm *term, UplcTypeNode *type);

static UplcTypeNode *infer(UplcTyping *typing, const UplcTerm *term) {
    UplcTypeNode *type = fresh(typing);
    check(typing, term, type);
    return type;
}

static UplcTypeNode *constr_type(UplcTyping *typing, const UplcTerm *constr) {
    UplcTypeNode *result = fresh(typing), *branch = result;
    for (size_t i = constr->count; i-- > 0;) {
        branch = make(typing, 'F', infer(typing, constr->children[i]), branch);
    }
    typing->failed |= constr->tag >= MOST_BRANCHES;
    UplcTypeNode *branches = make(typing, 'C', branch, fresh(typing));
    for (size_t i = 0; i < constr->tag && !typing->failed; i++) {
        branches = make(typing, 'C', fresh(typing), branches);
    }
    return make(typing, 'S', result, branches);
}

// The first branch for a list or a pair gets its two parts.
static void check_case(UplcTyping *typing, const UplcTerm *cases, UplcTypeNode *result) {
    UplcTypeNode *subject = resolve(infer(typing, cases->children[0]));
    bool is_constant = subject->letter && strchr("iutLP", subject->letter);
    UplcTypeNode *branches = make(typing, 'N', NULL, NULL);
    for (size_t i = cases->count; i-- > 1;) {
        UplcTypeNode *branch = is_constant ? result : fresh(typing);
        if (is_constant && i == 1 && subject->parts[0]) {
            UplcTypeNode *second = subject->letter == 'L' ? subject : subject->parts[1];
            branch = make(typing, 'F', subject->parts[0], make(typing, 'F', second, result));
        }
        check(typing, cases->children[i], branch);
        branches = make(typing, 'C', branch, branches);
    }
    if (!is_constant) {
        unify(typing, subject, make(typing, 'S', result, branches));
    }
}

// What is known flows inward, so that a `case` can tell a constant from a `constr`.
static void check(UplcTyping *typing, const UplcTerm *term, UplcTypeNode *type) {
    guard_check_stack();
    switch (term->kind) {
    case UPLC_VARIABLE:
        unify(typing, type, map_get(&typing->variables, term->variable));
        break;
    case UPLC_LAMBDA: {
        UplcTypeNode *input = fresh(typing), *output = fresh(typing);
        unify(typing, type, make(typing, 'F', input, output));
        map_put(typing->arena, &typing->variables, term->variable, input);
        check(typing, term->children[0], output);
        break;
    }
    case UPLC_APPLY:
        check(typing, term->children[0], make(typing, 'F', infer(typing, term->children[1]), type));
        break;
    case UPLC_DELAY: {
        UplcTypeNode *inner = fresh(typing);
        unify(typing, type, make(typing, 'D', inner, NULL));
        check(typing, term->children[0], inner);
        break;
    }
    case UPLC_FORCE:
        check(typing, term->children[0], make(typing, 'D', type, NULL));
        break;
    case UPLC_CONSTANT:
        unify(typing, type, constant_type(typing, uplc_type_of(typing->arena, term->constant)));
        break;
    case UPLC_BUILTIN:
        unify(typing, type, builtin_type(typing, term->builtin));
        break;
    case UPLC_CONSTR:
        unify(typing, type, constr_type(typing, term));
        break;
    case UPLC_CASE:
        check_case(typing, term, type);
        break;
    case UPLC_ERROR:
        break;
    }
}

bool uplc_is_well_typed(Arena *scratch, const UplcTerm *term) {
    UplcTyping typing = {.arena = scratch};
    UplcTypeNode *type = resolve(infer(&typing, term));
    for (size_t i = 0; i < MOST_ARGUMENTS && type->letter && strchr("FD", type->letter); i++) {
        if (type->letter == 'F') {
            unify(&typing, type->parts[0], make(&typing, 'd', NULL, NULL));
        }
        type = resolve(type->parts[type->letter == 'F']);
    }
    return !typing.failed;
}
