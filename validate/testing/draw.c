#include "validate/testing/draw.h"

#include <string.h>

#include "support/guard.h"
#include "support/map.h"

enum { WEIGHT_OF_UNSHARED = 4, LONGEST_BYTES = 128 };

typedef struct {
    Constant constant;
    int64_t balance; // its uses on the left, less those on the right
} Tally;

typedef struct {
    Arena *arena;
    Map by_text;
    VECTOR(Tally *) tallies;
} Census;

static void count_constant(Census *census, Constant constant, int64_t weight) {
    uint64_t key[] = {constant.atom != NULL, constant.atom
                                                 ? hash_bytes(constant.atom, strlen(constant.atom))
                                                 : integer_hash(constant.integer)};
    Tally *tally = map_get_bytes(&census->by_text, key, sizeof key);
    if (!tally) {
        tally = arena_copy(census->arena, &(Tally){constant, 0}, 1, sizeof *tally);
        map_put_bytes(census->arena, &census->by_text, key, sizeof key, tally);
        PUSH(census->arena, &census->tallies, tally);
    }
    tally->balance += weight;
}

static void count_constants(Census *census, const Term *term, int64_t weight) {
    guard_check_stack();
    Constant constant;
    if (term_as_constant(term, &constant)) {
        count_constant(census, constant, weight);
    } else if (term->kind == TERM_IS && term->is.shape.kind == SHAPE_NAMED_ATOM) {
        count_constant(census, (Constant){.atom = term->is.shape.atom}, weight);
    }
    for (size_t i = 0; i < term_child_count(term); i++) {
        count_constants(census, term_child(term, i), weight);
    }
}

void drawer_add_programs(Drawer *drawer, const Term *const programs[2]) {
    Census census = {.arena = drawer->lasting};
    count_constants(&census, programs[0], 1);
    count_constants(&census, programs[1], -1);
    for (size_t i = 0; i < census.tallies.count; i++) {
        Tally tally = *census.tallies.items[i];
        bool is_usable =
            tally.constant.atom || integer_bits(tally.constant.integer) < WIDEST_CONSTANT;
        for (int j = 0; is_usable && j < (tally.balance ? WEIGHT_OF_UNSHARED : 1); j++) {
            PUSH(drawer->lasting, tally.constant.atom ? &drawer->atoms : &drawer->integers,
                 tally.constant);
        }
    }
}

static bool chance(Drawer *drawer, unsigned percent) {
    return random_percent(&drawer->random, percent);
}

// Each number of digits is as likely as any other.
static int64_t up_to_bits(Drawer *drawer, size_t bits) {
    return (int64_t)draw_below(drawer, (size_t)2 << draw_below(drawer, bits));
}

void drawer_start(Drawer *drawer, Arena *arena) {
    drawer->arena = arena;
    drawer->style =
        chance(drawer, 50) ? NUMBERS_MIXED : (NumberStyle)draw_below(drawer, NUMBER_STYLES);
    drawer->magnitude = (int64_t)8 << draw_below(drawer, chance(drawer, 70) ? 5 : 20);
    drawer->counter = drawer->style == NUMBERS_DESCENDING ? drawer->magnitude : 0;
    drawer->drawn = 0;
}

static Integer calculate(Arena *arena, Operator op, Integer a, Integer b) {
    Integer result;
    return integer_apply(arena, op, a, b, 2 * WIDEST_CONSTANT, &result) == ARITHMETIC_DONE ? result
                                                                                           : a;
}

Integer integer_plus(Arena *arena, Integer a, int64_t b) {
    return calculate(arena, OPERATOR_ADD, a, integer_from_int64(arena, b));
}

static Integer near(Drawer *drawer, Integer value) {
    return integer_plus(drawer->arena, value, (int64_t)draw_below(drawer, 3) - 1);
}

static Integer negated(Drawer *drawer, Integer value) {
    return calculate(drawer->arena, OPERATOR_SUBTRACT, integer_small(0), value);
}

Integer draw_wide(Drawer *drawer, size_t bits, bool is_random) {
    Integer value = integer_small(1);
    for (size_t some = 0; bits > 0; bits -= some) {
        some = bits < 30 ? bits : 30;
        value = calculate(drawer->arena, OPERATOR_MULTIPLY, value, integer_small(1 << some));
        value = integer_plus(drawer->arena, value,
                             is_random ? (int64_t)draw_below(drawer, (size_t)1 << some) : 0);
    }
    return value;
}

