// Random constants for inputs: small ones, large ones, the programs' own, and earlier ones again.
#pragma once

#include "support/random.h"
#include "validate/testing/code.h"

typedef VECTOR(Constant) Constants;

// ORDERED: a style is drawn by its number.
typedef enum {
    NUMBERS_MIXED,
    NUMBERS_SMALL,
    NUMBERS_ASCENDING,
    NUMBERS_DESCENDING,
    NUMBERS_SPREAD, // evenly, up to the magnitude
    NUMBERS_WIDE,   // all of about one width, beyond that of a machine word
    NUMBER_STYLES,
} NumberStyle;

enum { RECENT_CONSTANTS = 16, EXAMPLE_SITES = 1 << 12, WIDEST_CONSTANT = 4096 };

typedef struct {
    Random random;
    Arena *lasting, *arena; // the second is that of the current input
    // The programs' constants. Those that only one of them has are there several times.
    Constants integers, atoms;
    Constant examples[EXAMPLE_SITES]; // by the site that looks at it: one that got past the site
    bool has_example[EXAMPLE_SITES];

    // For the current input.
    NumberStyle style;
    int64_t magnitude, counter;
    Constant recent[RECENT_CONSTANTS];
    size_t drawn;
} Drawer;

void drawer_add_programs(Drawer *drawer, const Term *const programs[2]);

// Before each input, whose constants will live in that arena.
void drawer_start(Drawer *drawer, Arena *arena);

// One that the alternative has. `site` is what asks for it, or 0.
Constant draw_constant(Drawer *drawer, const Alternative *alternative, uint32_t site);

// One of the same kind that is somewhat like it.
Constant draw_neighbour(Drawer *drawer, Constant constant);

// It has that many bits after a leading one, which are random or else all 0.
Integer draw_wide(Drawer *drawer, size_t bits, bool is_random);

// For how long a list or a loop should be: at least 1, and at most the limit.
size_t draw_length(Drawer *drawer, size_t limit);

// Notes that the constant suited the site.
void drawer_learn(Drawer *drawer, uint32_t site, Constant constant);

// The sum, or `a` if that is too large.
Integer integer_plus(Arena *arena, Integer a, int64_t b);

// The bytes, cut or filled up with random ones.
Bytes draw_bytes(Drawer *drawer, Bytes start, size_t length);

// A byte string or a string. A string gets only ASCII, since a language may insist on UTF-8.
Constant constant_of_bytes(Drawer *drawer, ConstantKind kind, Bytes bytes);

static inline size_t draw_below(Drawer *drawer, size_t bound) {
    return random_below(&drawer->random, bound);
}
