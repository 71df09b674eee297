#include "fuzz/generate/sort.h"

#include <string.h>

#include "support/vector.h"

const Sort sort_any = {.kind = SORT_ANY};
const Sort sort_integer = {.kind = SORT_INTEGER};
const Sort sort_count = {.kind = SORT_COUNT};
const Sort sort_atom = {.kind = SORT_ATOM};

const Sort *sort_new(Arena *arena, SortKind kind, size_t count, const Sort *const *parts) {
    Sort *sort = NEW(arena, Sort);
    *sort = (Sort){kind, count, arena_copy(arena, parts, count, sizeof *parts)};
    return sort;
}

const Sort *sort_function(Arena *arena, const Sort *parameter, const Sort *result) {
    return sort_new(arena, SORT_FUNCTION, 2, (const Sort *[]){parameter, result});
}

bool sort_fits(const Sort *have, const Sort *want) {
    if (want->kind == SORT_ANY || (have->kind == SORT_COUNT && want->kind == SORT_INTEGER)) {
        return true;
    }
    if (have->kind != want->kind || have->count != want->count) {
        return false;
    }
    for (size_t i = 0; i < have->count; i++) {
        bool is_parameter = have->kind == SORT_FUNCTION && i == 0;
        const Sort *from = is_parameter ? want : have, *to = is_parameter ? have : want;
        if (!sort_fits(from->parts[i], to->parts[i])) {
            return false;
        }
    }
    return true;
}

Forms sort_forms(const Sort *sort) {
    static const Forms by_kind[] = {
        [SORT_ATOM] = FORM_ATOM,
        [SORT_TUPLE] = FORM_TUPLE,
        [SORT_THUNK] = FORM_THUNK,
        [SORT_LIST] = FORM_TUPLE | FORM_IS | FORM_IF,
    };
    Forms forms = by_kind[sort->kind];
    for (size_t i = 0; i < sort->count; i++) {
        forms |= sort_forms(sort->parts[i]);
    }
    return forms;
}

typedef struct {
    Arena *arena;
    const char *next;
    const Sort *const *letters;
} SortReader;

static bool accept(SortReader *reader, const char *token) {
    reader->next += strspn(reader->next, " ");
    bool found = has_prefix(reader->next, token);
    reader->next += found ? strlen(token) : 0;
    return found;
}

static const Sort *read_sort(SortReader *reader);

// group = sort ("," sort)* ")"
static const Sort *read_group(SortReader *reader) {
    VECTOR(const Sort *) parts = {0};
    do {
        PUSH(reader->arena, &parts, read_sort(reader));
    } while (accept(reader, ","));
    accept(reader, ")");
    return parts.count == 1 ? parts.items[0]
                            : sort_new(reader->arena, SORT_TUPLE, parts.count, parts.items);
}

// simple = "(" group | "[" sort "]" | "~" simple | "int" | "count" | "atom" | "any" | letter
static const Sort *read_simple(SortReader *reader) {
    if (accept(reader, "(")) {
        return read_group(reader);
    }
    if (accept(reader, "[")) {
        const Sort *item = read_sort(reader);
        accept(reader, "]");
        return sort_new(reader->arena, SORT_LIST, 1, &item);
    }
    if (accept(reader, "~")) {
        const Sort *result = read_simple(reader);
        return sort_new(reader->arena, SORT_THUNK, 1, &result);
    }
    return accept(reader, "int")     ? &sort_integer
           : accept(reader, "count") ? &sort_count
           : accept(reader, "atom")  ? &sort_atom
           : accept(reader, "any")   ? &sort_any
                                     : reader->letters[*reader->next++ - 'a'];
}

// sort = simple ["->" sort]
static const Sort *read_sort(SortReader *reader) {
    const Sort *first = read_simple(reader);
    return accept(reader, "->") ? sort_function(reader->arena, first, read_sort(reader)) : first;
}

const Sort *sort_parse(Arena *arena, const char *text, const Sort *const *letters) {
    return read_sort(&(SortReader){arena, text, letters});
}