// Where machine integers end.
static Integer power_of_two(Drawer *drawer) {
    static const size_t exponents[] = {7, 8, 15, 16, 30, 31, 32, 53, 62, 63, 64, 128};
    return draw_wide(drawer, exponents[draw_below(drawer, LENGTH(exponents))], false);
}

static Integer mixed_integer(Drawer *drawer) {
    size_t roll = draw_below(drawer, 100);
    Integer value = integer_small((int32_t)draw_below(drawer, 9));
    if (roll < 25 && drawer->integers.count > 0) {
        value = near(drawer,
                     drawer->integers.items[draw_below(drawer, drawer->integers.count)].integer);
    } else if (roll < 50) {
        value = integer_from_int64(drawer->arena,
                                   (int64_t)draw_below(drawer, (size_t)drawer->magnitude));
    } else if (roll < 55) {
        value = integer_from_int64(drawer->arena, up_to_bits(drawer, 40));
    } else if (roll < 58) {
        value = near(drawer, power_of_two(drawer));
    }
    return chance(drawer, 12) ? negated(drawer, value) : value;
}

static Integer styled_integer(Drawer *drawer) {
    Arena *arena = drawer->arena;
    switch (drawer->style) {
    case NUMBERS_MIXED:
        return mixed_integer(drawer);
    case NUMBERS_SMALL:
        return integer_small(1 + (int32_t)draw_below(drawer, 4));
    case NUMBERS_ASCENDING:
        return integer_from_int64(arena, ++drawer->counter);
    case NUMBERS_DESCENDING:
        return integer_from_int64(arena, --drawer->counter);
    case NUMBERS_SPREAD:
        return integer_from_int64(arena, (int64_t)draw_below(drawer, (size_t)drawer->magnitude));
    case NUMBERS_WIDE:
        return draw_wide(drawer, 24 + (size_t)drawer->magnitude % 251, true);
    case NUMBER_STYLES:
        break;
    }
    UNREACHABLE();
}

static Integer draw_integer(Drawer *drawer, IntegerRange range) {
    if (range == RANGE_BOOLEAN) {
        return integer_small(chance(drawer, 50));
    }
    Integer value = styled_integer(drawer);
    return range == RANGE_NATURAL && integer_sign(value) < 0 ? negated(drawer, value) : value;
}

size_t draw_length(Drawer *drawer, size_t limit) {
    int64_t length = 1 + up_to_bits(drawer, 6), own = 0;
    if (drawer->integers.count > 0 && chance(drawer, 40) &&
        integer_to_int64(drawer->integers.items[draw_below(drawer, drawer->integers.count)].integer,
                         &own) &&
        own > 0 && (size_t)own < limit) {
        length = own + (int64_t)draw_below(drawer, 4);
    }
    return (size_t)length < limit ? (size_t)length : limit;
}

Bytes draw_bytes(Drawer *drawer, Bytes start, size_t length) {
    uint8_t *items = NEW_ARRAY(drawer->arena, uint8_t, length);
    size_t values = chance(drawer, 50) ? 128 : 256;
    for (size_t i = 0; i < length; i++) {
        items[i] = i < start.length ? start.items[i] : (uint8_t)draw_below(drawer, values);
    }
    return (Bytes){items, length};
}

Constant constant_of_bytes(Drawer *drawer, ConstantKind kind, Bytes bytes) {
    uint8_t *items = arena_copy(drawer->arena, bytes.items, bytes.length, 1);
    for (size_t i = 0; kind == CONSTANT_STRING && i < bytes.length; i++) {
        items[i] &= 0x7f;
    }
    return (Constant){.atom = atom_encode(drawer->arena, kind, (Bytes){items, bytes.length})};
}

