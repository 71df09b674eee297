#include "frontend/lam/near_miss.h"
#include "support/word.h"

#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

#define COMMENTS "a comment starts with '#' or '-- ', or stands between '(*' and '*)'"
#define LISTS "a list is () or (head, tail)"

// An error this soon after `match` is taken to be about it.
enum { MATCH_BYTES = 200 };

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
        if (has_prefix(text, symbol)) {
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
    if (place.start >= 2 && has_prefix(place.source->text + place.start - 2, "--")) {
        return "'--' starts a comment only before a space";
    }
    for (size_t i = 0; i < LENGTH(foreign_names); i++) {
        if (strcmp(name, foreign_names[i].name) == 0) {
            return foreign_names[i].help;
        }
    }
    return NULL;
}

// Where the word first stands between the two, or NULL.
static const char *find_word(const char *from, const char *to, const char *word) {
    for (const char *at = from; at < to;) {
        size_t length = word_length(at);
        if (length == strlen(word) && strncmp(at, word, length) == 0) {
            return at;
        }
        at += *at == '#' ? strcspn(at, "\n") : length + (length == 0);
    }
    return NULL;
}

const char *near_miss_explain_match(Span place) {
    static const char *const forms[][2] = {{"match", "with"}, {"case", "of"}};
    const char *text = place.source->text, *end = text + place.start;
    const char *start = text + (place.start > MATCH_BYTES ? place.start - MATCH_BYTES : 0);
    for (size_t i = 0; i < LENGTH(forms); i++) {
        const char *opening = find_word(start, end + 1, forms[i][0]);
        if (opening && find_word(opening, opening + strcspn(opening, "\n"), forms[i][1])) {
            return "there is no 'match' or 'case': test with 'is', and take a tuple apart with "
                   "'let', as in\n"
                   "    if xs is () then 0 else let (x, rest) = xs in x";
        }
    }
    return NULL;
}

const char *near_miss_explain_operation(Span place) {
    const char *start = place.source->text + place.start, *end = start + place.length;
    const char *digits = end;
    while (digits > start && isdigit((unsigned char)digits[-1])) {
        digits--;
    }
    if (digits < end && digits - start > 2 && has_prefix(digits - 2, " -")) {
        return "'f -1' subtracts; to pass a negative number, write 'f (-1)'";
    }
    const char *last = place.length > 2 && has_prefix(end - 2, "()") ? end - 3 : NULL;
    bool is_compared = (last && last[-(last > start && *last == ' ')] == '=') ||
                       // NOLINTNEXTLINE(clang-analyzer-core.NonNullParamChecker): a source has text
                       (has_prefix(start, "()") && start[2 + strspn(start + 2, " !")] == '=');
    return is_compared
               ? "only integers and atoms can be compared; test for the empty tuple with 'x is ()'"
               : NULL;
}
