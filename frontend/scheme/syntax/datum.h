// S-expressions: what Scheme text is read into before any of it has a meaning.
#pragma once

#include "core/integer.h"
#include "core/phrase.h"
#include "support/source.h"
#include "support/vector.h"

typedef enum {
    DATUM_INTEGER,
    DATUM_BOOLEAN,
    DATUM_SYMBOL,
    DATUM_LIST,
    DATUM_PRIMITIVE, // Chez's #%car or #2%car: the library's procedure, whatever `car` is bound to
    DATUM_STRING,
    DATUM_FOREIGN, // a vector, a character, a float…: read, so that unreached code may hold one
} DatumKind;

typedef struct Datum Datum;
typedef VECTOR(const Datum *) Data;

struct Datum {
    DatumKind kind;
    Span span; // a string and a foreign datum print as the text of theirs
    union {
        Integer integer;
        bool boolean;
        const char *name;   // DATUM_SYMBOL, DATUM_PRIMITIVE
        const char *string; // without quotes and escapes
        const char *what;   // DATUM_FOREIGN, in the plural: "vectors"
        struct {
            size_t count;
            const Datum *const *items;
            const Datum *tail; // after the dot, and never a list; NULL in a proper list
        } list;
    };
};

// The file's data as one proper list, or NULL on an error. 'x is read as (quote x), and so on.
const Datum *datum_read(Arena *arena, const Source *source, Diagnostic *error);

// As Language.split.
Phrases datum_split(Arena *arena, const Source *source, bool is_file);

typedef enum {
    DIALECT_PLAIN,  // no #lang
    DIALECT_RACKET, // racket, racket/base and the like
    DIALECT_HOSTED, // a standard Scheme under Racket, such as sicp
    DIALECT_UNKNOWN,
} SchemeDialect;

// Of a module's language, or of the #lang line that stands before a file's first token.
SchemeDialect scheme_dialect(const char *language);
SchemeDialect source_dialect(Arena *arena, const Source *source);

// These keep the name and the array that they are given.
const Datum *datum_new(Arena *arena, Datum datum);
const Datum *datum_integer(Arena *arena, Span span, Integer value);
const Datum *datum_boolean(Arena *arena, Span span, bool value);
const Datum *datum_symbol(Arena *arena, Span span, const char *name);
const Datum *datum_list(Arena *arena, Span span, size_t count, const Datum *const *items,
                        const Datum *tail);

// A list without its first items.
const Datum *datum_rest(Arena *arena, const Datum *list, size_t skipped);

bool datum_is_symbol(const Datum *datum, const char *name);
bool datum_is_proper_list(const Datum *datum);

// Whether it is a proper list whose first item is that symbol.
bool datum_starts_with(const Datum *datum, const char *name);

// Whether this is its text in the file.
bool datum_is_spelled(const Datum *datum, const char *text);

// Guile's #:name or :name.
bool datum_is_option(const Datum *datum, const char *name);

// Whether a name fits one of the shell patterns, which spaces separate.
bool name_matches(const char *name, const char *patterns);

// As text that reads back, without a final newline. Lists that do not fit a line are indented.
void datum_print(Text *text, const Datum *datum);
