#include "backend/runtime/heap.h"

#include <stdlib.h>
#include <string.h>

#include "backend/runtime/lazy/copy.h"
#include "backend/runtime/region.h"

enum {
    SMALLEST_NURSERY = 1 << 20, // about the size of a core's own cache
    LARGEST_NURSERY = 32 << 20,
    SHALLOW_ROOTS = 1 << 10, // in bytes; scanning this much is as cheap as starting a collection
    FULL_HEADROOM = 16 << 20,
};

static size_t larger(size_t a, size_t b) {
    return a > b ? a : b;
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static size_t bytes_between(const void *start, const void *end) {
    return (size_t)((const char *)end - (const char *)start);
}

void heap_exhausted(Machine *machine) {
    machine_stop(machine, (RunEnding){RUN_OUT_OF_MEMORY, NO_SITE, "out of memory", NO_CULPRIT});
}

// Cheney's algorithm.

typedef struct {
    Region young, old; // objects in these move
    Word *next;
} Copier;

static inline size_t object_words(Word first) {
    return is_small(first) ? ((const Word *)first)[DESCRIPTOR_CLOSURE_WORDS]
                           : 1 + header_count(first);
}

static inline Word move(Copier *copier, Word value) {
    Word *object = object_of(value);
    if (object[0] == MARK_MOVED) {
        return object[1];
    }
    Word *copy = copier->next;
    copy[0] = object[0];
    copy[1] = object[1];
    size_t words = has_tag(value, TAG_PAIR) ? 2 : object_words(object[0]);
    for (size_t i = 2; i < words; i++) {
        copy[i] = object[i];
    }
    copier->next += words;
    object[0] = MARK_MOVED;
    object[1] = (Word)copy | (value & TAG_MASK);
    return object[1];
}

static inline void update(Copier *copier, Word *place) {
    Word value = *place;
    if ((region_holds(copier->young, value) || region_holds(copier->old, value)) &&
        !is_small(value) && !has_tag(value, TAG_IMMEDIATE)) {
        *place = move(copier, value);
    }
}

// Returns the end of the copies.
static inline Word *copy_reachable(const Machine *machine, const Word *top, Copier copier) {
    Word *scan = copier.next;
    for (Word *root = machine->roots; root < top; root++) {
        update(&copier, root);
    }
    for (size_t i = 0; i < machine->executable->global_count; i++) {
        update(&copier, &machine->executable->globals[i]);
    }
    for (size_t i = 0; i < machine->heap.filled.count; i++) {
        update(&copier, machine->heap.filled.items[i]);
    }
    for (; scan < copier.next; scan++) {
        if (has_mark(*scan, MARK_INTEGER)) {
            scan += header_count(*scan);
        } else {
            update(&copier, scan);
        }
    }
    return copier.next;
}

// The two kinds of collection, and the sizes of the spaces.

// A larger nursery gives objects more time to die, and a smaller one misses the cache less.
static void adapt_nursery(RunHeap *heap, size_t survived) {
    if (survived > heap->nursery_target / 32) {
        heap->nursery_target = smaller(2 * heap->nursery_target, LARGEST_NURSERY);
    } else if (survived < SMALLEST_NURSERY / 256) {
        heap->nursery_target = larger(heap->nursery_target / 2, SMALLEST_NURSERY);
    }
}

static void collect_nursery(Machine *machine, const Word *top) {
    RunHeap *heap = &machine->heap;
    Word *start = heap->old_next;
    heap->old_next =
        machine->executable->lazy
            ? lazy_copy_young(machine, top, start)
            : copy_reachable(machine, top, (Copier){.young = heap->nursery, .next = start});
    heap->promoted = bytes_between(start, heap->old_next);
    if (!machine->limits.nursery_bytes) {
        adapt_nursery(heap, heap->promoted);
    }
}

// Room to grow in proportion to what is alive makes a major collection's cost a constant per word.
static size_t old_capacity(const Machine *machine, size_t alive) {
    const RunHeap *heap = &machine->heap;
    size_t most = machine->limits.heap_bytes + machine->limits.heap_bytes / 8;
    size_t room = larger(alive + smaller(alive, LARGEST_NURSERY), heap->headroom);
    size_t wanted = smaller(alive + room, larger(most, alive));
    return wanted + bytes_between(heap->nursery.start, heap->limit) + sizeof(Word);
}

// Once one thunk of a stream is old, updating it makes the next one reachable from the old space,
// and so on: each minor collection promotes all of the stream that was made since the last. Major
// ones see that it is dead, and take over while they cost less.
static bool major_is_cheaper(const Machine *machine) {
    return machine->heap.filled.count > 0 && machine->heap.traced < machine->heap.promoted;
}

static Region new_old_space(Machine *machine, size_t used) {
    Region *spare = &machine->heap.spare;
    size_t capacity = old_capacity(machine, used);
    if (spare->size < capacity) {
        region_unmap(spare);
        *spare = region_map(capacity);
    }
    Region space = spare->start ? *spare : region_map(used);
    *spare = (Region){0};
    if (!space.start) {
        heap_exhausted(machine);
    }
    return space;
}

static void collect_all(Machine *machine, const Word *top, size_t used) {
    RunHeap *heap = &machine->heap;
    heap->headroom = smaller(2 * larger(heap->headroom, heap->nursery_target), FULL_HEADROOM);
    bool is_frequent = major_is_cheaper(machine) && heap->traced < FULL_HEADROOM;
    Region space = new_old_space(machine, used);
    heap->filled.count = heap->traced = 0;
    Copier copier = {heap->nursery, heap->old, (Word *)space.start};
    heap->old_next = machine->executable->lazy
                         ? lazy_copy_all(machine, top, copier.next, &heap->traced)
                         : copy_reachable(machine, top, copier);
    heap->spare = heap->old;
    heap->old = space;
    if (!is_frequent) {
        region_unmap(&heap->spare);
    }

    size_t alive = bytes_between(space.start, heap->old_next);
    heap->traced += alive;
    heap->promoted -= heap->promoted / 16; // so that a minor collection is tried again
    if (alive > machine->limits.heap_bytes) {
        machine_stop(machine, (RunEnding){RUN_OUT_OF_MEMORY, NO_SITE, NULL, NO_CULPRIT});
    }
    if (space.size < alive + alive / 8) {
        heap_exhausted(machine);
    }
    if (!is_frequent) {
        region_trim(&heap->old, old_capacity(machine, alive));
    } else if (!machine->limits.nursery_bytes) {
        adapt_nursery(heap, heap->traced);
    }
}

// Every collection scans all the roots, so the nursery is at least as large as they are. That keeps
// the cost of a deep stack to a constant per word allocated.
static void open_nursery(Machine *machine, size_t root_bytes, size_t words) {
    RunHeap *heap = &machine->heap;
    size_t bytes = larger(heap->nursery_target, root_bytes > SHALLOW_ROOTS ? root_bytes : 0);
    size_t needed = bytes + (words + NURSERY_SLACK_WORDS) * sizeof(Word);
    if (needed > heap->nursery.size || heap->nursery.size > 4 * larger(needed, LARGEST_NURSERY)) {
        region_unmap(&heap->nursery);
        // Room for the largest costs nothing until it is used, and a new mapping must be cleared.
        size_t size = machine->limits.nursery_bytes ? needed : larger(needed, LARGEST_NURSERY);
        heap->nursery = region_map(size + size / 4);
    }
    if (!heap->nursery.start) {
        heap_exhausted(machine);
    }
    heap->next = (Word *)heap->nursery.start;
    heap->limit = heap->next + bytes / sizeof(Word);
}

void heap_collect(Machine *machine, Word *top, size_t words) {
    RunHeap *heap = &machine->heap;
    size_t used = bytes_between(heap->old.start, heap->old_next) +
                  bytes_between(heap->nursery.start, heap->next);
    if (used <= heap->old.size && !major_is_cheaper(machine)) {
        collect_nursery(machine, top);
    } else {
        collect_all(machine, top, used);
    }
    heap->filled.count = 0;
    open_nursery(machine, bytes_between(machine->roots, top), words);
}

void heap_start(Machine *machine) {
    size_t fixed = machine->limits.nursery_bytes;
    machine->heap.nursery_target = fixed ? fixed : SMALLEST_NURSERY;
    open_nursery(machine, 0, 0);
}

void heap_release(RunHeap *heap) {
    region_unmap(&heap->nursery);
    region_unmap(&heap->old);
    region_unmap(&heap->spare);
    free(heap->filled.items);
}

void heap_fill(Machine *machine, Word *hole, Word value) {
    RunHeap *heap = &machine->heap;
    *hole = value;
    if (region_holds(heap->nursery, (Word)hole)) {
        return;
    }
    if (heap->filled.count == heap->filled.capacity) {
        size_t capacity = 2 * heap->filled.capacity + 16;
        Word **items = realloc(heap->filled.items, capacity * sizeof *items);
        if (!items) {
            heap_exhausted(machine);
        }
        heap->filled.items = items;
        heap->filled.capacity = capacity;
    }
    heap->filled.items[heap->filled.count++] = hole;
}
