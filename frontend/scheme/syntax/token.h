// Scheme's tokens. Besides R7RS's, they are what Chez, Guile and Racket files hold, so that code
// which is never reached can at least be stepped over.
#pragma once

#include "frontend/lam/reader.h"
#include "frontend/scheme/syntax/datum.h"

typedef enum {
    LEXEME_END,
    LEXEME_LEAF,
    LEXEME_OPEN,
    LEXEME_CLOSE,
    LEXEME_DOT,
    LEXEME_ABBREVIATION,   // ' ` , ,@
    LEXEME_FOREIGN_PREFIX, // the # of #(1 2), and the like
    LEXEME_DATUM_COMMENT,  // #;
} LexemeKind;

typedef struct {
    LexemeKind kind;
    Span span;
    union {
        const Datum *leaf;
        char closer;      // LEXEME_OPEN, LEXEME_CLOSE
        const char *name; // what an abbreviation stands for, or what a foreign prefix makes
    };
} Lexeme;

typedef struct {
    Reader *reader;
    Arena *arena;
    const Source *source;
    size_t offset;
    bool folds_case, has_begun;
    SchemeDialect dialect;
    Lexeme next;
} DatumScanner;

void scanner_advance(DatumScanner *scanner);
