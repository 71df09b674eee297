#include "backend/lower/constants.h"

#include <string.h>

#include "support/diagnostic.h"

// Excerpts would be most of a very large program. Later sites give only their line and column.
enum { MOST_EXCERPTS = 20000 };

IrValue *static_address(Unit *unit, size_t index, unsigned tag) {
    IrValue *address = word_value(unit, index * sizeof(Word) + tag);
    address->kind = VALUE_STATIC;
    return address;
}

IrValue *next_static(Unit *unit, unsigned tag) {
    return static_address(unit, unit->statics.count, tag);
}

void add_static(Unit *unit, IrValue *constant) {
    PUSH(unit->arena, &unit->statics, constant);
}

void add_static_word(Unit *unit, Word word) {
    add_static(unit, word_value(unit, word));
}

IrValue *constant_integer(Unit *unit, Integer integer) {
    int64_t small = 0;
    if (integer_to_int64(integer, &small) && fits_small(small)) {
        return word_value(unit, small_word(small));
    }
    IntegerView view;
    mpz_srcptr number = integer_view(integer, &view);
    mp_size_t limbs = (mp_size_t)mpz_size(number);
    IrValue *address = next_static(unit, TAG_BOXED);
    add_static_word(unit, marked_word(MARK_INTEGER, mpz_sgn(number) * limbs));
    for (mp_size_t i = 0; i < limbs; i++) {
        add_static_word(unit, mpz_getlimbn(number, i));
    }
    return address;
}

IrValue *constant_tuple(Unit *unit, IrValues items) {
    if (items.count == 0) {
        return word_value(unit, MARK_UNIT);
    }
    IrValue *address = next_static(unit, tuple_tag(items.count));
    if (tuple_first_item(items.count)) {
        add_static_word(unit, marked_word(MARK_TUPLE, (int64_t)items.count));
    }
    values_append(unit, &unit->statics, items.count, items.items);
    return address;
}

static void add_string(Unit *unit, const char *string) {
    text_add_bytes(&unit->texts, string, strlen(string) + 1);
}

IrValue *constant_atom(Unit *unit, const char *name) {
    IrValue *atom = map_get_string(&unit->atoms, name);
    if (!atom) {
        atom = word_value(unit, marked_word(MARK_ATOM, (int64_t)unit->texts.length));
        map_put_string(unit->arena, &unit->atoms, name, atom);
        add_string(unit, unit->language->wording->atom_text(unit->arena, name));
        add_string(unit, name);
    }
    return atom;
}

static void add_site(Unit *unit, Span span, const char *message) {
    if (span.source) {
        span_print_location(&unit->texts, span);
    }
    add_string(unit, "");
    add_string(unit, message);
    if (span.source && unit->sites.count < MOST_EXCERPTS) {
        span_print_excerpt(&unit->texts, span, false);
        const char *advice = language_advice(unit->language, span);
        if (advice) {
            text_format(&unit->texts, "help: %s\n", advice);
        }
    }
    add_string(unit, "");
}

IrValue *constant_site(Unit *unit, Span span, const char *message) {
    const uint64_t key[] = {(uintptr_t)span.source, span.start, span.length,
                            hash_bytes(message, strlen(message))};
    IrValue *site = map_get_bytes(&unit->sites, key, sizeof key);
    if (!site) {
        site = word_value(unit, small_word((int64_t)unit->texts.length));
        map_put_bytes(unit->arena, &unit->sites, key, sizeof key, site);
        add_site(unit, span, message);
    }
    return site;
}
