#include "paper/intersection.h"

#include "support/guard.h"
#include "support/map.h"
#include "support/vector.h"

const Intersection *intersection_new(Arena *arena, Intersection type) {
    return arena_copy(arena, &type, 1, sizeof type);
}

const Intersection *intersection_arrow(Arena *arena, const Intersection *a, const Intersection *b) {
    return intersection_new(arena, (Intersection){INTERSECTION_ARROW, .left = a, .right = b});
}

const Intersection *intersection_both(Arena *arena, const Intersection *a, const Intersection *b) {
    return a ? intersection_new(arena, (Intersection){INTERSECTION_BOTH, .left = a, .right = b})
             : b;
}

const Intersection *typof(Arena *arena, const Element *element) {
    guard_check_stack();
    if (element->kind == ELEMENT_INTEGER) {
        return intersection_new(arena,
                                (Intersection){INTERSECTION_INTEGER, .integer = element->integer});
    }
    const Intersection *type = NULL;
    for (const Entry *entry = element->entries; entry < element->entries + element->count;
         entry++) {
        const Intersection *arrow =
            intersection_arrow(arena, typof(arena, entry->input), typof(arena, entry->output));
        type = intersection_both(arena, type, arrow);
    }
    return type ? type : intersection_new(arena, (Intersection){.kind = INTERSECTION_TOP});
}

typedef VECTOR(Entry) Entries;

static void tabof(Arena *arena, const Intersection *type, Entries *table) {
    guard_check_stack();
    if (type->kind == INTERSECTION_ARROW) {
        PUSH(arena, table, (Entry){eltof(arena, type->left), eltof(arena, type->right)});
    } else if (type->kind == INTERSECTION_BOTH) {
        tabof(arena, type->left, table);
        tabof(arena, type->right, table);
    }
}

const Element *eltof(Arena *arena, const Intersection *type) {
    if (type->kind == INTERSECTION_INTEGER) {
        return element_integer(arena, type->integer);
    }
    Entries table = {0};
    tabof(arena, type, &table);
    return element_table(arena, table.count, table.items);
}

static bool same_integer(const Intersection *a, const Intersection *b) {
    return a->kind == INTERSECTION_INTEGER && b->kind == INTERSECTION_INTEGER &&
           integer_equal(a->integer, b->integer);
}

// ≈ asks about each pair twice, which would double the work at every arrow.
typedef struct {
    Arena *arena;
    Map answers;
} Equivalences;

static bool narrow_subtype(Equivalences *known, const Intersection *a, const Intersection *b);

// A ≈ B
static bool equivalent(Equivalences *known, const Intersection *a, const Intersection *b) {
    if (a->kind == INTERSECTION_INTEGER || b->kind == INTERSECTION_INTEGER) {
        return same_integer(a, b);
    }
    const Intersection *pair[] = {a, b}, *mirrored[] = {b, a};
    const bool *answer = map_get_bytes(&known->answers, pair, sizeof pair);
    if (!answer) {
        bool holds = narrow_subtype(known, a, b) && narrow_subtype(known, b, a);
        answer = arena_copy(known->arena, &holds, 1, sizeof holds);
        map_put_bytes(known->arena, &known->answers, pair, sizeof pair, answer);
        map_put_bytes(known->arena, &known->answers, mirrored, sizeof mirrored, answer);
    }
    return *answer;
}

// Figure 5, with reflexivity and transitivity folded into the other rules.
static bool narrow_subtype(Equivalences *known, const Intersection *a, const Intersection *b) {
    guard_check_stack();
    if (b->kind == INTERSECTION_BOTH) {
        return narrow_subtype(known, a, b->left) && narrow_subtype(known, a, b->right);
    }
    if (a->kind == INTERSECTION_BOTH) {
        return narrow_subtype(known, a->left, b) || narrow_subtype(known, a->right, b);
    }
    if (a->kind == INTERSECTION_ARROW && b->kind == INTERSECTION_ARROW) {
        return equivalent(known, a->left, b->left) && equivalent(known, a->right, b->right);
    }
    return b->kind == INTERSECTION_TOP ? a->kind != INTERSECTION_INTEGER : same_integer(a, b);
}

bool subtype(const Intersection *a, const Intersection *b) {
    Equivalences known = {.arena = arena_new()};
    bool holds = narrow_subtype(&known, a, b);
    arena_free(known.arena);
    return holds;
}

static bool wide_subtype(Arena *arena, const Intersection *a, const Intersection *b);

// Adds to `outputs` the output of each arrow in `type` that accepts the input.
static const Intersection *add_outputs(Arena *arena, const Intersection *outputs,
                                       const Intersection *type, const Intersection *input) {
    guard_check_stack();
    if (type->kind == INTERSECTION_BOTH) {
        outputs = add_outputs(arena, outputs, type->left, input);
        return add_outputs(arena, outputs, type->right, input);
    }
    bool accepts = type->kind == INTERSECTION_ARROW && wide_subtype(arena, input, type->left);
    return accepts ? intersection_both(arena, outputs, type->right) : outputs;
}

// Figure 3. Function subtyping and distributivity together are the rule for arrows.
static bool wide_subtype(Arena *arena, const Intersection *a, const Intersection *b) {
    guard_check_stack();
    if (b->kind == INTERSECTION_BOTH) {
        return wide_subtype(arena, a, b->left) && wide_subtype(arena, a, b->right);
    }
    if (b->kind == INTERSECTION_ARROW) {
        const Intersection *outputs = add_outputs(arena, NULL, a, b->left);
        return outputs && wide_subtype(arena, outputs, b->right);
    }
    if (a->kind == INTERSECTION_BOTH) {
        return wide_subtype(arena, a->left, b) || wide_subtype(arena, a->right, b);
    }
    return b->kind == INTERSECTION_TOP ? a->kind != INTERSECTION_INTEGER : same_integer(a, b);
}

bool subtype_coppo(const Intersection *a, const Intersection *b) {
    Arena *scratch = arena_new();
    bool holds = wide_subtype(scratch, a, b);
    arena_free(scratch);
    return holds;
}
