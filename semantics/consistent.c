// Which elements act like functions.
#include "semantics/element.h"
#include "support/guard.h"

static bool compatible(const Element *a, const Element *b);

static bool compatible_entries(const Element *a, const Element *b) {
    for (const Entry *x = a->entries; x < a->entries + a->count; x++) {
        for (const Entry *y = b->entries; y < b->entries + b->count; y++) {
            if (compatible(x->input, y->input) && !compatible(x->output, y->output)) {
                return false;
            }
        }
    }
    return true;
}

// Whether one consistent element is above two consistent ones. It need not be their join:
// {0 -> {1 -> 1}} and {0 -> {2 -> 2}} meet in a table with a third entry.
static bool compatible(const Element *a, const Element *b) {
    guard_check_stack();
    if (a == b || a->kind != b->kind) {
        return a == b;
    }
    if (a->kind == ELEMENT_TABLE) {
        return compatible_entries(a, b);
    }
    if (a->kind == ELEMENT_THUNK) {
        for (size_t i = 0; i < (size_t)a->count * b->count; i++) {
            if (!compatible(a->items[i / b->count], b->items[i % b->count])) {
                return false;
            }
        }
        return true;
    }
    if (a->is_data || a->kind != ELEMENT_TUPLE || a->count != b->count) {
        return element_equal(a, b);
    }
    for (size_t i = 0; i < a->count; i++) {
        if (!compatible(a->items[i], b->items[i])) {
            return false;
        }
    }
    return true;
}

// Whether, on an argument that matches both entries, some matching entry is above both. A finite
// set in which every two have such a bound has a greatest member.
static bool has_common_bound(const Element *table, const Entry *x, const Entry *y) {
    Arena *scratch = arena_new();
    const Element *argument = element_join(scratch, x->input, y->input);
    bool found = false;
    for (const Entry *z = table->entries; z < table->entries + table->count && !found; z++) {
        found = element_below(z->input, argument) && element_below(x->output, z->output) &&
                element_below(y->output, z->output);
    }
    arena_free(scratch);
    return found;
}

static bool acts_like_function(const Element *table) {
    for (const Entry *x = table->entries; x < table->entries + table->count; x++) {
        // Data matches only itself, and entries are sorted by their inputs.
        const Entry *y = x->input->is_data ? x : table->entries;
        while (y > table->entries && element_equal(y[-1].input, x->input)) {
            y--;
        }
        for (; y < x; y++) {
            if (compatible(x->input, y->input) && !has_common_bound(table, x, y)) {
                return false;
            }
        }
    }
    return true;
}

static bool has_greatest_member(const Element *thunk) {
    size_t greatest = 0;
    for (size_t i = 1; i < thunk->count; i++) {
        greatest = element_below(thunk->items[greatest], thunk->items[i]) ? i : greatest;
    }
    for (size_t i = 0; i < thunk->count; i++) {
        if (!element_below(thunk->items[i], thunk->items[greatest])) {
            return false;
        }
    }
    return true;
}

bool element_consistent(const Element *element) {
    guard_check_stack();
    for (size_t i = 0; !element->is_data && i < element_part_count(element); i++) {
        if (!element_consistent(element_part(element, i))) {
            return false;
        }
    }
    if (element->kind == ELEMENT_THUNK) {
        return has_greatest_member(element);
    }
    return element->kind != ELEMENT_TABLE || acts_like_function(element);
}