static Constant draw_atom(Drawer *drawer, ConstantKind kind) {
    static const char *const symbols[] = {"a", "b", "c"};
    for (int tries = chance(drawer, kind == CONSTANT_ATOM ? 70 : 30) ? 8 : 0;
         tries > 0 && drawer->atoms.count > 0; tries--) {
        Constant own = drawer->atoms.items[draw_below(drawer, drawer->atoms.count)];
        if (constant_has_kind(own, kind)) {
            return own;
        }
    }
    if (kind == CONSTANT_ATOM) {
        return (Constant){.atom = symbols[draw_below(drawer, LENGTH(symbols))]};
    }
    size_t length = chance(drawer, 70) ? draw_below(drawer, 4) : draw_length(drawer, LONGEST_BYTES);
    return constant_of_bytes(drawer, kind, draw_bytes(drawer, (Bytes){0}, length));
}

static Constant neighbour_of_atom(Drawer *drawer, const char *atom, bool keeps_length) {
    ConstantKind kind = constant_kind((Constant){.atom = atom});
    if (kind == CONSTANT_ATOM) {
        return draw_atom(drawer, kind);
    }
    Bytes old = atom_decode(drawer->arena, atom);
    if (old.length == 0 || (!keeps_length && chance(drawer, 40))) {
        size_t length =
            chance(drawer, 50) ? old.length + 1 : draw_below(drawer, 2 * old.length + 1);
        return constant_of_bytes(drawer, kind,
                                 draw_bytes(drawer, old, keeps_length ? old.length : length));
    }
    uint8_t *items = arena_copy(drawer->arena, old.items, old.length, 1);
    items[draw_below(drawer, old.length)] +=
        chance(drawer, 50) ? 1 : (uint8_t)draw_below(drawer, 256);
    return constant_of_bytes(drawer, kind, (Bytes){items, old.length});
}

Constant draw_neighbour(Drawer *drawer, Constant constant) {
    if (constant.atom) {
        return neighbour_of_atom(drawer, constant.atom, false);
    }
    static const Operator changes[] = {OPERATOR_ADD, OPERATOR_ADD, OPERATOR_SUBTRACT,
                                       OPERATOR_MULTIPLY, OPERATOR_DIVIDE};
    Operator op = changes[draw_below(drawer, LENGTH(changes))];
    bool scales = op == OPERATOR_MULTIPLY || op == OPERATOR_DIVIDE;
    Integer amount = integer_small((int32_t)(1 + scales + up_to_bits(drawer, scales ? 2 : 5)));
    return (Constant){.integer = chance(drawer, 5)
                                     ? negated(drawer, constant.integer)
                                     : calculate(drawer->arena, op, constant.integer, amount)};
}

static Constant draw_new(Drawer *drawer, const Alternative *alternative, uint32_t site) {
    size_t index = site % EXAMPLE_SITES;
    Constant known = drawer->examples[index];
    if (site && drawer->has_example[index] && alternative_has_constant(alternative, known) &&
        chance(drawer, known.atom ? 85 : 30)) {
        return known.atom && chance(drawer, 60) ? neighbour_of_atom(drawer, known.atom, true)
                                                : known;
    }
    if (drawer->drawn > 0 && drawer->style == NUMBERS_MIXED && chance(drawer, 20)) {
        known = drawer->recent[draw_below(drawer, drawer->drawn) % RECENT_CONSTANTS];
        if (alternative_has_constant(alternative, known)) {
            return known;
        }
    }
    return alternative->kind == ELEMENT_INTEGER
               ? (Constant){.integer = draw_integer(drawer, alternative->range)}
               : draw_atom(drawer, alternative->atom_kind);
}

Constant draw_constant(Drawer *drawer, const Alternative *alternative, uint32_t site) {
    if (alternative->atom) {
        return (Constant){.atom = alternative->atom};
    }
    Constant constant = draw_new(drawer, alternative, site);
    drawer->recent[drawer->drawn++ % RECENT_CONSTANTS] = constant;
    return constant;
}

void drawer_learn(Drawer *drawer, uint32_t site, Constant constant) {
    size_t index = site % EXAMPLE_SITES;
    if (drawer->has_example[index] && constants_equal(drawer->examples[index], constant)) {
        return;
    }
    drawer->has_example[index] = true;
    drawer->examples[index] =
        constant.atom ? (Constant){.atom = arena_string(drawer->lasting, constant.atom,
                                                        strlen(constant.atom))}
                      : (Constant){.integer = integer_copy(drawer->lasting, constant.integer)};
}
