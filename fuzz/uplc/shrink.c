#include "fuzz/uplc/uplc.h"

#include <string.h>

#include "frontend/uplc/uplc.h"
#include "frontend/uplc/value.h"
#include "support/guard.h"

enum { DESCENDANT_LEVELS = 4, MOST_DESCENDANTS = 24, MOST_ITEMS_TRIED = 16 };

static const char SIMPLEST_CONSTANTS[] =
    "(constr 0 (con unit ()) (con integer 0) (con integer 1) (con bool True) (con bool False) "
    "(con bytestring #) (con string \"\") (con data (I 0)) (con (list data) []))";

static const UplcTerm *with_child(Arena *arena, const UplcTerm *term, size_t index,
                                  const UplcTerm *child) {
    UplcTerms children = {0};
    for (size_t i = 0; i < term->count; i++) {
        if (i != index || child) {
            PUSH(arena, &children, i == index ? child : term->children[i]);
        }
    }
    return uplc_term(arena, *term, children.count, children.items);
}

// The nearest come first.
static void add_descendants(Arena *arena, const UplcTerm *term, UplcTerms *steps) {
    UplcTerms found = {0};
    PUSH(arena, &found, term);
    for (size_t level = 0, next = 0; level < DESCENDANT_LEVELS; level++) {
        for (size_t end = found.count; next < end && found.count <= MOST_DESCENDANTS; next++) {
            for (size_t i = 0; i < found.items[next]->count; i++) {
                PUSH(arena, &found, found.items[next]->children[i]);
                PUSH(arena, steps, LAST(&found));
            }
        }
    }
}

static const UplcTerm *substitute(Arena *arena, const UplcTerm *term, const Variable *variable,
                                  const UplcTerm *value) {
    guard_check_stack();
    if (term->kind == UPLC_VARIABLE && term->variable == variable) {
        return value;
    }
    for (size_t i = 0; i < term->count; i++) {
        const UplcTerm *child = substitute(arena, term->children[i], variable, value);
        term = child == term->children[i] ? term : with_child(arena, term, i, child);
    }
    return term;
}

// The first of the arguments of [(lam x body) a b], put in the place of x. NULL for other terms.
static const UplcTerm *inline_argument(Arena *arena, const UplcTerm *call) {
    const UplcTerm *function = call->kind == UPLC_APPLY ? call->children[0] : NULL;
    return function && function->kind == UPLC_LAMBDA
               ? substitute(arena, function->children[0], function->variable, call->children[1])
               : NULL;
}

static const Element *with_item(Arena *arena, const Element *tuple, size_t index,
                                const Element *item) {
    const Element **items = arena_copy(arena, tuple->items, tuple->count, sizeof *items);
    items[index] = item;
    return element_tuple(arena, tuple->count, items);
}

static UplcItems shrink_constant(Arena *arena, const Element *constant);

// With no items, without one, or with one that is simpler.
static UplcItems shrink_items(Arena *arena, const Element *items, size_t budget) {
    UplcItems steps = {0};
    if (items->count == 0 || budget == 0) {
        return steps;
    }
    PUSH(arena, &steps, element_tuple(arena, 0, NULL));
    PUSH(arena, &steps, items->items[1]);
    UplcItems parts[] = {shrink_constant(arena, items->items[0]),
                         shrink_items(arena, items->items[1], budget - 1)};
    for (size_t i = 0; i < LENGTH(parts); i++) {
        for (size_t j = 0; j < parts[i].count; j++) {
            PUSH(arena, &steps, with_item(arena, items, i, parts[i].items[j]));
        }
    }
    return steps;
}

static void add_within(Arena *arena, UplcItems *steps, const Element *tuple, size_t index,
                       UplcItems parts) {
    for (size_t i = 0; i < parts.count; i++) {
        PUSH(arena, steps, with_item(arena, tuple, index, parts.items[i]));
    }
}

