#include "core/type.h"

#include <string.h>

#include "support/guard.h"
#include "support/map.h"

// A type may be exponentially larger than its graph, so work on the larger ones is remembered.
enum { REMEMBERED_SIZE = 64 };

static const char *const DATA_WORDS[] = {
    [DATA_ANY] = "any",      [DATA_NATURAL] = "nat", [DATA_BOOLEAN] = "bool",
    [DATA_ATOMS] = "atom",   [DATA_BYTES] = "bytes", [DATA_STRINGS] = "string",
    [DATA_LIST] = "list",    [DATA_THUNK] = "thunk", [DATA_EXTERNAL] = "data",
    [DATA_RECURSIVE] = NULL,
};

const char *data_form_word(DataForm form) {
    return DATA_WORDS[form];
}

bool data_form_of_word(const char *word, DataForm *form) {
    for (size_t i = 0; i < LENGTH(DATA_WORDS); i++) {
        if (DATA_WORDS[i] && strcmp(DATA_WORDS[i], word) == 0) {
            *form = (DataForm)i;
            return true;
        }
    }
    return false;
}

static bool binds_variable(const Type *type) {
    return type->kind == TYPE_FORALL ||
           (type->kind == TYPE_DATA && type->data.form == DATA_RECURSIVE);
}

static const Type *type_new(Arena *arena, Type model) {
    uint64_t size = 1;
    for (size_t i = 0; i < type_part_count(&model); i++) {
        const Type *part = type_part(&model, i);
        size += part->size;
        model.describes_data |= part->describes_data;
        model.reach = part->reach > model.reach ? part->reach : model.reach;
    }
    model.size = size < UINT32_MAX ? (uint32_t)size : UINT32_MAX;
    model.reach -= binds_variable(&model) && model.reach > 0;
    return arena_copy(arena, &model, 1, sizeof model);
}

const Type *type_integer(void) {
    static const Type integer = {.kind = TYPE_INTEGER, .size = 1};
    return &integer;
}

const Type *type_variable(Arena *arena, size_t index) {
    return type_new(arena,
                    (Type){.kind = TYPE_VARIABLE, .reach = (uint32_t)index + 1, .index = index});
}

const Type *type_function(Arena *arena, const Type *input, const Type *output) {
    return type_new(arena, (Type){.kind = TYPE_FUNCTION, .function = {input, output}});
}

const Type *type_forall(Arena *arena, const char *name, const Type *body) {
    return type_new(arena, (Type){.kind = TYPE_FORALL, .forall = {name, body}});
}

const Type *type_tuple(Arena *arena, size_t count, const Type *const *items) {
    return type_new(arena, (Type){.kind = TYPE_TUPLE, .tuple = {count, items}});
}

const Type *type_data(Arena *arena, DataForm form, const char *name, size_t count,
                      const Type *const *parts) {
    return type_new(
        arena,
        (Type){.kind = TYPE_DATA, .describes_data = true, .data = {form, name, count, parts}});
}

size_t type_part_count(const Type *type) {
    switch (type->kind) {
    case TYPE_FUNCTION:
        return 2;
    case TYPE_TUPLE:
        return type->tuple.count;
    case TYPE_DATA:
        return type->data.count;
    case TYPE_FORALL:
        return 1;
    case TYPE_INTEGER:
    case TYPE_VARIABLE:
        return 0;
    }
    UNREACHABLE();
}

const Type *type_part(const Type *type, size_t index) {
    if (type->kind == TYPE_FUNCTION) {
        return index == 0 ? type->function.input : type->function.output;
    }
    if (type->kind == TYPE_DATA) {
        return type->data.parts[index];
    }
    return type->kind == TYPE_FORALL ? type->forall.body : type->tuple.items[index];
}

// Results by a type and one more word. Its arena is made when it is first needed.
typedef struct {
    Arena *scratch;
    Map results;
} Memo;

static const Type *recall(const Memo *memo, const Type *type, uintptr_t word) {
    uintptr_t key[] = {(uintptr_t)type, word};
    return type->size < REMEMBERED_SIZE ? NULL : map_get_bytes(&memo->results, key, sizeof key);
}

