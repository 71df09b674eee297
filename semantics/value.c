#include "semantics/value.h"

#include <string.h>

#include "support/guard.h"
#include "support/map.h"

typedef struct Slot {
    const Value *value;
    uint64_t hash;
} Slot;

static const Value *allocate(Heap *heap, const Value *head, const Value *const *parts) {
    Value *value = arena_allocate(heap->arena, 1, sizeof(Value) + head->count * sizeof *parts);
    *value = *head;
    for (size_t i = 0; i < head->count; i++) {
        value->parts[i] = parts[i];
    }
    return value;
}

static uint64_t hash_value(const Value *head, const Value *const *parts) {
    uint64_t hash = head->word;
    if (head->kind == VALUE_INTEGER) {
        hash = integer_hash(head->integer);
    } else if (head->kind == VALUE_ATOM) {
        hash = hash_bytes(head->atom, strlen(head->atom));
    }
    for (size_t i = 0; i < head->count; i++) {
        hash = hash_combine(hash, (uintptr_t)parts[i]);
    }
    return hash_combine(hash, head->kind);
}

static bool matches(const Value *value, const Value *head, const Value *const *parts) {
    if (value->kind != head->kind || value->count != head->count) {
        return false;
    }
    if (head->kind == VALUE_INTEGER) {
        return integer_equal(value->integer, head->integer);
    }
    if (head->kind == VALUE_ATOM) {
        return strcmp(value->atom, head->atom) == 0;
    }
    return value->word == head->word &&
           (head->count == 0 || memcmp(value->parts, parts, head->count * sizeof *parts) == 0);
}

static Slot *find_slot(const Heap *heap, uint64_t hash, const Value *head,
                       const Value *const *parts) {
    for (size_t at = hash;; at++) {
        Slot *slot = &heap->slots[at & (heap->capacity - 1)];
        if (!slot->value || (slot->hash == hash && matches(slot->value, head, parts))) {
            return slot;
        }
    }
}

static void grow_slots(Heap *heap) {
    Heap old = *heap;
    heap->capacity = old.capacity ? 2 * old.capacity : 64;
    heap->slots = NEW_ARRAY(heap->arena, Slot, heap->capacity);
    for (size_t i = 0; i < old.capacity; i++) {
        Slot slot = old.slots[i];
        if (slot.value) {
            *find_slot(heap, slot.hash, slot.value, slot.value->parts) = slot;
        }
    }
}

const Value *value_new(Heap *heap, const Value *head, const Value *const *parts) {
    if (!heap->unique) {
        return allocate(heap, head, parts);
    }
    if (4 * heap->count >= 3 * heap->capacity) {
        grow_slots(heap);
    }
    uint64_t hash = hash_value(head, parts);
    Slot *slot = find_slot(heap, hash, head, parts);
    if (!slot->value) {
        *slot = (Slot){allocate(heap, head, parts), hash};
        heap->count++;
    }
    return slot->value;
}

const Value *value_of(Heap *heap, ValueKind kind, size_t count, const Value *const *parts) {
    return value_new(heap, &(Value){.kind = kind, .count = (uint32_t)count}, parts);
}

const Value *value_integer(Heap *heap, Integer integer) {
    return value_new(heap, &(Value){.kind = VALUE_INTEGER, .integer = integer}, NULL);
}

const Value *value_truth(Heap *heap, bool truth) {
    return value_integer(heap, integer_small(truth));
}

const char *value_keep_atom(Arena *arena, const Value *atom) {
    return atom->filled ? arena_string(arena, atom->atom, strlen(atom->atom)) : atom->atom;
}

const Element *value_least_element(Arena *arena, const Value *value, const Element *const *items) {
    if (value->kind == VALUE_INTEGER) {
        return element_integer(arena, integer_copy(arena, value->integer));
    }
    if (value->kind == VALUE_ATOM) {
        return element_atom(arena, value_keep_atom(arena, value));
    }
    if (value->kind == VALUE_TUPLE) {
        return element_tuple(arena, value->count, items);
    }
    if (value->kind == VALUE_CLOSURE) {
        return element_table(arena, 0, NULL);
    }
    if (value->kind == VALUE_DELAYED) {
        return element_thunk(arena, 0, NULL);
    }
    assert(value->kind == VALUE_WRONG);
    return element_wrong();
}

bool value_has_shape(const Value *value, Shape shape) {
    switch (shape.kind) {
    case SHAPE_INTEGER:
        return value->kind == VALUE_INTEGER || value->kind == VALUE_RANGE;
    case SHAPE_FUNCTION:
        return value->kind == VALUE_CLOSURE || value->kind == VALUE_TABLE;
    case SHAPE_THUNK:
        return value->kind == VALUE_DELAYED || value->kind == VALUE_THUNK;
    case SHAPE_ATOM:
        return value->kind == VALUE_ATOM;
    case SHAPE_NAMED_ATOM:
        return value->kind == VALUE_ATOM && strcmp(value->atom, shape.atom) == 0;
    case SHAPE_TUPLE:
        return value->kind == VALUE_TUPLE && value->count == shape.length;
    }
    UNREACHABLE();
}

