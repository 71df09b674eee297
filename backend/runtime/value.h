// How values lie in memory. The compiler and the runtime both follow this file.
//
//     low bits    the word is                           and points at
//     ….0         twice a small integer
//     …001        a pair                                first, second
//     …011        a function                            descriptor, captured values…
//     …101        a tuple of one, or of three or more   header, items…
//                 a thunk                               descriptor, captured values…
//                 a large integer                       header, limbs…
//     …111        an atom, or ()
//
// Headers end in 111 too, and descriptors and code have even addresses. So the collector can treat
// every word but a limb as a value. An object in the heap has at least two words.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uint64_t Word;

enum { TAG_PAIR = 1, TAG_FUNCTION = 3, TAG_BOXED = 5, TAG_IMMEDIATE = 7, TAG_MASK = 7 };

// The low byte of a word that ends in 111. The other bytes are its payload.
enum {
    MARK_ATOM = 0x07, // where the program's texts have how it prints, and then its name
    MARK_UNIT = 0x0F,
    MARK_TUPLE = 0x17,   // a header: the number of items
    MARK_INTEGER = 0x1F, // a header: the number of limbs, negated for a negative integer
    MARK_MOVED = 0x27,   // during a collection: the next word is the object's new value
    MARK_MASK = 0xFF,
    MARK_BITS = 8,
};

// A descriptor's words. It begins with its own address, so it also serves as the closure of a
// function that captures nothing. An entry is the address of code that takes some
// arguments and then the closure. The first entry takes one, or for a thunk none.
enum { DESCRIPTOR_SELF, DESCRIPTOR_CLOSURE_WORDS, DESCRIPTOR_ENTRIES };

#define SMALL_MAX (INT64_MAX / 2)
#define SMALL_MIN (INT64_MIN / 2)

static inline bool fits_small(int64_t number) {
    return number >= SMALL_MIN && number <= SMALL_MAX;
}

static inline Word small_word(int64_t number) {
    return (Word)number << 1;
}

static inline int64_t small_number(Word word) {
    return (int64_t)word >> 1;
}

static inline Word marked_word(unsigned mark, int64_t payload) {
    return (Word)payload << MARK_BITS | mark;
}

static inline int64_t payload_of(Word word) {
    return (int64_t)word >> MARK_BITS;
}

static inline bool is_small(Word word) {
    return !(word & 1);
}

static inline bool has_tag(Word word, unsigned tag) {
    return (word & TAG_MASK) == tag;
}

static inline bool has_mark(Word word, unsigned mark) {
    return (word & MARK_MASK) == mark;
}

static inline Word *object_of(Word word) {
    return (Word *)(word & ~(Word)TAG_MASK);
}

static inline bool has_header(Word word, unsigned mark) {
    return has_tag(word, TAG_BOXED) && has_mark(*object_of(word), mark);
}

// Of a tuple's items or an integer's limbs.
static inline size_t header_count(Word header) {
    int64_t payload = payload_of(header);
    return (size_t)(payload < 0 ? -payload : payload);
}
