// Constants, quote and quasiquote.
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
    case DATUM_LIST:
    case DATUM_PRIMITIVE:
    case DATUM_STRING:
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
    depth = ends_in_escape(lowerer, list, first) ? depth - 1 : depth + 1;
    if (depth > 0) {
        const Term *mark = lower_leaf(lowerer, list->list.items[first]);
        const Datum *rest = datum_rest(lowerer->arena, list, first + 1);
        return make_pair(lowerer, mark, lower_template(lowerer, rest, depth));
    }
    return ends_in(lowerer, list, first, "unquote")
               ? lower_expression(lowerer, list->list.items[first + 1])
               : refuse(lowerer, list->list.items[first], ",@ can stand only for items of a list");
}

static bool splices(Lowerer *lowerer, const Datum *item, size_t depth) {
    return depth == 1 && ends_in(lowerer, item, 0, "unquote-splicing");
}

static const Term *lower_items(Lowerer *lowerer, const Datum *list, size_t depth) {
    size_t last_two = list->list.count - 2;
    bool is_marked =
        depth != PLAIN_QUOTE && list->list.count >= 2 &&
        (ends_in_escape(lowerer, list, last_two) || ends_in(lowerer, list, last_two, "quasiquote"));
    size_t count = is_marked ? last_two : list->list.count;
    const Term **items = NEW_ARRAY(lowerer->arena, const Term *, count);
    for (size_t i = 0; i < count; i++) {
        const Datum *item = list->list.items[i];
        items[i] = splices(lowerer, item, depth) ? lower_expression(lowerer, item->list.items[1])
                                                 : lower_template(lowerer, item, depth);
    }
    const Term *rest = is_marked         ? lower_marked(lowerer, list, last_two, depth)
                       : list->list.tail ? lower_leaf(lowerer, list->list.tail)
                                         : make_empty(lowerer);
    for (size_t i = count; i-- > 0;) {
        if (!splices(lowerer, list->list.items[i], depth)) {
            rest = make_pair(lowerer, items[i], rest);
        } else if (i + 1 == list->list.count && !list->list.tail) {
            rest = items[i];
        } else {
            rest = library_call(lowerer, "append", TERMS(items[i], rest));
        }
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
