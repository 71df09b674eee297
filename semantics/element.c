#include "semantics/element.h"

#include <stdlib.h>
#include <string.h>

#include "support/guard.h"
#include "support/map.h"

size_t element_part_count(const Element *element) {
    return element->kind == ELEMENT_TABLE ? 2 * (size_t)element->count : element->count;
}

const Element *element_part(const Element *element, size_t index) {
    if (element->kind != ELEMENT_TABLE) {
        return element->items[index];
    }
    const Entry *entry = &element->entries[index / 2];
    return index % 2 ? entry->output : entry->input;
}

static const Element *finish(Arena *arena, Element element, uint64_t hash) {
    uint64_t size = 1;
    element.is_data = element.kind != ELEMENT_TABLE && element.kind != ELEMENT_THUNK;
    for (size_t i = 0; i < element_part_count(&element); i++) {
        element.is_data &= element_part(&element, i)->is_data;
        hash = hash_combine(hash, element_part(&element, i)->hash);
        size += element_part(&element, i)->size;
    }
    element.hash = (uint32_t)hash_combine(hash, element.kind);
    element.size = size < UINT32_MAX ? (uint32_t)size : UINT32_MAX;
    return arena_copy(arena, &element, 1, sizeof element);
}

const Element *element_integer(Arena *arena, Integer value) {
    return finish(arena, (Element){.kind = ELEMENT_INTEGER, .integer = value}, integer_hash(value));
}

const Element *element_atom(Arena *arena, const char *name) {
    Element atom = {.kind = ELEMENT_ATOM, .atom = name};
    return finish(arena, atom, hash_bytes(name, strlen(name)));
}

const Element *element_constant(Arena *arena, Constant constant) {
    return constant.atom ? element_atom(arena, constant.atom)
                         : element_integer(arena, constant.integer);
}

const Element *element_tuple(Arena *arena, size_t count, const Element *const *items) {
    Element tuple = {.kind = ELEMENT_TUPLE, .count = (uint32_t)count};
    tuple.items = arena_copy(arena, items, count, sizeof *items);
    return finish(arena, tuple, 0);
}

const Element *element_wrong(void) {
    static const Element wrong = {.kind = ELEMENT_WRONG, .is_data = true, .size = 1};
    return &wrong;
}

typedef int Order(const void *a, const void *b);

static int order_members(const void *a, const void *b) {
    return element_compare(*(const Element *const *)a, *(const Element *const *)b);
}

static int order_entries(const void *a, const void *b) {
    const Entry *first = a, *second = b;
    int order = element_compare(first->input, second->input);
    return order ? order : element_compare(first->output, second->output);
}

// A sorted copy without repeats.
static void *make_set(Arena *arena, const void *items, size_t count, size_t size, Order *order,
                      uint32_t *kept) {
    char *set = arena_copy(arena, items, count, size);
    qsort(set, count, size, order);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || order(set + (*kept - 1) * size, set + i * size) != 0) {
            memmove(set + (*kept)++ * size, set + i * size, size);
        }
    }
    return set;
}

const Element *element_table(Arena *arena, size_t count, const Entry *entries) {
    Element table = {.kind = ELEMENT_TABLE};
    table.entries = make_set(arena, entries, count, sizeof *entries, order_entries, &table.count);
    return finish(arena, table, 0);
}

const Element *element_thunk(Arena *arena, size_t count, const Element *const *members) {
    Element thunk = {.kind = ELEMENT_THUNK};
    thunk.items = make_set(arena, members, count, sizeof *members, order_members, &thunk.count);
    return finish(arena, thunk, 0);
}

const Element *element_entry(Arena *arena, const Element *input, const Element *output) {
    return element_table(arena, 1, &(Entry){input, output});
}

static int compare_heads(const Element *a, const Element *b) {
    if (a->kind != b->kind) {
        return a->kind < b->kind ? -1 : 1;
    }
    switch (a->kind) {
    case ELEMENT_INTEGER:
        return integer_compare(a->integer, b->integer);
    case ELEMENT_ATOM:
        return strcmp(a->atom, b->atom);
    case ELEMENT_TUPLE:
    case ELEMENT_TABLE:
    case ELEMENT_THUNK:
    case ELEMENT_WRONG:
        return (a->count > b->count) - (a->count < b->count);
    }
    UNREACHABLE();
}

// The last part is compared by the loop, so that a list of any length needs no stack.
int element_compare(const Element *a, const Element *b) {
    guard_check_stack();
    while (a != b) {
        int order = compare_heads(a, b);
        size_t count = element_part_count(a);
        for (size_t i = 0; order == 0 && i + 1 < count; i++) {
            order = element_compare(element_part(a, i), element_part(b, i));
        }
        if (order != 0 || count == 0) {
            return order;
        }
        a = element_part(a, count - 1);
        b = element_part(b, count - 1);
    }
    return 0;
}

bool element_equal(const Element *a, const Element *b) {
    return a->hash == b->hash && element_compare(a, b) == 0;
}

static bool is_subset(const Element *a, const Element *b) {
    bool tables = a->kind == ELEMENT_TABLE;
    for (size_t i = 0; i < a->count; i++) {
        if (tables ? !bsearch(&a->entries[i], b->entries, b->count, sizeof(Entry), order_entries)
                   : !bsearch(&a->items[i], b->items, b->count, sizeof *b->items, order_members)) {
            return false;
        }
    }
    return true;
}

static bool same_length_tuples(const Element *a, const Element *b) {
    return a->kind == ELEMENT_TUPLE && b->kind == ELEMENT_TUPLE && a->count == b->count;
}

static bool same_kind_of_set(const Element *a, const Element *b) {
    return a->kind == b->kind && (a->kind == ELEMENT_TABLE || a->kind == ELEMENT_THUNK);
}

bool element_below(const Element *a, const Element *b) {
    guard_check_stack();
    if (a == b || a->is_data || !same_length_tuples(a, b)) {
        return same_kind_of_set(a, b) ? is_subset(a, b) : element_equal(a, b);
    }
    for (size_t i = 0; i < a->count; i++) {
        if (!element_below(a->items[i], b->items[i])) {
            return false;
        }
    }
    return true;
}

static void *concatenate(Arena *arena, const Element *a, const Element *b, size_t size) {
    char *both = arena_allocate(arena, (size_t)a->count + b->count, size);
    memcpy(both, a->items, a->count * size);
    memcpy(both + a->count * size, b->items, b->count * size);
    return both;
}

static const Element *set_union(Arena *arena, const Element *a, const Element *b) {
    size_t count = (size_t)a->count + b->count;
    return a->kind == ELEMENT_TABLE
               ? element_table(arena, count, concatenate(arena, a, b, sizeof *a->entries))
               : element_thunk(arena, count, concatenate(arena, a, b, sizeof *a->items));
}

const Element *element_join(Arena *arena, const Element *a, const Element *b) {
    guard_check_stack();
    if (same_kind_of_set(a, b)) {
        return set_union(arena, a, b);
    }
    if (a == b || a->is_data || !same_length_tuples(a, b)) {
        return element_equal(a, b) ? a : NULL;
    }
    const Element **items = NEW_ARRAY(arena, const Element *, a->count);
    for (size_t i = 0; i < a->count; i++) {
        items[i] = element_join(arena, a->items[i], b->items[i]);
        if (!items[i]) {
            return NULL;
        }
    }
    return element_tuple(arena, a->count, items);
}
