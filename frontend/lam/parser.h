// The state of a recursive-descent parser with one token of lookahead, and the steps that all its
// rules take. The rules are in parse_expression.c, parse_pattern.c and parse_type.c.
#pragma once

#include "frontend/lam/lexer.h"
#include "frontend/lam/syntax.h"
#include "support/vector.h"

typedef struct {
    const char *name;
    uintptr_t hidden; // the entry in Parser.type_levels that this one replaced
} TypeVariable;

typedef struct {
    Reader *reader;
    Lexer lexer;
    Token next;
    Span last; // of the token before it
    size_t depth;
    Span first_type;   // what makes this a System F program; without a source if nothing does
    Span let_argument; // the last `let` read as an argument: an `in` may be missing before it
    // If not NULL, the program's outer chain of `let`s may stop before its last `in`, with this as
    // the body. `outer_let` is where the next `let` of that chain would stand.
    Syntax *missing_body;
    Span outer_let;
    bool reads_data_types;               // as for a comparison; a program has only System F's
    VECTOR(TypeVariable) type_variables; // in scope, outermost first
    Map type_levels;                     // by name: a place in type_variables, from 1
} Parser;

Parser parser_start(Reader *reader, const Source *source);

Span parser_take(Parser *parser);
bool parser_at(const Parser *parser, TokenKind kind);
bool parser_accept(Parser *parser, TokenKind kind);

// These fail with "expected <wanted>, found <the next token>". `help` may be NULL.
_Noreturn void parser_fail(Parser *parser, const char *wanted, const char *help);
void parser_expect(Parser *parser, TokenKind kind, const char *wanted);
Token parser_expect_name(Parser *parser, const char *wanted);
void parser_expect_end(Parser *parser);

// For the second half of a form: the error says where its first half, `opening`, is.
_Noreturn void parser_fail_unmatched(Parser *parser, const char *wanted, Span opening);
void parser_expect_match(Parser *parser, TokenKind kind, const char *wanted, Span opening);

// Takes the `,` or the `)` after the `count`th item in parentheses, and says whether another item
// follows. Sets `is_tuple` at a comma.
bool parser_continue_list(Parser *parser, Span opening, size_t count, bool *is_tuple);

// Around each rule that can reach itself.
void parser_descend(Parser *parser);
void parser_ascend(Parser *parser);

// From `start` to the last token taken.
Span parser_span(const Parser *parser, Span start);

Syntax *parse_whole_program(Parser *parser);

bool parser_at_pattern(const Parser *parser);
const Pattern *parse_pattern(Parser *parser);
const Pattern *parse_typed_pattern(Parser *parser, const Pattern *pattern); // adds [":" type]
Binder *parse_binder(Parser *parser);
Shape parse_shape(Parser *parser);

const Type *parse_type_expression(Parser *parser);
const Type *parse_annotation(Parser *parser); // [":" type], or NULL
void parser_note_type(Parser *parser);        // the last token taken is type syntax

// Reads name+ and brings those type variables into scope. Returns how many they are.
size_t parse_type_variables(Parser *parser);
const char *parser_drop_type_variable(Parser *parser); // the innermost; returns its name
