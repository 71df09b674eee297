// Patterns, which take a value apart, and shapes, which `is` tests for.
#include <string.h>

#include "frontend/lam/parser.h"

static const Pattern *pattern_new(Parser *parser, Span start, Pattern model) {
    model.span = parser_span(parser, start);
    return arena_copy(parser->reader->scratch, &model, 1, sizeof model);
}

Binder *parse_binder(Parser *parser) {
    Token name = parser_expect_name(parser, "a name");
    Binder *binder = NEW(parser->reader->scratch, Binder);
    binder->variable = variable_new(parser->reader->arena, name.word);
    binder->span = name.span;
    return binder;
}

const Pattern *parse_typed_pattern(Parser *parser, const Pattern *pattern) {
    const Type *type = parse_annotation(parser);
    if (!type) {
        return pattern;
    }
    return pattern_new(parser, pattern->span, (Pattern){PATTERN_TYPED, .typed = {pattern, type}});
}

// "()" | "(" item ")" | "(" item ",)" | "(" item ("," item)+ ")", with item = pattern [":" type]
static const Pattern *parse_pattern_group(Parser *parser) {
    Span opening = parser_take(parser);
    VECTOR(const Pattern *) items = {0};
    bool is_tuple = parser_accept(parser, TOKEN_CLOSE), more = !is_tuple;
    parser_descend(parser);
    while (more) {
        PUSH(parser->reader->scratch, &items, parse_typed_pattern(parser, parse_pattern(parser)));
        more = parser_continue_list(parser, opening, items.count, &is_tuple);
    }
    parser_ascend(parser);
    if (!is_tuple) {
        return items.items[0];
    }
    return pattern_new(parser, opening,
                       (Pattern){PATTERN_TUPLE, .tuple = {items.count, items.items}});
}

bool parser_at_pattern(const Parser *parser) {
    return parser_at(parser, TOKEN_NAME) || parser_at(parser, TOKEN_WILDCARD) ||
           parser_at(parser, TOKEN_OPEN);
}

// pattern = name | "_" | group
const Pattern *parse_pattern(Parser *parser) {
    Span start = parser->next.span;
    if (parser_at(parser, TOKEN_OPEN)) {
        return parse_pattern_group(parser);
    }
    if (parser_accept(parser, TOKEN_WILDCARD)) {
        return pattern_new(parser, start, (Pattern){.kind = PATTERN_WILDCARD});
    }
    return pattern_new(parser, start, (Pattern){PATTERN_NAME, .binder = parse_binder(parser)});
}

// "()" | "(_,)" | "(_" (", _")+ ")"
static Shape parse_tuple_shape(Parser *parser) {
    Span opening = parser_take(parser);
    Shape shape = {SHAPE_TUPLE, .length = 0};
    bool is_tuple = parser_accept(parser, TOKEN_CLOSE), more = !is_tuple;
    while (more) {
        if (!parser_accept(parser, TOKEN_WILDCARD)) {
            parser_fail(parser, "'_'", "'is' tests only a tuple's length, as in 'x is (_, _)'");
        }
        more = parser_continue_list(parser, opening, ++shape.length, &is_tuple);
    }
    if (!is_tuple) {
        reader_fail(parser->reader, parser_span(parser, opening), "a tuple of one item is (_,)",
                    "this is not a shape");
    }
    return shape;
}

// shape = "int" | "fun" | "atom" | "thunk" | "'" name | tuple shape
Shape parse_shape(Parser *parser) {
    static const char *const words[] = {[SHAPE_INTEGER] = "int",
                                        [SHAPE_FUNCTION] = "fun",
                                        [SHAPE_ATOM] = "atom",
                                        [SHAPE_THUNK] = "thunk"};
    if (parser_at(parser, TOKEN_OPEN)) {
        return parse_tuple_shape(parser);
    }
    if (parser_at(parser, TOKEN_ATOM)) {
        Shape shape = {SHAPE_NAMED_ATOM, .atom = parser->next.word};
        parser_take(parser);
        return shape;
    }
    const char *word = parser_at(parser, TOKEN_PRIMITIVE) ? NULL : parser->next.word;
    for (size_t i = 0; word && i < LENGTH(words); i++) {
        if (strcmp(word, words[i]) == 0) {
            parser_take(parser);
            return (Shape){.kind = (ShapeKind)i};
        }
    }
    parser_fail(parser, "a shape",
                "the shapes are int, fun, atom, thunk, 'name, (), (_,), (_, _) and so on");
}
