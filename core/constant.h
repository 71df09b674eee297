// Constants: integers, and atoms. The atom is the one kind of opaque constant. Outside primitives,
// all that can be seen of one is whether it equals another, so no pass or engine has a case for
// byte strings or strings. They are atoms whose names spell out their contents:
//
//     nil          a symbol: any word
//     #00ff        a byte string, in lowercase hex
//     "caf\c3\a9"  a string, in which `"`, `\` and any byte but printable ASCII is \ and two digits
//
// Each has one spelling, so atoms are equal when their names are.
#pragma once

#include "core/integer.h"
#include "support/word.h"

typedef enum {
    CONSTANT_INTEGER,
    CONSTANT_ATOM, // any atom, also one of the next two kinds
    CONSTANT_BYTES,
    CONSTANT_STRING,
} ConstantKind;

typedef struct {
    const char *atom; // NULL for an integer
    Integer integer;
} Constant;

bool constant_has_kind(Constant constant, ConstantKind kind);

// The narrowest that it has.
static inline ConstantKind constant_kind(Constant constant) {
    return !constant.atom                                 ? CONSTANT_INTEGER
           : constant_has_kind(constant, CONSTANT_BYTES)  ? CONSTANT_BYTES
           : constant_has_kind(constant, CONSTANT_STRING) ? CONSTANT_STRING
                                                          : CONSTANT_ATOM;
}

// "an integer", "a byte string".
const char *constant_kind_text(ConstantKind kind);

typedef struct {
    const uint8_t *items;
    size_t length;
} Bytes;

bool bytes_are_utf8(Bytes bytes);

// Between a byte string or a string, and its contents.
const char *atom_encode(Arena *arena, ConstantKind kind, Bytes contents);
Bytes atom_decode(Arena *arena, const char *atom);

// The size of the byte string or string that is spelled at the start of the text, or 0.
size_t atom_literal_length(const char *text);

// The same for any atom. It is inline so that compiled programs need not link what words need.
static inline size_t atom_name_length(const char *text) {
    return text[0] == '#' || text[0] == '"' ? atom_literal_length(text) : word_length(text);
}
