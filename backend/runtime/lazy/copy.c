#include "backend/runtime/lazy/copy.h"

#include <stdlib.h>

#include "backend/runtime/heap.h"
#include "backend/runtime/lazy/objects.h"

typedef struct {
    Region young, old; // closures in these move
    Word indirection, black_hole;
    Word *next;
} Evacuation;

// A major collection also finds which static data is reachable, so that a static thunk does not
// hold on to a stream that nobody can see any more.
typedef struct {
    Region statics;
    uint8_t *is_marked; // for each word
    uint32_t *pending;  // indexes of words
    size_t pending_count;
} Marking;

static inline bool moves(const Evacuation *evacuation, Word value) {
    return (region_holds(evacuation->young, value) || region_holds(evacuation->old, value)) &&
           !is_small(value);
}

static inline Word evacuate(Evacuation *evacuation, Word value) {
    while (moves(evacuation, value)) {
        Word *object = lazy_object(value);
        Word first = object[0];
        Word second = object[1];
        if (first == MARK_MOVED) {
            return second;
        }
        if (first == evacuation->indirection ||
            (first == evacuation->black_hole && second != value)) {
            value = second;
            continue;
        }
        Word *copy = evacuation->next;
        size_t words = ((const Word *)first)[DESCRIPTOR_CLOSURE_WORDS];
        copy[0] = first;
        copy[1] = second;
        for (size_t i = 2; i < words; i++) {
            copy[i] = object[i];
        }
        evacuation->next += words;
        object[0] = MARK_MOVED;
        object[1] = (Word)copy + TAG_FUNCTION;
        return object[1];
    }
    return value;
}

static Evacuation start_evacuation(const Machine *machine, Region old, Word *next) {
    const LazyProgram *program = machine->executable->lazy;
    return (Evacuation){machine->heap.nursery, old, program->indirection, program->black_hole,
                        next};
}

Word *lazy_copy_young(Machine *machine, const Word *top, Word *next) {
    Evacuation evacuation = start_evacuation(machine, (Region){0}, next);
    for (Word *root = machine->roots; root < top; root++) {
        *root = evacuate(&evacuation, *root);
    }
    for (size_t i = 0; i < machine->heap.filled.count; i++) {
        Word *place = machine->heap.filled.items[i];
        *place = evacuate(&evacuation, *place);
    }
    for (Word *scan = next; scan < evacuation.next; scan++) {
        *scan = evacuate(&evacuation, *scan);
    }
    return evacuation.next;
}

static inline void mark(Marking *marking, Word value) {
    size_t index = (value - (Word)marking->statics.start) / sizeof(Word);
    if (region_holds(marking->statics, value) && !marking->is_marked[index]) {
        marking->is_marked[index] = true;
        marking->pending[marking->pending_count++] = (uint32_t)index;
    }
}

static inline void trace(Evacuation *evacuation, Marking *marking, Word *place) {
    *place = evacuate(evacuation, *place);
    mark(marking, *place);
}

// Returns the number of words that it looked at.
static size_t trace_static(Evacuation *evacuation, Marking *marking, Word *object) {
    const Word *descriptor = (const Word *)object[0];
    bool is_descriptor = descriptor == object;
    Word *words = is_descriptor ? object + LAZY_REFERENCES + 1 : object;
    size_t count = descriptor[is_descriptor ? LAZY_REFERENCES : DESCRIPTOR_CLOSURE_WORDS];
    for (size_t i = 0; i < count; i++) {
        trace(evacuation, marking, &words[i]);
    }
    return 1 + count;
}

Word *lazy_copy_all(Machine *machine, const Word *top, Word *next, size_t *traced) {
    const LazyProgram *program = machine->executable->lazy;
    Region statics = {(char *)program->statics, (Word)program - program->statics};
    size_t static_words = statics.size / sizeof(Word);
    Marking marking = {statics, calloc(static_words, 1), malloc(static_words * sizeof(uint32_t)),
                       0};
    bool has_memory = marking.is_marked && marking.pending;
    Evacuation evacuation = start_evacuation(machine, machine->heap.old, next);
    for (Word *root = machine->roots; has_memory && root < top; root++) {
        trace(&evacuation, &marking, root);
    }
    for (Word *scan = next; scan < evacuation.next || marking.pending_count > 0;) {
        for (; scan < evacuation.next; scan++) {
            trace(&evacuation, &marking, scan);
        }
        while (marking.pending_count > 0) {
            Word *object = (Word *)statics.start + marking.pending[--marking.pending_count];
            *traced += trace_static(&evacuation, &marking, object) * sizeof(Word);
        }
    }
    free(marking.is_marked);
    free(marking.pending);
    if (!has_memory) {
        heap_exhausted(machine);
    }
    return evacuation.next;
}
