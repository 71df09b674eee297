#include "validate/testing/tester.h"

#include <stdlib.h>
#include <string.h>

#include "support/guard.h"

enum { FUEL_FACTOR = 4, STEPS_PER_ELEMENT = 20, MOST_TO_COMPLETE = 48, COMPLETION_ROUNDS = 2 };

typedef struct {
    Arena *arena, *scratch;
    Map elements; // of tuples and proxies
    uint64_t made;
    bool failed;
} Tracer;

typedef VECTOR(Entry) TracedEntries;

static const Element *function_of(Tracer *tracer, ElementKind kind, TracedEntries entries);

static void add_entries(Tracer *tracer, TracedEntries *entries, const Element *set) {
    for (size_t i = 0; i < set->count; i++) {
        PUSH(tracer->scratch, entries,
             set->kind == ELEMENT_TABLE ? set->entries[i]
                                        : (Entry){element_wrong(), set->items[i]});
    }
}

// Each of these outputs was seen of one value, perhaps in different uses. This gives all of it.
static const Element *merge(Tracer *tracer, size_t count, const Entry *calls) {
    guard_check_stack();
    const Element *first = calls[0].output;
    for (size_t i = 1; i < count; i++) {
        const Element *other = calls[i].output;
        tracer->failed |= other->kind != first->kind ||
                          (first->kind == ELEMENT_TUPLE && other->count != first->count);
    }
    if (count == 1 || first->is_data || tracer->failed) {
        return first;
    }
    tracer->made += count;
    if (first->kind != ELEMENT_TUPLE) {
        TracedEntries entries = {0};
        for (size_t i = 0; i < count; i++) {
            add_entries(tracer, &entries, calls[i].output);
        }
        return function_of(tracer, first->kind, entries);
    }
    const Element **items = NEW_ARRAY(tracer->scratch, const Element *, first->count);
    Entry *column = NEW_ARRAY(tracer->scratch, Entry, count);
    for (size_t j = 0; j < first->count; j++) {
        for (size_t i = 0; i < count; i++) {
            column[i].output = calls[i].output->items[j];
        }
        items[j] = merge(tracer, count, column);
    }
    return element_tuple(tracer->arena, first->count, items);
}

static int by_input(const void *a, const void *b) {
    return element_compare(((const Entry *)a)->input, ((const Entry *)b)->input);
}

// Two entries that match one argument need a third that is above both.
static void complete(Tracer *tracer, TracedEntries *entries) {
    for (size_t i = 0, count = entries->count; i < count; i++) {
        for (size_t j = 0; j < i && !entries->items[i].input->is_data; j++, tracer->made++) {
            Entry pair[] = {entries->items[i], entries->items[j]};
            const Element *input = element_join(tracer->arena, pair[0].input, pair[1].input);
            if (input && !pair[0].output->is_data && element_consistent(input) &&
                element_join(tracer->scratch, pair[0].output, pair[1].output)) {
                PUSH(tracer->scratch, entries, (Entry){input, merge(tracer, 2, pair)});
            }
        }
    }
}

static void merge_same_inputs(Tracer *tracer, TracedEntries *entries) {
    size_t kept = 0;
    if (entries->count > 0) {
        qsort(entries->items, entries->count, sizeof(Entry), by_input);
    }
    for (size_t start = 0, end = 0; start < entries->count; start = end) {
        const Entry *first = &entries->items[start];
        while (end < entries->count && element_equal(entries->items[end].input, first->input)) {
            end++;
        }
        entries->items[kept++] = (Entry){first->input, merge(tracer, end - start, first)};
    }
    entries->count = kept;
}

// A thunk's entries all have one input, which is not used.
static const Element *function_of(Tracer *tracer, ElementKind kind, TracedEntries entries) {
    for (int round = 0;; round++) {
        merge_same_inputs(tracer, &entries);
        if (kind == ELEMENT_THUNK) {
            return element_thunk(tracer->arena, entries.count,
                                 entries.count ? &entries.items[0].output : NULL);
        }
        const Element *table = element_table(tracer->arena, entries.count, entries.items);
        if (round == COMPLETION_ROUNDS || entries.count < 2 || entries.count > MOST_TO_COMPLETE ||
            element_consistent(table)) {
            return table;
        }
        complete(tracer, &entries);
    }
}

static const Element *element_of(Tracer *tracer, const TestValue *value);

static const Element *element_of_compound(Tracer *tracer, const TestValue *value) {
    if (value->kind == TEST_TUPLE) {
        const Element **items = NEW_ARRAY(tracer->scratch, const Element *, value->count);
        for (size_t i = 0; i < value->count; i++) {
            items[i] = element_of(tracer, value->items[i]);
        }
        return element_tuple(tracer->arena, value->count, items);
    }
    TracedEntries entries = {0};
    for (const RecordedCall *call = value->kind == TEST_PROXY ? value->calls : NULL; call;
         call = call->earlier) {
        PUSH(tracer->scratch, &entries,
             (Entry){element_of(tracer, call->argument), element_of(tracer, call->result)});
    }
    bool is_thunk = test_value_has_shape(value, (Shape){.kind = SHAPE_THUNK});
    return function_of(tracer, is_thunk ? ELEMENT_THUNK : ELEMENT_TABLE, entries);
}

static const Element *element_of(Tracer *tracer, const TestValue *value) {
    guard_check_stack();
    Arena *arena = tracer->arena;
    tracer->made++;
    if (!value) {
        return element_wrong();
    }
    if (test_value_is_constant(value)) {
        return value->kind == TEST_ATOM
                   ? element_atom(arena, arena_string(arena, value->atom, strlen(value->atom)))
                   : element_integer(arena, integer_copy(arena, value->integer));
    }
    const Element *element = map_get(&tracer->elements, value);
    if (!element) {
        element = element_of_compound(tracer, value);
        map_put(tracer->scratch, &tracer->elements, value, element);
    }
    return element;
}

const Element *trace_element(Tester *tester, Arena *arena, TestCode *context, Side side,
                             uint64_t fuel) {
    tester_release(tester, NULL);
    Arena *values = tester->machine.arena = arena_new();
    TestRun run =
        test_machine_trace(&tester->machine, tester->programs[side], context,
                           fuel < INT64_MAX / FUEL_FACTOR ? FUEL_FACTOR * fuel : INT64_MAX);
    coverage_start(&tester->coverage);
    Tracer tracer = {.arena = arena, .scratch = values};
    bool has_ended = run.ending == TEST_RETURNED || run.ending == TEST_WENT_WRONG;
    const Element *element = has_ended ? element_of(&tracer, run.value) : NULL;
    tester->steps += run.steps + STEPS_PER_ELEMENT * tracer.made;
    return element && !tracer.failed && domain_contains(tester->problem->domain, element) ? element
                                                                                          : NULL;
}
