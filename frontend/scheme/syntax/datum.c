#include "frontend/scheme/syntax/datum.h"

#include <fnmatch.h>
#include <string.h>

#include "frontend/scheme/value.h"
#include "support/guard.h"

enum { LINE_WIDTH = 100, DEEPEST_INDENT = 60 };

const Datum *datum_new(Arena *arena, Datum datum) {
    return arena_copy(arena, &datum, 1, sizeof datum);
}

const Datum *datum_integer(Arena *arena, Span span, Integer value) {
    return datum_new(arena, (Datum){DATUM_INTEGER, span, .integer = value});
}

const Datum *datum_boolean(Arena *arena, Span span, bool value) {
    return datum_new(arena, (Datum){DATUM_BOOLEAN, span, .boolean = value});
}

const Datum *datum_symbol(Arena *arena, Span span, const char *name) {
    return datum_new(arena, (Datum){DATUM_SYMBOL, span, .name = name});
}

const Datum *datum_list(Arena *arena, Span span, size_t count, const Datum *const *items,
                        const Datum *tail) {
    if (tail && count == 0) {
        return tail;
    }
    if (!tail || tail->kind != DATUM_LIST) {
        return datum_new(arena, (Datum){DATUM_LIST, span, .list = {count, items, tail}});
    }
    const Datum **joined = NEW_ARRAY(arena, const Datum *, count + tail->list.count);
    for (size_t i = 0; i < count + tail->list.count; i++) {
        joined[i] = i < count ? items[i] : tail->list.items[i - count];
    }
    return datum_list(arena, span, count + tail->list.count, joined, tail->list.tail);
}

const Datum *datum_rest(Arena *arena, const Datum *list, size_t skipped) {
    return datum_list(arena, list->span, list->list.count - skipped, list->list.items + skipped,
                      list->list.tail);
}

bool datum_is_symbol(const Datum *datum, const char *name) {
    return datum->kind == DATUM_SYMBOL && strcmp(datum->name, name) == 0;
}

bool datum_is_proper_list(const Datum *datum) {
    return datum->kind == DATUM_LIST && !datum->list.tail;
}

bool datum_starts_with(const Datum *datum, const char *name) {
    return datum_is_proper_list(datum) && datum->list.count > 0 &&
           datum_is_symbol(datum->list.items[0], name);
}

bool name_matches(const char *name, const char *patterns) {
    while (*patterns) {
        char pattern[40] = {0};
        size_t length = strcspn(patterns, " ");
        memcpy(pattern, patterns, length);
        if (fnmatch(pattern, name, 0) == 0) {
            return true;
        }
        patterns += length + (patterns[length] == ' ');
    }
    return false;
}

static bool has_text(const Datum *datum, const char *before, const char *text) {
    if (!datum->span.source || datum->span.length != strlen(before) + strlen(text)) {
        return false;
    }
    const char *at = datum->span.source->text + datum->span.start;
    return has_prefix(at, before) && has_prefix(at + strlen(before), text);
}

bool datum_is_spelled(const Datum *datum, const char *text) {
    return has_text(datum, "", text);
}

bool datum_is_option(const Datum *datum, const char *name) {
    return has_text(datum, "#:", name) || has_text(datum, ":", name);
}

static void print_leaf(Text *text, const Datum *datum) {
    if (datum->kind == DATUM_INTEGER) {
        integer_print(text, datum->integer);
    } else if (datum->kind == DATUM_BOOLEAN) {
        text_add(text, datum->boolean ? "#t" : "#f");
    } else if (datum->kind == DATUM_SYMBOL) {
        text_add(text, scheme_symbol_text(text->arena, datum->name));
    } else if (datum->kind == DATUM_PRIMITIVE) {
        text_format(text, "#%%%s", scheme_symbol_text(text->arena, datum->name));
    } else {
        text_add_bytes(text, datum->span.source->text + datum->span.start, datum->span.length);
    }
}

static const char *abbreviation(const Datum *list) {
    static const char *const marks[][2] = {
        {"quote", "'"}, {"quasiquote", "`"}, {"unquote", ","}, {"unquote-splicing", ",@"}};
    if (list->list.count != 2 || list->list.tail || datum_is_symbol(list->list.items[1], "@")) {
        return NULL;
    }
    for (size_t i = 0; i < LENGTH(marks); i++) {
        if (datum_is_symbol(list->list.items[0], marks[i][0])) {
            return marks[i][1];
        }
    }
    return NULL;
}

// About how many of `room` columns are left after the datum. Negative if it does not fit.
static long room_after(const Datum *datum, long room) {
    if (datum->kind == DATUM_INTEGER) {
        return room - 1 - (long)integer_bits(datum->integer) / 3;
    }
    if (datum->kind != DATUM_LIST) {
        return room -
               (long)(datum->kind == DATUM_SYMBOL ? strlen(datum->name) : datum->span.length);
    }
    room -= datum->list.tail ? 8 : 1;
    for (size_t i = 0; i < datum->list.count && room >= 0; i++) {
        room = room_after(datum->list.items[i], room - 1);
    }
    return room;
}

static void print_at(Text *text, const Datum *datum, size_t column);

// A list that is too long keeps its operator and first operand on the first line.
static void print_items(Text *text, const Datum *list, size_t column) {
    bool fits = column > DEEPEST_INDENT || room_after(list, LINE_WIDTH - (long)column) >= 0;
    bool has_operator = list->list.count > 0 && list->list.items[0]->kind == DATUM_SYMBOL;
    size_t start = text->length;
    for (size_t i = 0; i < list->list.count; i++) {
        if (i > 0 && !fits && !(i == 1 && has_operator)) {
            text_add_char(text, '\n');
            text_repeat(text, ' ', column + 1 + has_operator);
            print_at(text, list->list.items[i], column + 1 + has_operator);
        } else {
            text_add(text, i > 0 ? " " : "");
            print_at(text, list->list.items[i], column + 1 + text->length - start);
        }
    }
}

static void print_at(Text *text, const Datum *datum, size_t column) {
    guard_check_stack();
    if (datum->kind != DATUM_LIST) {
        print_leaf(text, datum);
    } else if (abbreviation(datum)) {
        text_add(text, abbreviation(datum));
        print_at(text, datum->list.items[1], column + 1);
    } else {
        text_add_char(text, '(');
        print_items(text, datum, column);
        if (datum->list.tail) {
            text_add(text, " . ");
            print_leaf(text, datum->list.tail);
        }
        text_add_char(text, ')');
    }
}

void datum_print(Text *text, const Datum *datum) {
    print_at(text, datum, 0);
}
