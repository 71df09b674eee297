// Constants and their types as elements, in the forms that uplc.h describes.
#pragma once

#include "semantics/element.h"
#include "support/vector.h"

typedef VECTOR(const Element *) UplcItems;

const Element *uplc_tagged(Arena *arena, const char *tag, const Element *payload);
const Element *uplc_triple(Arena *arena, const char *tag, const Element *first,
                           const Element *second);
const Element *uplc_bytes(Arena *arena, Bytes contents);
const Element *uplc_items(Arena *arena, UplcItems items);
const Element *uplc_constr_data(Arena *arena, Integer tag, const Element *fields);

// An atom's name, a tuple's tag, or "".
const char *uplc_tag(const Element *element);
bool uplc_is(const Element *element, const char *tag);

// The numbers are flat's tags.
typedef enum {
    UPLC_TYPE_INTEGER = 0,
    UPLC_TYPE_BYTES = 1,
    UPLC_TYPE_STRING = 2,
    UPLC_TYPE_UNIT = 3,
    UPLC_TYPE_BOOL = 4,
    UPLC_TYPE_LIST = 5,
    UPLC_TYPE_PAIR = 6,
    UPLC_TYPE_NONE = 7, // flat applies a type with this tag
    UPLC_TYPE_DATA = 8,
    UPLC_TYPE_G1 = 9,
    UPLC_TYPE_G2 = 10,
    UPLC_TYPE_MILLER_LOOP = 11,
    UPLC_TYPE_ARRAY = 12,
    UPLC_TYPE_VALUE = 13,
} UplcTypeKind;

enum { UPLC_TYPE_KINDS = 14 };

const char *uplc_type_name(UplcTypeKind kind);
UplcTypeKind uplc_type_named(const char *name);
size_t uplc_type_arity(UplcTypeKind kind);
UplcTypeKind uplc_type_kind(const Element *type);

// With as many parts as the kind's arity.
const Element *uplc_type(Arena *arena, UplcTypeKind kind, const Element *const *parts);

// Whether any element is a well-formed constant. The two after it take only those.
bool uplc_is_constant(const Element *element);
UplcTypeKind uplc_kind_of(const Element *constant);
const Element *uplc_type_of(Arena *arena, const Element *constant);

// A `value` is written as a list of this type. The second gives NULL, and says why, unless the
// keys are short and ascending and the quantities are in range.
const Element *uplc_value_list_type(Arena *arena);
const Element *uplc_value_of_list(Arena *arena, const Element *list, const char **problem);
