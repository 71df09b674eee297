#include "frontend/lam/parser.h"

#include "frontend/lam/name.h"

Parser parser_start(Reader *reader, const Source *source) {
    Parser parser = {.reader = reader, .lexer = {.reader = reader, .source = source}};
    parser.next = lexer_next(&parser.lexer);
    return parser;
}

Span parser_take(Parser *parser) {
    parser->last = parser->next.span;
    parser->next = lexer_next(&parser->lexer);
    return parser->last;
}

bool parser_at(const Parser *parser, TokenKind kind) {
    return parser->next.kind == kind;
}

bool parser_accept(Parser *parser, TokenKind kind) {
    if (!parser_at(parser, kind)) {
        return false;
    }
    parser_take(parser);
    return true;
}

void parser_fail(Parser *parser, const char *wanted, const char *help) {
    Span span = parser->next.span;
    const char *found =
        parser_at(parser, TOKEN_END) ? "the end of the input" : reader_quote(parser->reader, span);
    reader_fail(parser->reader, span, help, "expected %s, found %s", wanted, found);
}

void parser_expect(Parser *parser, TokenKind kind, const char *wanted) {
    if (!parser_accept(parser, kind)) {
        parser_fail(parser, wanted, NULL);
    }
}

Token parser_expect_name(Parser *parser, const char *wanted) {
    if (!parser_at(parser, TOKEN_NAME)) {
        const char *word = parser_at(parser, TOKEN_ATOM) ? NULL : parser->next.word;
        bool is_reserved = word && name_is_reserved(word);
        parser_fail(parser, wanted, is_reserved ? "a reserved word cannot be a name" : NULL);
    }
    Token name = parser->next;
    parser_take(parser);
    return name;
}

// What a token that cannot go on an expression was probably meant to do, or NULL.
static const char *explain_stray(TokenKind kind) {
    if (kind == TOKEN_DOT || kind == TOKEN_ARROW || kind == TOKEN_DOUBLE_ARROW) {
        return "a function is written '\\x. body'";
    }
    return kind == TOKEN_AND ? "'and' joins the functions of a 'let rec'; join conditions with '&&'"
           : kind == TOKEN_COLON ? "only a parameter, a pattern or a definition can be given a type"
                                 : NULL;
}

static const char *explain_unopened(TokenKind kind) {
    return kind == TOKEN_CLOSE                        ? "no '(' is open here"
           : kind == TOKEN_IN                         ? "no 'let' is open here"
           : kind == TOKEN_THEN || kind == TOKEN_ELSE ? "no 'if' is open here"
           : kind == TOKEN_COMMA                      ? "a tuple stands in parentheses"
                                                      : NULL;
}

void parser_fail_unmatched(Parser *parser, const char *wanted, Span opening) {
    const char *help = explain_stray(parser->next.kind);
    if (!help) {
        Position place = span_position(opening);
        help =
            format_string(parser->reader->arena, "the %s at line %zu, column %zu has no %s",
                          reader_quote(parser->reader, opening), place.line, place.column, wanted);
    }
    parser_fail(parser, wanted, help);
}

void parser_expect_match(Parser *parser, TokenKind kind, const char *wanted, Span opening) {
    if (!parser_accept(parser, kind)) {
        parser_fail_unmatched(parser, wanted, opening);
    }
}

bool parser_continue_list(Parser *parser, Span opening, size_t count, bool *is_tuple) {
    if (!parser_accept(parser, TOKEN_COMMA)) {
        parser_expect_match(parser, TOKEN_CLOSE, "')'", opening);
        return false;
    }
    *is_tuple = true;
    if (count > 1 && parser_at(parser, TOKEN_CLOSE)) {
        parser_fail(parser, "another item", "only a tuple of one item ends in a comma");
    }
    return !parser_accept(parser, TOKEN_CLOSE);
}

void parser_descend(Parser *parser) {
    reader_check_depth(parser->reader, parser->next.span, parser->depth++);
}

void parser_ascend(Parser *parser) {
    parser->depth--;
}

Span parser_span(const Parser *parser, Span start) {
    return span_join(start, parser->last);
}

void parser_expect_end(Parser *parser) {
    if (!parser_at(parser, TOKEN_END)) {
        const char *help = explain_stray(parser->next.kind);
        parser_fail(parser, "the end of the program",
                    help ? help : explain_unopened(parser->next.kind));
    }
}
