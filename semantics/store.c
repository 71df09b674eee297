// Elements as values, and values as elements.
#include "semantics/search.h"
#include "support/guard.h"

Store store_new(Arena *arena) {
    return (Store){.heap = {.arena = arena, .unique = true}};
}

static const Value *make_value(Heap *heap, const Element *element, const Value *const *parts) {
    static const ValueKind kinds[] = {
        [ELEMENT_INTEGER] = VALUE_INTEGER, [ELEMENT_ATOM] = VALUE_ATOM,
        [ELEMENT_TUPLE] = VALUE_TUPLE,     [ELEMENT_TABLE] = VALUE_TABLE,
        [ELEMENT_THUNK] = VALUE_THUNK,     [ELEMENT_WRONG] = VALUE_WRONG,
    };
    Value head = {.kind = kinds[element->kind], .count = (uint32_t)element_part_count(element)};
    if (element->kind == ELEMENT_INTEGER) {
        head.integer = element->integer;
    } else if (element->kind == ELEMENT_ATOM) {
        head.atom = element->atom;
    }
    return value_new(heap, &head, parts);
}

const Value *store_element(Store *store, const Element *element) {
    guard_check_stack();
    const Value *value = map_get(&store->values, element);
    if (value) {
        return value;
    }
    Arena *arena = store->heap.arena;
    const Value **parts = NEW_ARRAY(arena, const Value *, element_part_count(element));
    for (size_t i = 0; i < element_part_count(element); i++) {
        parts[i] = store_element(store, element_part(element, i));
    }
    value = make_value(&store->heap, element, parts);
    map_put(arena, &store->values, element, value);
    if (!map_get(&store->elements, value)) {
        map_put(arena, &store->elements, value, element);
    }
    return value;
}

const Element *store_least_element(Store *store, const Value *value) {
    guard_check_stack();
    const Element *element = map_get(&store->elements, value);
    if (element) {
        return element;
    }
    Arena *arena = store->heap.arena;
    const Element **items = NEW_ARRAY(arena, const Element *, value->count);
    for (size_t i = 0; value->kind == VALUE_TUPLE && i < value->count; i++) {
        items[i] = store_least_element(store, value->parts[i]);
    }
    element = value_least_element(arena, value, items);
    map_put(arena, &store->elements, value, element);
    return element;
}

const Value *question_call(Store *store, const Value *function, const Value *argument) {
    return value_of(&store->heap, VALUE_CALL, 2, (const Value *[]){function, argument});
}

const Value *question_gives(Store *store, const Value *element, const Value *call) {
    return value_of(&store->heap, VALUE_GIVES, 2, (const Value *[]){element, call});
}

const Value *question_run(Store *store, const Term *term) {
    Arena *arena = store->heap.arena;
    const Code *delayed = code_resolve(arena, term_delay(arena, term->span, term));
    return question_call(store, value_immediate(&store->heap, delayed, NULL), NULL);
}
