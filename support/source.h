// Program text. This is the one place that reads input, for every language.
//
// However a file was saved, its decoded text is valid UTF-8 without a byte-order mark or NUL,
// lines end in '\n', and the only other white space is ' ' and '\t'. A byte that means nothing in
// the file's encoding becomes SOURCE_BAD_CHARACTER, which a reader allows only in comments.
#pragma once

#include "support/diagnostic.h"
#include "support/text.h"

#define SOURCE_MAX_BYTES ((size_t)64 << 20)

// Readers refuse a program whose term, or whose syntax, is nested deeper than this.
#define SOURCE_MAX_NESTING 500000

#define SOURCE_BAD_CHARACTER 0xFFFD

struct Source {
    const char *name; // for messages
    const char *text; // terminated
    size_t length;
    const char *bytes; // as they were before decoding, for binary languages
    size_t byte_count;
    const struct Landmark *landmarks; // so that a position is found in constant time
};

// Both copy what they are given, and return NULL with an error if they fail. The path "-" is
// standard input.
const Source *source_load(Arena *arena, const char *path, Diagnostic *error);
const Source *source_decode(Arena *arena, const char *name, const char *bytes, size_t length,
                            Diagnostic *error);

// The same file with no character changed, for a language in which each one counts. Its bytes must
// be UTF-8 without NUL.
const Source *source_verbatim(Arena *arena, const Source *source);

// The same file, decoded and with '\n' for each line's end, but with its spaces, marks and accents
// as they were.
const Source *source_unnormalized(Arena *arena, const Source *source);

typedef struct {
    size_t line, column; // from 1; a column counts characters
} Position;

// Of the span's start. The span must have a source.
Position span_position(Span span);

// From the start of `first` to the end of `last`.
Span span_join(Span first, Span last);

// The character at a byte offset, or 0 at the end of the text, and its size in bytes.
uint32_t source_character(const Source *source, size_t offset, size_t *size);

// Whether a byte of UTF-8 is not the first of its character.
bool source_continues_character(char byte);

// From bytes as an editor saved them to the text that support/source.h describes.
//
// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
void encoding_decode(Text *text, const char *bytes, size_t length, bool normalizes);
