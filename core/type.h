// The types of System F (Figure 9) with tuples, and those that describe data, which only a
// comparison can have. Types are immutable and may share parts.
//
// A variable is a de Bruijn index: 0 refers to the nearest enclosing `forall` or `rec`. Names are
// only for people.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "support/text.h"

typedef enum {
    TYPE_INTEGER,
    TYPE_VARIABLE,
    TYPE_FUNCTION,
    TYPE_FORALL,
    TYPE_TUPLE,
    TYPE_DATA,
} TypeKind;

// ORDERED: from DATA_ANY to DATA_RECURSIVE.
typedef enum {
    DATA_ANY,
    DATA_NATURAL,
    DATA_BOOLEAN,
    DATA_ATOMS,
    DATA_BYTES,
    DATA_STRINGS,
    DATA_EXTERNAL, // `data`: what the language lets in from outside
    DATA_ONE_ATOM, // the one with its name
    DATA_LIST,     // this and the next have one part
    DATA_THUNK,
    DATA_UNION,     // of its parts
    DATA_RECURSIVE, // binds a variable of its name in its one part
} DataForm;

typedef struct Type Type;

struct Type {
    TypeKind kind;
    uint32_t size;       // nodes, with shared ones counted each time; stops at UINT32_MAX
    uint32_t reach;      // one more than the largest free index; 0 for a closed type
    bool describes_data; // it has a TYPE_DATA in it
    union {
        size_t index; // TYPE_VARIABLE
        struct {
            const Type *input, *output;
        } function;
        struct {
            const char *name;
            const Type *body;
        } forall;
        struct {
            size_t count;
            const Type *const *items;
        } tuple;
        struct {
            DataForm form;
            const char *name;
            size_t count;
            const Type *const *parts;
        } data;
    };
};

// Constructors keep the strings and arrays that they are given.
const Type *type_integer(void);
const Type *type_variable(Arena *arena, size_t index);
const Type *type_function(Arena *arena, const Type *input, const Type *output);
const Type *type_forall(Arena *arena, const char *name, const Type *body);
const Type *type_tuple(Arena *arena, size_t count, const Type *const *items);
const Type *type_data(Arena *arena, DataForm form, const char *name, size_t count,
                      const Type *const *parts);

// The word for a form, such as "nat" or "list"; NULL if it has none.
const char *data_form_word(DataForm form);
bool data_form_of_word(const char *word, DataForm *form);

// For walks that treat most forms alike. Parts come in source order.
size_t type_part_count(const Type *type);
const Type *type_part(const Type *type, size_t index);

// Adds `amount` to every free index that is at least `cutoff`.
const Type *type_shift(Arena *arena, const Type *type, size_t amount, size_t cutoff);

// [0 ↦ argument] body: the instance of `forall a. body`. Larger free indices drop by one.
const Type *type_substitute(Arena *arena, const Type *body, const Type *argument);

// The same for the body of `count` nested foralls, with the outermost one's argument first.
const Type *type_substitute_all(Arena *arena, const Type *body, const Type *const *arguments,
                                size_t count);

// Up to the names of bound variables.
bool type_equal(const Type *a, const Type *b);

// A closed type, as it is written in a program. That can be exponentially long, so it is cut short
// at 16 MiB.
const char *type_string(Arena *arena, const Type *type);

// For a message: a long type is cut short. `names` holds those of the type variables in scope,
// outermost first. A name that a later one hides is shown with a number.
const char *type_describe(Arena *arena, const Type *type, const char *const *names, size_t count);
