#include "frontend/scheme/value.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <utf8proc.h>

#include "support/source.h"

#define DIGITS "0123456789"
#define EMPTY_SYMBOL "_empty"

static bool is_letter(char byte) {
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
}

static bool is_one_of(char byte, const char *set) {
    return byte && strchr(set, byte);
}

const char *scheme_symbol_atom(Arena *arena, const char *symbol) {
    Text atom = {.arena = arena};
    for (const char *at = symbol; *at; at++) {
        if (is_letter(*at) || (at > symbol && is_one_of(*at, DIGITS))) {
            text_add_char(&atom, *at);
        } else {
            text_format(&atom, "_%02X", (unsigned char)*at);
        }
    }
    return *symbol ? text_string(&atom) : EMPTY_SYMBOL;
}

static const char *atom_symbol(Arena *arena, const char *atom) {
    Text symbol = {.arena = arena};
    for (const char *at = atom; *at; at++) {
        if (*at == '_' && is_one_of(at[1], DIGITS "ABCDEF") && is_one_of(at[2], DIGITS "ABCDEF")) {
            text_add_char(&symbol, (char)strtol((char[]){at[1], at[2], 0}, NULL, 16));
            at += 2;
        } else {
            text_add_char(&symbol, *at);
        }
    }
    return strcmp(atom, EMPTY_SYMBOL) == 0 ? "" : text_string(&symbol);
}

// digits, digits/digits, or a decimal with an optional exponent; NULL if there is none.
static const char *skip_magnitude(const char *text) {
    const char *at = text + strspn(text, DIGITS);
    if (at > text && *at == '/' && is_one_of(at[1], DIGITS)) {
        return at + 1 + strspn(at + 1, DIGITS);
    }
    if (*at == '.' && (at > text || is_one_of(at[1], DIGITS))) {
        at += 1 + strspn(at + 1, DIGITS);
    }
    if (at > text && is_one_of(*at, "eEdDfFsSlL")) {
        const char *exponent = at + 1 + is_one_of(at[1], "+-");
        at = is_one_of(*exponent, DIGITS) ? exponent + strspn(exponent, DIGITS) : at;
    }
    return at > text ? at : NULL;
}

static const char *skip_real(const char *text) {
    bool has_sign = is_one_of(*text, "+-");
    if (has_sign && (!strncasecmp(text + 1, "inf.0", 5) || !strncasecmp(text + 1, "nan.0", 5))) {
        return text + 6;
    }
    return skip_magnitude(text + has_sign);
}

static bool is_imaginary(const char *text) {
    if (!is_one_of(*text, "+-")) {
        return false;
    }
    const char *unit = skip_real(text);
    return strcasecmp(unit ? unit : text + 1, "i") == 0;
}

bool scheme_is_number(const char *text) {
    const char *rest = skip_real(text);
    if (rest && *rest == '@') {
        rest = skip_real(rest + 1);
    }
    return is_imaginary(text) || (rest && (!*rest || is_imaginary(rest)));
}

// Whether it is visible, and reads back as itself however a file is decoded. Marks and the parts of
// Hangul syllables would be joined to their neighbours.
static bool is_plain(int32_t character) {
    utf8proc_category_t category = utf8proc_category(character);
    bool is_visible = category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_SO;
    bool joins = (category >= UTF8PROC_CATEGORY_MN && category <= UTF8PROC_CATEGORY_ME) ||
                 (character >= 0x1100 && character <= 0x11ff);
    bool is_curly_quote = character >= 0x2018 && character <= 0x201f;
    return character == ' ' ||
           (is_visible && !joins && !is_curly_quote && character != SOURCE_BAD_CHARACTER);
}

// Moves past one character.
static int32_t next_character(const char **at) {
    int32_t character = 0;
    ptrdiff_t size = utf8proc_iterate((const utf8proc_uint8_t *)*at, -1, &character);
    *at += size > 0 ? size : 1;
    return size > 0 ? character : SOURCE_BAD_CHARACTER;
}

static bool needs_bars(const char *symbol) {
    for (const char *at = symbol; *at;) {
        if (is_one_of(*at, " ()[]{}\"';`,|\\") || !is_plain(next_character(&at))) {
            return true;
        }
    }
    return !*symbol || *symbol == '#' || strcmp(symbol, ".") == 0 || scheme_is_number(symbol);
}

static const char *between_bars(Arena *arena, const char *symbol) {
    Text text = {.arena = arena};
    for (const char *at = symbol; *at;) {
        const char *start = at;
        int32_t character = next_character(&at);
        if (is_plain(character) && !is_one_of(*start, "|\\")) {
            text_add_bytes(&text, start, (size_t)(at - start));
        } else {
            text_format(&text, "\\x%X;", (unsigned)character);
        }
    }
    return format_string(arena, "|%s|", text_string(&text));
}

const char *scheme_symbol_text(Arena *arena, const char *symbol) {
    return needs_bars(symbol) ? between_bars(arena, symbol) : symbol;
}

const char *scheme_string_atom(Arena *arena, const char *string) {
    return atom_encode(arena, CONSTANT_STRING, (Bytes){(const uint8_t *)string, strlen(string)});
}

static const char *between_quotes(Arena *arena, const char *string) {
    static const char escaped[] = "\"\\\a\b\t\n\r", letters[] = "\"\\abtnr";
    Text text = {.arena = arena};
    for (const char *at = string; *at;) {
        const char *start = at;
        int32_t character = next_character(&at);
        if (is_one_of(*start, escaped)) {
            text_format(&text, "\\%c", letters[strchr(escaped, *start) - escaped]);
        } else if (character < ' ' || (character >= 0x7f && character <= 0x9f) ||
                   character == 0x2028) {
            text_format(&text, "\\x%X;", (unsigned)character);
        } else {
            text_add_bytes(&text, start, (size_t)(at - start));
        }
    }
    return format_string(arena, "\"%s\"", text_string(&text));
}

static const char *constant_text(const char *atom) {
    return strcmp(atom, SCHEME_TRUE) == 0    ? "#t"
           : strcmp(atom, SCHEME_FALSE) == 0 ? "#f"
           : strcmp(atom, SCHEME_VOID) == 0  ? "#<void>"
                                             : NULL;
}

const char *scheme_atom_display(Arena *arena, const char *atom) {
    if (is_one_of(*atom, "\"#")) {
        Bytes contents = atom_decode(arena, atom);
        return arena_string(arena, (const char *)contents.items, contents.length);
    }
    return constant_text(atom) ? constant_text(atom) : atom_symbol(arena, atom);
}

const char *scheme_atom_text(Arena *arena, const char *atom) {
    const char *text = scheme_atom_display(arena, atom);
    return *atom == '"'                          ? between_quotes(arena, text)
           : *atom == '#' || constant_text(atom) ? text
                                                 : scheme_symbol_text(arena, text);
}
