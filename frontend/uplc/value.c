#include "frontend/uplc/value.h"

#include <string.h>

#include "frontend/uplc/domain.h"
#include "support/guard.h"

enum { LONGEST_KEY = 32, QUANTITY_BITS = 127 };

static const char *const TYPE_NAMES[UPLC_TYPE_KINDS] = {
    [UPLC_TYPE_INTEGER] = "integer",
    [UPLC_TYPE_BYTES] = "bytestring",
    [UPLC_TYPE_STRING] = "string",
    [UPLC_TYPE_UNIT] = "unit",
    [UPLC_TYPE_BOOL] = "bool",
    [UPLC_TYPE_LIST] = "list",
    [UPLC_TYPE_PAIR] = "pair",
    [UPLC_TYPE_NONE] = "",
    [UPLC_TYPE_DATA] = "data",
    [UPLC_TYPE_G1] = "bls12_381_G1_element",
    [UPLC_TYPE_G2] = "bls12_381_G2_element",
    [UPLC_TYPE_MILLER_LOOP] = "bls12_381_mlresult",
    [UPLC_TYPE_ARRAY] = "array",
    [UPLC_TYPE_VALUE] = "value",
};

static const Element *two(Arena *arena, const Element *first, const Element *second) {
    return element_tuple(arena, 2, (const Element *[]){first, second});
}

const Element *uplc_tagged(Arena *arena, const char *tag, const Element *payload) {
    return two(arena, element_atom(arena, tag), payload);
}

const Element *uplc_triple(Arena *arena, const char *tag, const Element *first,
                           const Element *second) {
    return element_tuple(arena, 3, (const Element *[]){element_atom(arena, tag), first, second});
}

const Element *uplc_bytes(Arena *arena, Bytes contents) {
    return element_atom(arena, atom_encode(arena, CONSTANT_BYTES, contents));
}

const Element *uplc_items(Arena *arena, UplcItems items) {
    const Element *rest = element_tuple(arena, 0, NULL);
    while (items.count > 0) {
        rest = two(arena, POP(&items), rest);
    }
    return rest;
}

const Element *uplc_constr_data(Arena *arena, Integer tag, const Element *fields) {
    return uplc_tagged(arena, "Constr", two(arena, element_integer(arena, tag), fields));
}

const char *uplc_tag(const Element *element) {
    if (element->kind == ELEMENT_TUPLE && element->count > 0) {
        element = element->items[0];
    }
    return element->kind == ELEMENT_ATOM ? element->atom : "";
}

bool uplc_is(const Element *element, const char *tag) {
    return strcmp(uplc_tag(element), tag) == 0;
}

const char *uplc_type_name(UplcTypeKind kind) {
    return TYPE_NAMES[kind];
}

UplcTypeKind uplc_type_named(const char *name) {
    for (size_t kind = 0; kind < UPLC_TYPE_KINDS; kind++) {
        if (strcmp(TYPE_NAMES[kind], name) == 0) {
            return (UplcTypeKind)kind;
        }
    }
    return UPLC_TYPE_NONE;
}

size_t uplc_type_arity(UplcTypeKind kind) {
    return kind == UPLC_TYPE_PAIR ? 2 : kind == UPLC_TYPE_LIST || kind == UPLC_TYPE_ARRAY;
}

UplcTypeKind uplc_type_kind(const Element *type) {
    return uplc_type_named(uplc_tag(type));
}

const Element *uplc_type(Arena *arena, UplcTypeKind kind, const Element *const *parts) {
    const char *name = TYPE_NAMES[kind];
    size_t arity = uplc_type_arity(kind);
    assert(parts || arity == 0);
    return arity == 0   ? element_atom(arena, name)
           : arity == 1 ? uplc_tagged(arena, name, parts[0])
                        : uplc_triple(arena, name, parts[0], parts[1]);
}

UplcTypeKind uplc_kind_of(const Element *constant) {
    if (constant->kind == ELEMENT_INTEGER) {
        return UPLC_TYPE_INTEGER;
    }
    if (constant->kind == ELEMENT_TUPLE) {
        return constant->count == 2 ? UPLC_TYPE_DATA : uplc_type_kind(constant);
    }
    if (constant->kind != ELEMENT_ATOM) {
        return UPLC_TYPE_NONE;
    }
    Constant atom = {.atom = constant->atom};
    return constant_has_kind(atom, CONSTANT_BYTES)    ? UPLC_TYPE_BYTES
           : constant_has_kind(atom, CONSTANT_STRING) ? UPLC_TYPE_STRING
           : uplc_is(constant, "unit")                ? UPLC_TYPE_UNIT
                                                      : UPLC_TYPE_BOOL;
}

static bool is_type(const Element *type) {
    guard_check_stack();
    size_t arity = uplc_type_arity(uplc_type_kind(type));
    bool all = uplc_type_kind(type) != UPLC_TYPE_NONE && type->count == (arity ? arity + 1 : 0);
    for (size_t i = 1; all && i < type->count; i++) {
        all = is_type(type->items[i]);
    }
    return all;
}