static const Type *remember(Memo *memo, const Type *type, uintptr_t word, const Type *result) {
    if (type->size >= REMEMBERED_SIZE) {
        uintptr_t key[] = {(uintptr_t)type, word};
        memo->scratch = memo->scratch ? memo->scratch : arena_new();
        map_put_bytes(memo->scratch, &memo->results, key, sizeof key, result);
    }
    return result;
}

static void forget(Memo *memo) {
    if (memo->scratch) {
        arena_free(memo->scratch);
    }
}

// Puts the arguments, outermost first, for the nearest free variables, and shifts the others.
typedef struct {
    Arena *arena;
    const Type *const *arguments;
    size_t count, shift;
    Memo memo;
} Substitution;

static const Type *substitute_variable(const Substitution *change, size_t index, size_t depth) {
    if (index - depth >= change->count) {
        return type_variable(change->arena, index - change->count + change->shift);
    }
    const Type *argument = change->arguments[change->count - 1 - (index - depth)];
    return type_shift(change->arena, argument, depth, 0);
}

static const Type *with_parts(Arena *arena, const Type *model, const Type *const *parts) {
    if (model->kind == TYPE_FUNCTION) {
        return type_function(arena, parts[0], parts[1]);
    }
    if (model->kind == TYPE_DATA) {
        return type_data(arena, model->data.form, model->data.name, model->data.count, parts);
    }
    return model->kind == TYPE_FORALL ? type_forall(arena, model->forall.name, parts[0])
                                      : type_tuple(arena, model->tuple.count, parts);
}

static const Type *substitute_under(Substitution *change, const Type *type, size_t depth) {
    guard_check_stack();
    if (type->reach <= depth) {
        return type;
    }
    if (type->kind == TYPE_VARIABLE) {
        return substitute_variable(change, type->index, depth);
    }
    const Type *known = recall(&change->memo, type, depth);
    if (known) {
        return known;
    }
    const Type **parts = NEW_ARRAY(change->arena, const Type *, type_part_count(type));
    for (size_t i = 0; i < type_part_count(type); i++) {
        parts[i] = substitute_under(change, type_part(type, i), depth + binds_variable(type));
    }
    return remember(&change->memo, type, depth, with_parts(change->arena, type, parts));
}

static const Type *substitute(Substitution change, const Type *type, size_t depth) {
    const Type *result = substitute_under(&change, type, depth);
    forget(&change.memo);
    return result;
}

const Type *type_shift(Arena *arena, const Type *type, size_t amount, size_t cutoff) {
    return amount == 0 ? type
                       : substitute((Substitution){.arena = arena, .shift = amount}, type, cutoff);
}

const Type *type_substitute_all(Arena *arena, const Type *body, const Type *const *arguments,
                                size_t count) {
    return substitute((Substitution){.arena = arena, .arguments = arguments, .count = count}, body,
                      0);
}

const Type *type_substitute(Arena *arena, const Type *body, const Type *argument) {
    return type_substitute_all(arena, body, &argument, 1);
}

static bool equal_in(Memo *memo, const Type *a, const Type *b) {
    guard_check_stack();
    if (a == b || recall(memo, a, (uintptr_t)b)) {
        return true;
    }
    // A variable's reach is its index plus one.
    if (a->kind != b->kind || a->reach != b->reach || type_part_count(a) != type_part_count(b)) {
        return false;
    }
    if (a->kind == TYPE_DATA &&
        (a->data.form != b->data.form ||
         (a->data.form == DATA_ONE_ATOM && strcmp(a->data.name, b->data.name) != 0))) {
        return false;
    }
    for (size_t i = 0; i < type_part_count(a); i++) {
        if (!equal_in(memo, type_part(a, i), type_part(b, i))) {
            return false;
        }
    }
    remember(memo, a, (uintptr_t)b, b);
    return true;
}

bool type_equal(const Type *a, const Type *b) {
    Memo memo = {0};
    bool equal = equal_in(&memo, a, b);
    forget(&memo);
    return equal;
}