static UplcItems shrink_data(Arena *arena, const Element *data) {
    UplcItems steps = {0}, payloads = {0};
    const Element *payload = data->items[1];
    if (payload->kind != ELEMENT_INTEGER) {
        PUSH(arena, &steps, uplc_tagged(arena, "I", element_integer(arena, integer_small(0))));
    }
    if (uplc_is(data, "Constr")) {
        add_within(arena, &payloads, payload, 1,
                   shrink_items(arena, payload->items[1], MOST_ITEMS_TRIED));
    } else {
        payloads = payload->kind == ELEMENT_TUPLE ? shrink_items(arena, payload, MOST_ITEMS_TRIED)
                                                  : shrink_constant(arena, payload);
    }
    add_within(arena, &steps, data, 1, payloads);
    return steps;
}

// Simpler constants of the same type.
static UplcItems shrink_constant(Arena *arena, const Element *constant) {
    guard_check_stack();
    UplcItems steps = {0};
    UplcTypeKind kind = uplc_kind_of(constant);
    if (kind == UPLC_TYPE_DATA) {
        return shrink_data(arena, constant);
    }
    if (kind == UPLC_TYPE_INTEGER && integer_sign(constant->integer) != 0) {
        Integer half;
        integer_apply(arena, OPERATOR_DIVIDE, constant->integer, integer_small(2), SIZE_MAX, &half);
        PUSH(arena, &steps, element_integer(arena, integer_small(0)));
        PUSH(arena, &steps, element_integer(arena, half));
    } else if (kind == UPLC_TYPE_BYTES && constant->atom[1]) {
        Bytes contents = atom_decode(arena, constant->atom);
        PUSH(arena, &steps, uplc_bytes(arena, (Bytes){contents.items, contents.length / 2}));
    } else if (kind == UPLC_TYPE_LIST || kind == UPLC_TYPE_ARRAY) {
        add_within(arena, &steps, constant, 2,
                   shrink_items(arena, constant->items[2], MOST_ITEMS_TRIED));
    } else if (kind == UPLC_TYPE_PAIR) {
        add_within(arena, &steps, constant, 1, shrink_constant(arena, constant->items[1]));
        add_within(arena, &steps, constant, 2, shrink_constant(arena, constant->items[2]));
    }
    return steps;
}

static UplcTerms shrink_node(Arena *arena, const UplcTerm *term) {
    UplcTerms steps = {0};
    if (term->kind == UPLC_CONSTANT) {
        UplcItems constants = shrink_constant(arena, term->constant);
        if (uplc_kind_of(term->constant) == UPLC_TYPE_STRING && term->constant->atom[2]) {
            PUSH(arena, &constants, element_atom(arena, "\"\""));
        }
        for (size_t i = 0; i < constants.count; i++) {
            PUSH(arena, &steps, uplc_constant(arena, constants.items[i]));
        }
        return steps;
    }
    if (term->count == 0 && term->kind != UPLC_VARIABLE) {
        return steps;
    }
    UplcScript simplest;
    Diagnostic error = {0};
    uplc_read(arena,
              source_decode(arena, "", SIMPLEST_CONSTANTS, strlen(SIMPLEST_CONSTANTS), &error),
              NULL, &simplest, &error);
    for (size_t i = 0; i < simplest.term->count; i++) {
        PUSH(arena, &steps, simplest.term->children[i]);
    }
    PUSH(arena, &steps, uplc_term(arena, (UplcTerm){.kind = UPLC_ERROR}, 0, NULL));
    add_descendants(arena, term, &steps);
    const UplcTerm *inlined = inline_argument(arena, term);
    if (inlined && inlined->size < term->size) {
        PUSH(arena, &steps, inlined);
    }
    bool has_list = term->kind == UPLC_CONSTR || term->kind == UPLC_CASE;
    for (size_t i = term->kind == UPLC_CASE; has_list && i < term->count; i++) {
        PUSH(arena, &steps, with_child(arena, term, i, NULL));
    }
    return steps;
}

UplcTerms shrink_uplc(Arena *arena, const UplcTerm *term, size_t position) {
    guard_check_stack();
    if (position == 0) {
        return shrink_node(arena, term);
    }
    size_t index = 0;
    for (position--; position >= term->children[index]->size; index++) {
        position -= term->children[index]->size;
    }
    UplcTerms steps = shrink_uplc(arena, term->children[index], position);
    for (size_t i = 0; i < steps.count; i++) {
        steps.items[i] = with_child(arena, term, index, steps.items[i]);
    }
    return steps;
}
