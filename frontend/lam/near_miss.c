#include "frontend/lam/near_miss.h"

#include <string.h>
#include <utf8proc.h>

#define COMMENTS "a comment starts with '#' or '-- ', or stands between '(*' and '*)'"
#define LISTS "a list is () or (head, tail)"

static const struct {
    const char *text, *meaning, *help;
} foreign_symbols[] = {
    {"//", "does not start a comment: write '#', '-- ' or '(* ... *)'", "to divide, write '/'"},
    {"/*", "does not start a comment: write '#', '-- ' or '(* ... *)'", NULL},
    {"*)", "closes no comment", NULL},
    {"**", "is not an operator", "there is no power operator"},
    {"===", "is not an operator", "write '=='"},
    {"!==", "is not an operator", "write '!='"},
    {"<>", "is not an operator", "write '!='"},
    {"/=", "is not an operator", "write '!='"},
    {"=<", "is not an operator", "write '<='"},
    {":=", "is not an operator", "values never change; bind one with 'let x = a in b'"},
    {"::", "is not an operator", LISTS},
    {"[]", "is not a value", LISTS},
};

void near_miss_refuse_symbol(Reader *reader, Span place) {
    const char *text = place.source->text + place.start;
    for (size_t i = 0; i < LENGTH(foreign_symbols); i++) {
        const char *symbol = foreign_symbols[i].text;
        if (text[0] == symbol[0] && strncmp(text, symbol, strlen(symbol)) == 0) {
            place.length = (uint32_t)strlen(symbol);
            reader_fail(reader, place, foreign_symbols[i].help, "'%s' %s", symbol,
                        foreign_symbols[i].meaning);
        }
    }
}

static const struct {
    const char *characters, *name, *help;
} strays[] = {
    {"‘’‚‛′´", "curly quote", "atoms and names take a straight quote, as in 'ok and x'"},
    {"“”„«»", "curly quote", "there are no strings; an atom is written 'ok"},
    {"\"", "double quote", "there are no strings; an atom is written 'ok"},
    {"`", "backquote", "an atom is written 'ok"},
    {"'", "quote", "an atom is a quote and then a name, as in 'ok"},
    {"‐‑‒–—―", "typographic dash", "write '-' to subtract, or '-- ' to start a comment"},
    {"（），．：＝＋－＊／＼＜＞", "full-width character", "write its ASCII form"},
    {"!¬~", "character", "write 'not x' to negate a condition, and '!=' for \"differs\""},
    {"&∧", "character", "write '&&' for \"and\""},
    {"|∨", "character", "write '||' for \"or\""},
    {"÷", "character", "write '/' to divide"},
    {"·⋅∗", "character", "write '*' to multiply"},
    {"⇒↦⟶", "character", "write '->'"},
    {"^", "character", "there is no power operator"},
    {";", "character", "a program is one expression, as in 'let x = a in b'; " COMMENTS},
    {"{}", "character", "group with parentheses"},
};

void near_miss_refuse_character(Reader *reader, Span place) {
    size_t size = 0;
    uint32_t character = source_character(place.source, place.start, &size);
    place.length = (uint32_t)size;
    if (character == SOURCE_BAD_CHARACTER) {
        reader_fail(reader, place, "save the file as UTF-8; only comments may hold other bytes",
                    "this byte is not text in the file's encoding");
    }
    const char *text = arena_string(reader->scratch, place.source->text + place.start, size);
    for (size_t i = 0; i < LENGTH(strays); i++) {
        if (strstr(strays[i].characters, text)) {
            reader_fail(reader, place, strays[i].help, "unexpected %s %s", strays[i].name, text);
        }
    }
    if (character > ' ' && character <= '~') {
        reader_fail(reader, place, NULL, "unexpected character %s", text);
    }
    utf8proc_category_t category = utf8proc_category((int32_t)character);
    if (category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_CF) {
        reader_fail(reader, place, "delete it", "unexpected invisible character U+%04X", character);
    }
    reader_fail(reader, place, NULL, "unexpected character %s (U+%04X)", text, character);
}

static const struct {
    const char *name, *help;
} foreign_names[] = {
    {"or", "write '||'"}, {"mod", "write '%'"}, {"div", "write '/'"},
    {"nil", LISTS},       {"cons", LISTS},
};

const char *near_miss_explain_name(const char *name, Span place) {
    if (place.start >= 2 && strncmp(place.source->text + place.start - 2, "--", 2) == 0) {
        return "'--' starts a comment only before a space";
    }
    for (size_t i = 0; i < LENGTH(foreign_names); i++) {
        if (strcmp(name, foreign_names[i].name) == 0) {
            return foreign_names[i].help;
        }
    }
    return NULL;
}
