// Types and constants in the text syntax.
#include <string.h>

#include "frontend/uplc/read/input.h"
#include "frontend/uplc/value.h"
#include "support/guard.h"
#include "support/suggest.h"

enum { G1_BYTES = 48, G2_BYTES = 96 };

static const Element *parse_type(UplcInput *input, size_t depth) {
    uplc_count_node(input, depth);
    bool is_enclosed = uplc_accept(input, '(');
    const char *name = uplc_word(input);
    size_t start = input->at - strlen(name);
    UplcTypeKind kind = uplc_type_named(name);
    if (!*name) {
        uplc_unexpected(input, "a type");
    }
    if (kind == UPLC_TYPE_NONE) {
        Suggestion suggestion = {.wanted = name};
        for (size_t i = 0; i < UPLC_TYPE_KINDS; i++) {
            suggestion_offer(&suggestion, uplc_type_name((UplcTypeKind)i));
        }
        uplc_fail(input, start, reader_suggest(input->reader, suggestion.best, NULL),
                  "there is no such type");
    }
    const Element *parts[2] = {0};
    if (!is_enclosed && uplc_type_arity(kind) > 0) {
        uplc_fail(input, start, "write (list integer), (array data) or (pair bool data)",
                  "'%s' needs parentheses around it", name);
    }
    for (size_t i = 0; i < uplc_type_arity(kind); i++) {
        parts[i] = parse_type(input, depth + 1);
    }
    if (is_enclosed) {
        uplc_expect(input, ')');
    }
    return uplc_type(input->reader->arena, kind, parts);
}

static const Element *parse_literal(UplcInput *input, const Element *type, size_t depth);

static const Element *parse_items(UplcInput *input, const Element *type, size_t depth) {
    UplcItems items = {0};
    uplc_expect(input, '[');
    while (!uplc_accept(input, ']')) {
        if (items.count > 0 && !uplc_accept(input, ',')) {
            uplc_unexpected(input, "',' or ']'");
        }
        PUSH(input->reader->scratch, &items, parse_literal(input, type, depth + 1 + items.count));
    }
    return uplc_items(input->reader->arena, items);
}

// The one of the words that comes next.
static const char *parse_choice(UplcInput *input, const char *const *words, const char *wanted) {
    size_t start = input->at;
    for (const char *word = uplc_word(input); *words; words++) {
        if (strcmp(word, *words) == 0) {
            return *words;
        }
    }
    input->at = start;
    uplc_unexpected(input, wanted);
}

static const Element *parse_bare_data(UplcInput *input, size_t depth) {
    Arena *arena = input->reader->arena;
    static const char *const tags[] = {"Constr", "Map", "List", "I", "B", NULL};
    const char *tag = parse_choice(input, tags, "Constr, Map, List, I or B");
    if (*tag == 'I' || *tag == 'B') {
        return uplc_tagged(arena, tag,
                           *tag == 'I' ? element_integer(arena, uplc_integer(input))
                                       : uplc_bytes(arena, uplc_hex(input, "#")));
    }
    const Element *data = uplc_type(arena, UPLC_TYPE_DATA, NULL);
    if (*tag == 'C') {
        Integer number = uplc_integer(input);
        return uplc_constr_data(arena, number, parse_items(input, data, depth));
    }
    const Element *item = *tag == 'M' ? uplc_triple(arena, "pair", data, data) : data;
    return uplc_tagged(arena, tag, parse_items(input, item, depth));
}

// Tools differ in where they put parentheses around Data.
const Element *uplc_parse_data(UplcInput *input, size_t depth) {
    bool is_enclosed = uplc_accept(input, '(');
    const Element *data = parse_bare_data(input, depth);
    if (is_enclosed) {
        uplc_expect(input, ')');
    }
    return data;
}

static const Element *parse_point(UplcInput *input, const Element *type, size_t length) {
    Arena *arena = input->reader->arena;
    size_t start = input->at;
    Bytes point = uplc_hex(input, "0x");
    if (point.length != length) {
        uplc_fail(input, start, NULL, "a point of this group has %zu bytes", length);
    }
    return uplc_triple(arena, type->atom, element_tuple(arena, 0, NULL), uplc_bytes(arena, point));
}

static const Element *parse_pair(UplcInput *input, const Element *type, size_t depth) {
    uplc_expect(input, '(');
    const Element *first = parse_literal(input, type->items[1], depth + 1);
    uplc_expect(input, ',');
    const Element *second = parse_literal(input, type->items[2], depth + 1);
    uplc_expect(input, ')');
    return uplc_triple(input->reader->arena, "pair", first, second);
}

static const Element *parse_literal(UplcInput *input, const Element *type, size_t depth) {
    static const char *const truths[] = {"True", "False", NULL};
    uplc_peek(input);
    uplc_count_node(input, depth);
    Arena *arena = input->reader->arena;
    size_t start = input->at;
    switch (uplc_type_kind(type)) {
    case UPLC_TYPE_INTEGER:
        return element_integer(arena, uplc_integer(input));
    case UPLC_TYPE_BYTES:
        return uplc_bytes(arena, uplc_hex(input, "#"));
    case UPLC_TYPE_STRING:
        return element_atom(arena, atom_encode(arena, CONSTANT_STRING, uplc_string(input)));
    case UPLC_TYPE_UNIT:
        uplc_expect(input, '(');
        uplc_expect(input, ')');
        return element_atom(arena, "unit");
    case UPLC_TYPE_BOOL:
        return element_atom(arena, parse_choice(input, truths, "True or False"));
    case UPLC_TYPE_LIST:
    case UPLC_TYPE_ARRAY:
        return uplc_triple(arena, uplc_tag(type), type->items[1],
                           parse_items(input, type->items[1], depth));
    case UPLC_TYPE_PAIR:
        return parse_pair(input, type, depth);
    case UPLC_TYPE_DATA:
        return uplc_parse_data(input, depth);
    case UPLC_TYPE_VALUE:
        return uplc_check_value(input, start,
                                parse_literal(input, uplc_value_list_type(arena), depth));
    case UPLC_TYPE_G1:
        return parse_point(input, type, G1_BYTES);
    case UPLC_TYPE_G2:
        return parse_point(input, type, G2_BYTES);
    case UPLC_TYPE_MILLER_LOOP:
        uplc_fail(input, start, NULL, "there are no constants of type %s", type->atom);
    case UPLC_TYPE_NONE:
        break;
    }
    UNREACHABLE();
}

const Element *uplc_parse_constant(UplcInput *input, size_t depth) {
    return parse_literal(input, parse_type(input, depth), depth);
}