PrimitiveStatus value_operate(Heap *heap, const Primitive *row, const Value *const *operands,
                              size_t max_bits, const Value **result) {
    Constant constants[PRIMITIVE_MAX_ARITY], constant;
    for (size_t i = 0; i < row->arity; i++) {
        const Value *operand = operands[i];
        if (operand->kind != VALUE_INTEGER && operand->kind != VALUE_ATOM) {
            return PRIMITIVE_WRONG_KIND;
        }
        constants[i] = operand->kind == VALUE_ATOM ? (Constant){.atom = operand->atom}
                                                   : (Constant){.integer = operand->integer};
    }
    PrimitiveStatus status = primitive_apply(heap->arena, row, constants, max_bits, &constant);
    if (status == PRIMITIVE_DONE) {
        *result =
            constant.atom
                ? value_new(heap, &(Value){.kind = VALUE_ATOM, .filled = 1, .atom = constant.atom},
                            NULL)
                : value_integer(heap, constant.integer);
    }
    return status;
}

typedef struct {
    Arena *arena;
    Map partners; // from a tuple on the left to one that was found to be the same
    size_t steps;
} TreeWalk;

static TreeComparison compare_leaves(const Value *left, const Value *right) {
    if (left->kind != right->kind || left->kind == VALUE_TUPLE) {
        return left->kind == right->kind && left->count == right->count ? TREES_ARE_SAME
                                                                        : TREES_DIFFER;
    }
    if (left->kind != VALUE_INTEGER && left->kind != VALUE_ATOM) {
        return TREES_HOLD_CODE;
    }
    int order = left->kind == VALUE_ATOM ? strcmp(left->atom, right->atom)
                                         : integer_compare(left->integer, right->integer);
    return order == 0 ? TREES_ARE_SAME : TREES_DIFFER;
}

static bool is_pair(const Value *value) {
    return value->kind == VALUE_TUPLE && value->count == 2;
}

static TreeComparison walk_trees(TreeWalk *walk, const Value *left, const Value *right) {
    guard_check_stack();
    for (; left != right && map_get(&walk->partners, left) != right;
         left = left->parts[1], right = right->parts[1]) {
        if (!is_pair(left) || !is_pair(right)) {
            return compare_leaves(left, right);
        }
        size_t start = ++walk->steps;
        TreeComparison first = walk_trees(walk, left->parts[0], right->parts[0]);
        if (first != TREES_ARE_SAME) {
            return first;
        }
        if (walk->steps - start > TREE_STEPS_FORGOTTEN) {
            walk->arena = walk->arena ? walk->arena : arena_new();
            map_put(walk->arena, &walk->partners, left->parts[0], right->parts[0]);
            walk->steps = start;
        }
    }
    return TREES_ARE_SAME;
}

TreeComparison value_compare_trees(const Value *left, const Value *right) {
    TreeWalk walk = {0};
    TreeComparison found = walk_trees(&walk, left, right);
    if (walk.arena) {
        arena_free(walk.arena);
    }
    return found;
}

static uint32_t length(const Value *environment) {
    return environment ? environment->length : 0;
}

const Value *environment_bind(Heap *heap, const Value *environment, uint32_t level,
                              const Value *value) {
    const Value *near = environment ? environment->parts[BINDING_SKIP] : NULL;
    const Value *far = near ? near->parts[BINDING_SKIP] : NULL;
    bool equal_skips = length(environment) - length(near) == length(near) - length(far);
    const Value *parts[] = {value, environment, equal_skips ? far : environment};
    Value head = {.kind = VALUE_BINDING, .count = BINDING_PARTS};
    head.level = level;
    head.length = length(environment) + 1;
    return value_new(heap, &head, parts);
}

static const Value *look_up(const Value *environment, uint32_t level) {
    while (environment->level != level) {
        const Value *skip = environment->parts[BINDING_SKIP];
        environment = skip && skip->level >= level ? skip : environment->parts[BINDING_REST];
    }
    // A group's own binding has no value: it stands for itself, as the group's environment.
    return environment->parts[BINDING_VALUE] ? environment->parts[BINDING_VALUE] : environment;
}

// What a closure keeps. Dropping the rest frees it, and lets the search see that a call repeats.
static const Value *capture(Heap *heap, const Value *environment, const Code *code) {
    if (code->captures_all || code->capture_count == length(environment)) {
        return environment;
    }
    const Value *kept = NULL;
    for (size_t i = 0; i < code->capture_count; i++) {
        uint32_t level = code->captures[i];
        kept = environment_bind(heap, kept, level, look_up(environment, level));
    }
    return kept;
}

const Value *environment_bind_group(Heap *heap, const Value *environment, const Code *letrec) {
    const Value *kept = capture(heap, environment, letrec);
    const Value *group = environment_bind(heap, kept, letrec->level, NULL);
    return environment_bind(heap, environment, letrec->level, group);
}

static const Value *closure(Heap *heap, const Code *code, const Value *environment) {
    ValueKind kind = code->term->kind == TERM_LAMBDA ? VALUE_CLOSURE : VALUE_DELAYED;
    return value_new(heap, &(Value){.kind = kind, .count = 1, .code = code}, &environment);
}

const Value *value_immediate(Heap *heap, const Code *code, const Value *environment) {
    switch (code->term->kind) {
    case TERM_INTEGER:
        return value_integer(heap, code->term->integer);
    case TERM_ATOM:
        return value_new(heap, &(Value){.kind = VALUE_ATOM, .atom = code->term->atom}, NULL);
    case TERM_VARIABLE: {
        const Value *found = look_up(environment, code->level);
        return code->definition ? closure(heap, *code->definition, found) : found;
    }
    case TERM_LAMBDA:
    case TERM_DELAY:
        return closure(heap, code, capture(heap, environment, code));
    case TERM_APPLY:
    case TERM_PRIMITIVE:
    case TERM_IF:
    case TERM_IS:
    case TERM_TUPLE:
    case TERM_LET:
    case TERM_UNPACK:
    case TERM_LETREC:
    case TERM_FORCE:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        break;
    }
    UNREACHABLE();
}