static bool has_type(const Element *constant, const Element *type) {
    UplcTypeKind kind = uplc_type_kind(type);
    if (uplc_kind_of(constant) != kind) {
        return false;
    }
    return kind == UPLC_TYPE_PAIR
               ? has_type(constant->items[1], type->items[1]) &&
                     has_type(constant->items[2], type->items[2])
               : !uplc_type_arity(kind) || element_equal(constant->items[1], type->items[1]);
}

// `type` may be NULL, for items of any type.
static bool are_constants(const Element *items, const Element *type) {
    for (; items->kind == ELEMENT_TUPLE && items->count == 2; items = items->items[1]) {
        if (!uplc_is_constant(items->items[0]) || (type && !has_type(items->items[0], type))) {
            return false;
        }
    }
    return items->kind == ELEMENT_TUPLE && items->count == 0;
}

bool uplc_is_constant(const Element *element) {
    guard_check_stack();
    UplcTypeKind kind = uplc_kind_of(element);
    bool is_triple = element->kind == ELEMENT_TUPLE && element->count == 3;
    switch (kind) {
    case UPLC_TYPE_INTEGER:
    case UPLC_TYPE_BYTES:
    case UPLC_TYPE_STRING:
    case UPLC_TYPE_UNIT:
        return element->kind != ELEMENT_TUPLE;
    case UPLC_TYPE_BOOL:
        return element->kind == ELEMENT_ATOM &&
               (uplc_is(element, "True") || uplc_is(element, "False"));
    case UPLC_TYPE_DATA:
        return domain_contains(&UPLC_ANY_DATA, element);
    case UPLC_TYPE_LIST:
    case UPLC_TYPE_ARRAY:
        return is_triple && is_type(element->items[1]) &&
               are_constants(element->items[2], element->items[1]);
    case UPLC_TYPE_PAIR:
        return is_triple && uplc_is_constant(element->items[1]) &&
               uplc_is_constant(element->items[2]);
    case UPLC_TYPE_VALUE:
        return is_triple && are_constants(element->items[2], NULL);
    case UPLC_TYPE_G1:
    case UPLC_TYPE_G2:
    case UPLC_TYPE_MILLER_LOOP:
        return is_triple && element->items[2]->kind == ELEMENT_ATOM;
    case UPLC_TYPE_NONE:
        return false;
    }
    UNREACHABLE();
}

const Element *uplc_type_of(Arena *arena, const Element *constant) {
    guard_check_stack();
    UplcTypeKind kind = uplc_kind_of(constant);
    if (kind == UPLC_TYPE_PAIR) {
        return uplc_triple(arena, "pair", uplc_type_of(arena, constant->items[1]),
                           uplc_type_of(arena, constant->items[2]));
    }
    return uplc_type(arena, kind, uplc_type_arity(kind) ? constant->items + 1 : NULL);
}

static const Element *keyed_list_type(Arena *arena, const Element *type) {
    const Element *key = uplc_type(arena, UPLC_TYPE_BYTES, NULL);
    return uplc_tagged(arena, "list", uplc_triple(arena, "pair", key, type));
}

const Element *uplc_value_list_type(Arena *arena) {
    return keyed_list_type(arena,
                           keyed_list_type(arena, uplc_type(arena, UPLC_TYPE_INTEGER, NULL)));
}

static const char *check_quantity(Integer quantity) {
    IntegerView view;
    bool is_least =
        integer_sign(quantity) < 0 && mpz_scan1(integer_view(quantity, &view), 0) == QUANTITY_BITS;
    return integer_sign(quantity) == 0 ? "a quantity is zero"
           : integer_bits(quantity) - is_least > QUANTITY_BITS
               ? "a quantity needs more than 128 bits"
               : NULL;
}

// The currencies of a value, or the tokens of a currency.
static const char *check_entries(const Element *items) {
    const char *previous = "", *problem = NULL;
    for (; items->count > 0 && !problem; items = items->items[1]) {
        const char *key = items->items[0]->items[1]->atom;
        const Element *held = items->items[0]->items[2];
        problem = strlen(key) / 2 > LONGEST_KEY   ? "a key is longer than 32 bytes"
                  : strcmp(previous, key) >= 0    ? "its keys are not in ascending order"
                  : held->kind == ELEMENT_INTEGER ? check_quantity(held->integer)
                  : held->items[2]->count == 0    ? "a currency has no tokens"
                                                  : check_entries(held->items[2]);
        previous = key;
    }
    return problem;
}

const Element *uplc_value_of_list(Arena *arena, const Element *list, const char **problem) {
    *problem = check_entries(list->items[2]);
    return *problem ? NULL
                    : uplc_triple(arena, "value", element_tuple(arena, 0, NULL), list->items[2]);
}
