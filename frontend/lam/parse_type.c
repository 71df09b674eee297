// Types, read straight into de Bruijn form.
#include <string.h>

#include "frontend/lam/parser.h"
#include "support/suggest.h"

void parser_note_type(Parser *parser) {
    if (!parser->first_type.source) {
        parser->first_type = parser->last;
    }
}

static void set_level(Parser *parser, const char *name, uintptr_t level) {
    map_put(parser->reader->scratch, &parser->type_levels, name, (const void *)level);
}

static uintptr_t level_of(const Parser *parser, const char *name) {
    return (uintptr_t)map_get(&parser->type_levels, name);
}

size_t parse_type_variables(Parser *parser) {
    size_t count = 0;
    do {
        Token name = parser_expect_name(parser, "a type variable");
        if (strcmp(name.word, "int") == 0) {
            reader_fail(parser->reader, name.span, NULL, "'int' cannot be a type variable");
        }
        PUSH(parser->reader->scratch, &parser->type_variables,
             (TypeVariable){name.word, level_of(parser, name.word)});
        set_level(parser, name.word, parser->type_variables.count);
        reader_check_depth(parser->reader, name.span, parser->type_variables.count);
        count++;
    } while (parser_at(parser, TOKEN_NAME));
    return count;
}

const char *parser_drop_type_variable(Parser *parser) {
    TypeVariable variable = POP(&parser->type_variables);
    set_level(parser, variable.name, variable.hidden);
    return variable.name;
}

static _Noreturn void refuse_unknown_type(Parser *parser, Token name) {
    Suggestion suggestion = {.wanted = name.word};
    for (size_t i = parser->type_variables.count; i-- > 0;) {
        suggestion_offer(&suggestion, parser->type_variables.items[i].name);
    }
    suggestion_offer(&suggestion, "int");
    for (DataForm form = DATA_ANY; parser->reads_data_types && form <= DATA_RECURSIVE; form++) {
        if (data_form_word(form)) {
            suggestion_offer(&suggestion, data_form_word(form));
        }
    }
    const char *help = reader_suggest(
        parser->reader, suggestion.best,
        parser->reads_data_types
            ? "the types with names are int, nat, bool, atom, bytes, string, data, any, list and "
              "thunk"
            : "a type is 'int' or a variable of 'forall' or '/\\'; a function's body follows '.'");
    reader_fail(parser->reader, name.span, help, "the type %s is not defined",
                reader_quote(parser->reader, name.span));
}

static const Type *parse_simple_type(Parser *parser);

static const Type *type_around(Parser *parser, DataForm form, const char *name, const Type *part) {
    Arena *arena = parser->reader->arena;
    return type_data(arena, form, name, 1, arena_copy(arena, &part, 1, sizeof part));
}

// "int" | name | "any" | "nat" | … | ("list" | "thunk") simple
static const Type *parse_named_type(Parser *parser) {
    Token name = parser_expect_name(parser, "a type");
    if (strcmp(name.word, "int") == 0) {
        return type_integer();
    }
    uintptr_t level = level_of(parser, name.word);
    DataForm form;
    if (level == 0 && parser->reads_data_types && data_form_of_word(name.word, &form)) {
        return form == DATA_LIST || form == DATA_THUNK
                   ? type_around(parser, form, NULL, parse_simple_type(parser))
                   : type_data(parser->reader->arena, form, NULL, 0, NULL);
    }
    if (level == 0) {
        refuse_unknown_type(parser, name);
    }
    return type_variable(parser->reader->arena, parser->type_variables.count - level);
}

// ("forall" | "rec") name+ "." type
static const Type *parse_type_binder(Parser *parser) {
    bool is_recursive = parser_at(parser, TOKEN_REC);
    parser_take(parser);
    size_t count = parse_type_variables(parser);
    parser_expect(parser, TOKEN_DOT, "'.'");
    const Type *type = parse_type_expression(parser);
    while (count-- > 0) {
        const char *name = parser_drop_type_variable(parser);
        type = is_recursive ? type_around(parser, DATA_RECURSIVE, name, type)
                            : type_forall(parser->reader->arena, name, type);
    }
    return type;
}

// "()" | "(" type ")" | "(" type ",)" | "(" type ("," type)+ ")"
static const Type *parse_type_group(Parser *parser) {
    Span opening = parser_take(parser);
    VECTOR(const Type *) items = {0};
    bool is_tuple = parser_accept(parser, TOKEN_CLOSE), more = !is_tuple;
    while (more) {
        PUSH(parser->reader->arena, &items, parse_type_expression(parser));
        more = parser_continue_list(parser, opening, items.count, &is_tuple);
    }
    return is_tuple ? type_tuple(parser->reader->arena, items.count, items.items) : items.items[0];
}

// simple = binder | group | named | atom
static const Type *parse_simple_type(Parser *parser) {
    if (parser_at(parser, TOKEN_FORALL) ||
        (parser->reads_data_types && parser_at(parser, TOKEN_REC))) {
        return parse_type_binder(parser);
    }
    const char *atom = parser->next.word;
    if (parser->reads_data_types && parser_accept(parser, TOKEN_ATOM)) {
        return type_data(parser->reader->arena, DATA_ONE_ATOM, atom, 0, NULL);
    }
    parser_descend(parser);
    const Type *type =
        parser_at(parser, TOKEN_OPEN) ? parse_type_group(parser) : parse_named_type(parser);
    parser_ascend(parser);
    return type;
}

// type = simple ("|" simple)* ["->" type]
const Type *parse_type_expression(Parser *parser) {
    Arena *arena = parser->reader->arena;
    const Type *type = parse_simple_type(parser);
    if (parser_at(parser, TOKEN_BAR)) {
        VECTOR(const Type *) parts = {0};
        PUSH(arena, &parts, type);
        while (parser_accept(parser, TOKEN_BAR)) {
            PUSH(arena, &parts, parse_simple_type(parser));
        }
        type = type_data(arena, DATA_UNION, NULL, parts.count, parts.items);
    }
    if (parser_accept(parser, TOKEN_ARROW)) {
        parser_descend(parser);
        type = type_function(arena, type, parse_type_expression(parser));
        parser_ascend(parser);
    }
    return type;
}

const Type *parse_annotation(Parser *parser) {
    if (!parser_accept(parser, TOKEN_COLON)) {
        return NULL;
    }
    parser_note_type(parser);
    return parse_type_expression(parser);
}
