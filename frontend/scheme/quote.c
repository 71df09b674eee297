// Constants, quote and quasiquote.
#include <string.h>

#include "frontend/scheme/build.h"
#include "frontend/scheme/library.h"
#include "frontend/scheme/value.h"
#include "support/guard.h"

// A depth counts the quasiquotes around a template. In a plain quote, no comma escapes.
#define PLAIN_QUOTE 0

static const Term *lower_template(Lowerer *lowerer, const Datum *template, size_t depth);

static const Term *lower_leaf(Lowerer *lowerer, const Datum *leaf) {
    Arena *arena = lowerer->arena;
    switch (leaf->kind) {
    case DATUM_INTEGER:
        return term_integer(arena, lowerer->span, leaf->integer);
    case DATUM_BOOLEAN:
        return make_boolean(lowerer, leaf->boolean);
    case DATUM_SYMBOL:
        return term_atom(arena, lowerer->span, scheme_symbol_atom(arena, leaf->name));
    case DATUM_STRING:
        return strstr(leaf->string, SCHEME_NOT_TEXT)
                   ? refuse_literal(lowerer, leaf)
                   : term_atom(arena, lowerer->span, scheme_string_atom(arena, leaf->string));
    case DATUM_LIST:
    case DATUM_PRIMITIVE:
    case DATUM_FOREIGN:
        return refuse_literal(lowerer, leaf);
    }
    UNREACHABLE();
}

// Whether the list's items from `first` on are (keyword operand). So (a . ,b) ends in an unquote.
static bool ends_in(Lowerer *lowerer, const Datum *list, size_t first, const char *keyword) {
    return datum_is_proper_list(list) && list->list.count == first + 2 &&
           is_keyword(lowerer, list->list.items[first], keyword);
}

static bool ends_in_escape(Lowerer *lowerer, const Datum *list, size_t first) {
    return ends_in(lowerer, list, first, "unquote") ||
           ends_in(lowerer, list, first, "unquote-splicing");
}

// (unquote operand), (unquote-splicing operand) or (quasiquote operand), at the end of a list.
static const Term *lower_marked(Lowerer *lowerer, const Datum *list, size_t first, size_t depth) {
    depth = is_keyword(lowerer, list->list.items[first], "quasiquote") ? depth + 1 : depth - 1;
    if (depth > 0) {
        const Term *mark = lower_leaf(lowerer, list->list.items[first]);
        const Datum *rest = datum_rest(lowerer->arena, list, first + 1);
        return make_pair(lowerer, mark, lower_template(lowerer, rest, depth));
    }
    return ends_in(lowerer, list, first, "unquote")
               ? lower_expression(lowerer, list->list.items[first + 1])
               : refuse(lowerer, list->list.items[first], ",@ can stand only for items of a list");
}

static bool is_escape(Lowerer *lowerer, const Datum *datum) {
    return datum_is_proper_list(datum) &&
           (is_form(lowerer, datum, "unquote") || is_form(lowerer, datum, "unquote-splicing"));
}

// An item of a list, or a list of items to splice in.
typedef struct {
    const Term *term;
    bool is_spliced;
} Piece;

typedef VECTOR(Piece) Pieces;

// As an item of a list, an unquote may have any number of operands.
static void add_pieces(Lowerer *lowerer, Pieces *pieces, const Datum *item, size_t depth) {
    if (depth != 1 || !is_escape(lowerer, item)) {
        const Term *term = depth > 1 && is_escape(lowerer, item)
                               ? lower_marked(lowerer, item, 0, depth)
                               : lower_template(lowerer, item, depth);
        PUSH(lowerer->arena, pieces, (Piece){term, false});
        return;
    }
    for (size_t i = 1; i < item->list.count; i++) {
        PUSH(lowerer->arena, pieces,
             (Piece){lower_expression(lowerer, item->list.items[i]),
                     !is_form(lowerer, item, "unquote")});
    }
}

static const Term *lower_items(Lowerer *lowerer, const Datum *list, size_t depth) {
    size_t last_two = list->list.count - 2;
    bool is_marked =
        depth != PLAIN_QUOTE && list->list.count >= 2 &&
        (ends_in_escape(lowerer, list, last_two) || ends_in(lowerer, list, last_two, "quasiquote"));
    Pieces pieces = {0};
    for (size_t i = 0; i < (is_marked ? last_two : list->list.count); i++) {
        if (depth != PLAIN_QUOTE && i + 1 < list->list.count &&
            (is_keyword(lowerer, list->list.items[i], "unquote") ||
             is_keyword(lowerer, list->list.items[i], "unquote-splicing"))) {
            refuse(lowerer, list->list.items[i], "here '%s' must have one operand",
                   builtin_name(lowerer, list->list.items[i]));
        }
        add_pieces(lowerer, &pieces, list->list.items[i], depth);
    }
    bool ends_in_splice =
        !is_marked && !list->list.tail && pieces.count > 0 && LAST(&pieces).is_spliced;
    const Term *rest = is_marked         ? lower_marked(lowerer, list, last_two, depth)
                       : list->list.tail ? lower_leaf(lowerer, list->list.tail)
                       : ends_in_splice  ? POP(&pieces).term
                                         : make_empty(lowerer);
    while (pieces.count > 0) {
        Piece piece = POP(&pieces);
        rest = piece.is_spliced ? library_call(lowerer, "append", TERMS(piece.term, rest))
                                : make_pair(lowerer, piece.term, rest);
    }
    return rest;
}

static const Term *lower_template(Lowerer *lowerer, const Datum *template, size_t depth) {
    guard_check_stack();
    return template->kind == DATUM_LIST ? lower_items(lowerer, template, depth)
                                        : lower_leaf(lowerer, template);
}

const Term *lower_constant(Lowerer *lowerer, const Datum *datum) {
    return lower_template(lowerer, datum, PLAIN_QUOTE);
}

const Term *lower_quote(Lowerer *lowerer, const Datum *form) {
    return lower_constant(lowerer, form->list.items[1]);
}

const Term *lower_quasiquote(Lowerer *lowerer, const Datum *form) {
    return lower_template(lowerer, form->list.items[1], 1);
}
