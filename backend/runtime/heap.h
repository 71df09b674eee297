// A precise, generational, copying collector.
//
// Objects are born in the nursery, and those that survive one collection move to the old space.
// When that is full, both are copied to a new one. Values never change, so an old object cannot
// point at a young one, except through a hole that was filled later (heap_fill).
#pragma once

#include "backend/runtime/machine.h"

void heap_start(Machine *machine);
void heap_release(RunHeap *heap);

// Moves every object that the roots below `top` reach, and leaves room for `words`.
void heap_collect(Machine *machine, Word *top, size_t words);

// Makes room for `words` at heap.next, and does not take it.
static inline Word *heap_reserve(Machine *machine, Word *top, size_t words) {
    RunHeap *heap = &machine->heap;
    Word *end = (Word *)(heap->nursery.start + heap->nursery.size);
    if (heap->next >= heap->limit || words > (size_t)(end - heap->next)) {
        heap_collect(machine, top, words);
    }
    return heap->next;
}

static inline Word *heap_allocate(Machine *machine, Word *top, size_t words) {
    Word *object = heap_reserve(machine, top, words);
    machine->heap.next += words;
    return object;
}

void heap_fill(Machine *machine, Word *hole, Word value);

_Noreturn void heap_exhausted(Machine *machine);
