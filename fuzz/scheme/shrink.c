// Each step leaves fewer nodes, or a constant in the place of a name, or a plainer integer.
#include "fuzz/scheme/scheme.h"

#include "fuzz/reduce/shrink.h"
#include "support/guard.h"

// How far below a node the parts lie that may replace it: as far as the value in a `let`.
enum { HOIST_DEPTH = 3 };

static size_t item_count(const Datum *datum) {
    return datum->kind == DATUM_LIST ? datum->list.count : 0;
}

size_t datum_size(const Datum *datum) {
    guard_check_stack();
    size_t size = 1;
    for (size_t i = 0; i < item_count(datum); i++) {
        size += datum_size(datum->list.items[i]);
    }
    return size;
}

static const Datum *list_of(Arena *arena, Data items, const Datum *tail) {
    return datum_list(arena, NO_SPAN, items.count, items.items, tail);
}

// Puts the item, or nothing if that is NULL, in the place of `count` items.
static const Datum *splice(Arena *arena, const Datum *list, size_t start, size_t count,
                           const Datum *item) {
    Data items = {0};
    for (size_t i = 0; i < list->list.count; i++) {
        if (i < start || i >= start + count) {
            PUSH(arena, &items, list->list.items[i]);
        } else if (i == start && item) {
            PUSH(arena, &items, item);
        }
    }
    return list_of(arena, items, list->list.tail);
}

static void add_parts(Arena *arena, Data *steps, const Datum *datum, size_t depth) {
    for (size_t i = 0; i < item_count(datum); i++) {
        if (depth == 1) {
            PUSH(arena, steps, datum->list.items[i]);
        } else {
            add_parts(arena, steps, datum->list.items[i], depth - 1);
        }
    }
}

// Halves first, then quarters, and so on down to single items.
static void add_removals(Arena *arena, Data *steps, const Datum *list) {
    for (size_t run = (item_count(list) + 1) / 2; run > 0; run /= 2) {
        for (size_t start = 0; start < list->list.count; start += run) {
            PUSH(arena, steps, splice(arena, list, start, run, NULL));
        }
    }
}

static const Datum *substitute(Arena *arena, const Datum *datum, const char *name,
                               const Datum *value) {
    guard_check_stack();
    if (datum->kind != DATUM_LIST) {
        return datum_is_symbol(datum, name) ? value : datum;
    }
    Data items = {0};
    for (size_t i = 0; i < datum->list.count; i++) {
        PUSH(arena, &items, substitute(arena, datum->list.items[i], name, value));
    }
    return list_of(arena, items, datum->list.tail);
}

// Where the second item is ((name value) …), puts a value in the place of its name.
static void add_inlinings(Arena *arena, Data *steps, const Datum *form) {
    const Datum *bindings = item_count(form) > 2 ? form->list.items[1] : NULL;
    for (size_t i = 0; bindings && i < item_count(bindings); i++) {
        const Datum *binding = bindings->list.items[i];
        if (item_count(binding) == 2 && binding->list.items[0]->kind == DATUM_SYMBOL) {
            const Datum *rest = splice(arena, form, 1, 1, splice(arena, bindings, i, 1, NULL));
            rest = substitute(arena, rest, binding->list.items[0]->name, binding->list.items[1]);
            if (datum_size(rest) < datum_size(form)) {
                PUSH(arena, steps, rest);
            }
        }
    }
}

// From ((lambda (name …) body …) value …), drops a name with its value.
static void add_argument_removals(Arena *arena, Data *steps, const Datum *call) {
    const Datum *lambda = item_count(call) > 1 ? call->list.items[0] : NULL;
    const Datum *formals = lambda && item_count(lambda) > 2 ? lambda->list.items[1] : NULL;
    for (size_t i = 0; formals && i < item_count(formals) && i + 1 < call->list.count; i++) {
        const Datum *shorter = splice(arena, lambda, 1, 1, splice(arena, formals, i, 1, NULL));
        PUSH(arena, steps, splice(arena, splice(arena, call, i + 1, 1, NULL), 0, 1, shorter));
    }
}

static Data steps_of(Arena *arena, const Datum *datum) {
    Data steps = {0};
    if (datum->kind == DATUM_INTEGER) {
        Literals plainer = plainer_integers(arena, datum->integer);
        for (size_t i = 0; i < plainer.count; i++) {
            PUSH(arena, &steps, datum_integer(arena, NO_SPAN, plainer.items[i]));
        }
    } else if (datum->kind != DATUM_BOOLEAN) {
        PUSH(arena, &steps, datum_integer(arena, NO_SPAN, integer_small(0)));
        PUSH(arena, &steps, datum_integer(arena, NO_SPAN, integer_small(1)));
        PUSH(arena, &steps, datum_boolean(arena, NO_SPAN, false));
    }
    for (size_t depth = 1; depth <= HOIST_DEPTH; depth++) {
        add_parts(arena, &steps, datum, depth);
    }
    add_removals(arena, &steps, datum);
    add_argument_removals(arena, &steps, datum);
    add_inlinings(arena, &steps, datum);
    return steps;
}

// Counts `position` down as it passes nodes. There are no steps until it has gone below zero.
static Data shrink_within(Arena *arena, const Datum *datum, ptrdiff_t *position) {
    guard_check_stack();
    if ((*position)-- == 0) {
        return steps_of(arena, datum);
    }
    Data steps = {0};
    for (size_t i = 0; i < item_count(datum) && *position >= 0; i++) {
        steps = shrink_within(arena, datum->list.items[i], position);
        for (size_t j = 0; j < steps.count; j++) {
            steps.items[j] = splice(arena, datum, i, 1, steps.items[j]);
        }
    }
    return steps;
}

Data shrink_datum(Arena *arena, const Datum *root, size_t position) {
    ptrdiff_t countdown = (ptrdiff_t)position;
    Data steps = {0};
    if (position > 0) {
        return shrink_within(arena, root, &countdown);
    }
    add_removals(arena, &steps, root);
    return steps;
}
