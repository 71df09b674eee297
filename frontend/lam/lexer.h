// Splits .lam text into tokens. All the spellings of one thing give the same token.
#pragma once

#include "core/integer.h"
#include "frontend/lam/reader.h"
#include "support/map.h"

typedef enum {
    TOKEN_END,
    TOKEN_INTEGER,
    TOKEN_NAME,
    TOKEN_ATOM,
    TOKEN_PRIMITIVE, // @name
    TOKEN_WILDCARD,
    TOKEN_OPERATOR,
    TOKEN_EQUALS, // binds, or compares
    TOKEN_BOTH,
    TOKEN_EITHER,
    TOKEN_BAR, // only in a lone type
    TOKEN_LAMBDA,
    TOKEN_TYPE_LAMBDA,
    TOKEN_DOT,
    TOKEN_ARROW,
    TOKEN_DOUBLE_ARROW,
    TOKEN_COLON,
    TOKEN_COMMA,
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_OPEN_BRACKET,
    TOKEN_CLOSE_BRACKET,
    TOKEN_LET,
    TOKEN_REC,
    TOKEN_AND,
    TOKEN_IN,
    TOKEN_IF,
    TOKEN_THEN,
    TOKEN_ELSE,
    TOKEN_FIX,
    TOKEN_IS,
    TOKEN_DELAY,
    TOKEN_FORCE,
    TOKEN_WRONG,
    TOKEN_FORALL,
} TokenKind;

typedef struct {
    TokenKind kind;
    Span span;        // TOKEN_END stands just after the last token
    const char *word; // of a name, an atom or a reserved word; equal words have one address
    union {
        Integer integer;
        Operator op; // TOKEN_OPERATOR, TOKEN_EQUALS
    };
} Token;

// Start as `Lexer lexer = {.reader = reader, .source = source}`.
typedef struct {
    Reader *reader;
    const Source *source;
    size_t offset;
    bool reads_bars; // a lone `|` is a token
    Map words;
} Lexer;

Token lexer_next(Lexer *lexer);
