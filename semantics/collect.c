#include "semantics/collect.h"

#include "support/vector.h"

typedef struct {
    Arena *destination;
    const Value *pending; // originals whose copies still hold old parts, linked by their first part
} Collector;

static void *leave_address(const Value *original, const void *copy) {
    Value *value = (Value *)original;
    value->kind = VALUE_MOVED;
    value->moved = (void *)copy;
    return value->moved;
}

static const Value *move(Collector *collector, const Value *value) {
    if (!value || value->kind == VALUE_MOVED) {
        return value ? value->moved : NULL;
    }
    size_t bytes = sizeof(Value) + value->count * sizeof(Value *);
    Value *copy = arena_copy(collector->destination, value, 1, bytes);
    if (copy->kind == VALUE_INTEGER) {
        copy->integer = integer_copy(collector->destination, copy->integer);
    } else if (copy->kind == VALUE_ATOM) {
        copy->atom = value_keep_atom(collector->destination, copy);
    }
    if (value->count > 0) {
        ((Value *)value)->parts[0] = collector->pending;
        collector->pending = value;
    }
    return leave_address(value, copy);
}

void collect_values(Arena *destination, const Value **const *roots, size_t count) {
    Collector collector = {destination, NULL};
    for (size_t i = 0; i < count; i++) {
        *roots[i] = move(&collector, *roots[i]);
    }
    while (collector.pending) {
        Value *copy = collector.pending->moved;
        collector.pending = collector.pending->parts[0];
        for (size_t i = 0; i < copy->count; i++) {
            copy->parts[i] = move(&collector, copy->parts[i]);
        }
    }
}

// A tuple's items must have been converted.
static const Element *convert(Arena *arena, const Value *value) {
    if (value->kind == VALUE_MOVED) {
        return value->moved;
    }
    const Element **items =
        value->kind == VALUE_TUPLE ? NEW_ARRAY(arena, const Element *, value->count) : NULL;
    for (size_t i = 0; items && i < value->count; i++) {
        items[i] = value->parts[i]->moved;
    }
    return value_least_element(arena, value, items);
}

const Element *collect_result(Arena *destination, const Value *value) {
    Arena *scratch = arena_new();
    VECTOR(const Value *) stack = {0};
    PUSH(scratch, &stack, value);
    while (stack.count > 0) {
        const Value *top = LAST(&stack);
        size_t height = stack.count;
        for (size_t i = 0; top->kind == VALUE_TUPLE && i < top->count; i++) {
            if (top->parts[i]->kind != VALUE_MOVED) {
                PUSH(scratch, &stack, top->parts[i]);
            }
        }
        if (stack.count == height) {
            leave_address(POP(&stack), convert(destination, top));
        }
    }
    arena_free(scratch);
    return value->moved;
}
