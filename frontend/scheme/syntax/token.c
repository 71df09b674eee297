#include "frontend/scheme/syntax/token.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <utf8proc.h>

#include "frontend/scheme/value.h"

#define DELIMITERS " \t\n()[]{}\";'`,"
#define DIGITS "0123456789"
#define CONTROL_LETTERS "abtnr"

static const char *here(const DatumScanner *scanner) {
    return scanner->source->text + scanner->offset;
}

static Span span_from(const DatumScanner *scanner, size_t start) {
    return (Span){scanner->source, (uint32_t)start, (uint32_t)(scanner->offset - start)};
}

static Span token_span(const DatumScanner *scanner) {
    return span_from(scanner, scanner->next.span.start);
}

static _Noreturn void fail_at(DatumScanner *scanner, size_t start, uint32_t length,
                              const char *message) {
    reader_fail(scanner->reader, (Span){scanner->source, (uint32_t)start, length}, NULL, "%s",
                message);
}

static bool accept(DatumScanner *scanner, const char *prefix) {
    size_t length = 0;
    while (prefix[length] && here(scanner)[length] == prefix[length]) {
        length++;
    }
    scanner->offset += prefix[length] ? 0 : length;
    return !prefix[length];
}

static void skip_to(DatumScanner *scanner, const char *stops) {
    scanner->offset += strcspn(here(scanner), stops);
}

static void skip_block_comment(DatumScanner *scanner) {
    size_t start = scanner->offset - 2;
    for (size_t depth = 1; depth > 0;) {
        if (!*here(scanner)) {
            fail_at(scanner, start, 2, "this comment is never closed by '|#'");
        }
        if (accept(scanner, "#|")) {
            depth++;
        } else if (accept(scanner, "|#")) {
            depth--;
        } else {
            scanner->offset++;
        }
    }
}

// A script's first line. Guile's goes on to a line that starts with !#.
static void skip_script_header(DatumScanner *scanner) {
    const char *end = strstr(here(scanner), "\n!#");
    scanner->offset += end ? (size_t)(end - here(scanner)) + 3 : strcspn(here(scanner), "\n");
}

static bool skip_directive(DatumScanner *scanner) {
    if (accept(scanner, "#!fold-case")) {
        scanner->folds_case = true;
    } else if (accept(scanner, "#!no-fold-case")) {
        scanner->folds_case = false;
    } else if (scanner->offset == 0 && (accept(scanner, "#!/") || accept(scanner, "#! "))) {
        skip_script_header(scanner);
    } else {
        return accept(scanner, "#!r6rs") || accept(scanner, "#!r7rs") ||
               accept(scanner, "#!chezscheme");
    }
    return true;
}

SchemeDialect scheme_dialect(const char *language) {
    if (name_matches(language, "racket racket/base racket/gui scheme scheme/base mzscheme plai")) {
        return DIALECT_RACKET;
    }
    bool is_hosted = name_matches(language, "sicp r5rs r6rs r7rs eopl") ||
                     strcmp(language, "planet neil/sicp") == 0;
    return is_hosted ? DIALECT_HOSTED : DIALECT_UNKNOWN;
}

// The size of the space at the scanner, in any script, or 0.
static size_t space_size(const DatumScanner *scanner) {
    if (*here(scanner) > ' ') {
        return 0;
    }
    size_t size = 0;
    uint32_t character = source_character(scanner->source, scanner->offset, &size);
    utf8proc_category_t category = utf8proc_category((int32_t)character);
    bool is_space = category == UTF8PROC_CATEGORY_ZS || category == UTF8PROC_CATEGORY_ZL ||
                    category == UTF8PROC_CATEGORY_ZP;
    return is_space || (character >= '\t' && character <= '\r') || character == 0x85 ? size : 0;
}

static bool at_delimiter(const DatumScanner *scanner) {
    return strchr(DELIMITERS, *here(scanner)) || space_size(scanner) > 0;
}

static bool is_invisible(uint32_t character) {
    return character < ' ' || (character >= 0x7f && character < 0xa0) || character == 0xad ||
           (character >= 0x200b && character <= 0x200f) || character == 0x2060 ||
           character == 0xfeff;
}

// Skips an invisible character that stands alone, as is common in pasted text.
static bool skip_lone_mark(DatumScanner *scanner) {
    size_t size = 0;
    uint32_t character = source_character(scanner->source, scanner->offset, &size);
    DatumScanner after = {.source = scanner->source, .offset = scanner->offset + size};
    bool is_lone = character >= 0xad && is_invisible(character) && at_delimiter(&after);
    scanner->offset += is_lone ? size : 0;
    return is_lone;
}

static void scan_language(DatumScanner *scanner) {
    size_t start = scanner->offset;
    accept(scanner, "planet ");
    while (!at_delimiter(scanner)) {
        scanner->offset++;
    }
    Span span = span_from(scanner, start);
    const char *name =
        diagnostic_shorten(scanner->arena, scanner->source->text + start, span.length, 60);
    scanner->dialect = scheme_dialect(name);
    scanner->folds_case = strcmp(name, "r5rs") == 0;
    if (scanner->has_begun) {
        reader_fail(scanner->reader, span, NULL, "#lang can stand only at the start of a file");
    }
    if (scanner->dialect == DIALECT_UNKNOWN) {
        reader_fail(scanner->reader, span, NULL, "#lang %s is another language than Scheme", name);
    }
    scanner->has_begun = true;
}

static void skip_blank(DatumScanner *scanner) {
    for (;;) {
        size_t size = space_size(scanner);
        if (size > 0) {
            scanner->offset += size;
        } else if (accept(scanner, ";")) {
            skip_to(scanner, "\n");
        } else if (accept(scanner, "#lang")) {
            while ((size = space_size(scanner)) > 0) {
                scanner->offset += size;
            }
            scan_language(scanner);
        } else if (accept(scanner, "#|")) {
            skip_block_comment(scanner);
        } else if (*here(scanner) == '#' ? skip_directive(scanner) : skip_lone_mark(scanner)) {
            continue;
        } else if (!scanner->has_begun && accept(scanner, "#!")) { // Racket's short #lang
            scan_language(scanner);
        } else {
            return;
        }
    }
}

static void give_leaf(DatumScanner *scanner, Datum leaf) {
    leaf.span = token_span(scanner);
    scanner->next.kind = LEXEME_LEAF;
    scanner->next.leaf = datum_new(scanner->arena, leaf);
}

static void give_foreign(DatumScanner *scanner, const char *what) {
    give_leaf(scanner, (Datum){DATUM_FOREIGN, .what = what});
}

static void add_character(Text *text, int32_t character) {
    utf8proc_uint8_t bytes[4];
    text_add_bytes(text, (const char *)bytes, (size_t)utf8proc_encode_char(character, bytes));
}

// After the backslash: x41; or one character, which stands for itself unless among `letters`.
static void scan_escape(DatumScanner *scanner, Text *text, const char *letters) {
    char *end = NULL;
    const char *at = here(scanner);
    unsigned long code =
        *at == 'x' && isxdigit((unsigned char)at[1]) ? strtoul(at + 1, &end, 16) : 0;
    if (code && code <= 0x10ffff && *end == ';' && utf8proc_codepoint_valid((int32_t)code)) {
        add_character(text, (int32_t)code);
        scanner->offset += (size_t)(end - at) + 1;
    } else if (*at) {
        const char *letter = strchr(letters, *at);
        size_t size = 0;
        source_character(scanner->source, scanner->offset, &size);
        text_add_bytes(text, letter ? &"\a\b\t\n\r"[letter - letters] : at, size);
        scanner->offset += size;
    }
}

// After a backslash in a string. One before the end of a line joins that to the next.
static void scan_string_escape(DatumScanner *scanner, Text *text) {
    const char *at = here(scanner);
    size_t before = strspn(at, " \t"), start = scanner->offset;
    if (at[before] == '\n') {
        scanner->offset += before + 1 + strspn(at + before + 1, " \t");
        return;
    }
    scan_escape(scanner, text, CONTROL_LETTERS);
    if (*at == 'x' ? scanner->offset == start + 1 : !strchr(CONTROL_LETTERS "\"\\|'", *at)) {
        text_add(text, SCHEME_NOT_TEXT);
    }
}

// From an opening " or | to the next one.
static void scan_quoted(DatumScanner *scanner, Text *text) {
    size_t start = scanner->offset++;
    char quote = scanner->source->text[start];
    while (*here(scanner) && *here(scanner) != quote) {
        if (!accept(scanner, "\\")) {
            text_add_char(text, scanner->source->text[scanner->offset++]);
        } else if (quote == '"') {
            scan_string_escape(scanner, text);
        } else {
            scan_escape(scanner, text, CONTROL_LETTERS);
        }
    }
    if (!accept(scanner, (char[]){quote, 0})) {
        fail_at(scanner, start, 1, format_string(scanner->arena, "this %c is never closed", quote));
    }
}

static const char *complaint_about(uint32_t character) {
    if (character == SOURCE_BAD_CHARACTER) {
        return "this byte is not valid text; save the file as UTF-8";
    }
    if (character >= 0x2018 && character <= 0x201f) {
        return "this is a curly quote; Scheme has only ' and \"";
    }
    return is_invisible(character) ? "there is an invisible character here" : NULL;
}

static void scan_word_character(DatumScanner *scanner, Text *word) {
    size_t size = 0;
    uint32_t character = source_character(scanner->source, scanner->offset, &size);
    if (complaint_about(character)) {
        fail_at(scanner, scanner->offset, (uint32_t)size, complaint_about(character));
    }
    scanner->offset += size;
    int32_t folded[4] = {(int32_t)character};
    ptrdiff_t count =
        scanner->folds_case
            ? utf8proc_decompose_char(folded[0], folded, LENGTH(folded), UTF8PROC_CASEFOLD, NULL)
            : 1;
    for (ptrdiff_t i = 0; i < count; i++) {
        add_character(word, folded[i]);
    }
}

// Up to a delimiter. A word with bars or escapes is a symbol, whatever it looks like.
static const char *scan_word(DatumScanner *scanner, bool *escaped) {
    Text word = {.arena = scanner->arena};
    while (!at_delimiter(scanner)) {
        *escaped |= *here(scanner) == '|' || *here(scanner) == '\\';
        if (*here(scanner) == '|') {
            scan_quoted(scanner, &word);
        } else if (accept(scanner, "\\")) {
            scan_escape(scanner, &word, "");
        } else {
            scan_word_character(scanner, &word);
        }
    }
    return text_string(&word);
}

static bool is_integer(const char *text, int radix) {
    const char *digits = text + (*text == '+' || *text == '-');
    const char *allowed = radix == 16 ? DIGITS "abcdefABCDEF" : &"9876543210"[10 - radix];
    return *digits && !digits[strspn(digits, allowed)];
}

// A file's size keeps the digits of the other radixes within the limit on integers.
static Integer integer_in_radix(Arena *arena, const char *text, int radix) {
    mpz_t number;
    mpz_init_set_str(number, text, radix);
    Integer value = integer_from_mpz(arena, number);
    mpz_clear(number);
    return value;
}

static void give_number(DatumScanner *scanner, const char *text, int radix) {
    if (!is_integer(text, radix)) {
        give_foreign(scanner, strchr(text, '/') ? "fractions" : "floats");
        return;
    }
    Integer value = {0};
    text += *text == '+';
    if (radix != 10) {
        value = integer_in_radix(scanner->arena, text, radix);
    } else if (!integer_parse(scanner->arena, text, strlen(text), &value)) {
        reader_fail(scanner->reader, token_span(scanner), NULL, "this integer is too large");
    }
    give_leaf(scanner, (Datum){DATUM_INTEGER, .integer = value});
}

// #x1f, #e10, #e#b101
static void give_prefixed_number(DatumScanner *scanner, const char *word) {
    int radix = 10;
    bool exact = true;
    for (; word[0] == '#' && word[1]; word += 2) {
        int letter = tolower((unsigned char)word[1]);
        radix = letter == 'x' ? 16 : letter == 'o' ? 8 : letter == 'b' ? 2 : radix;
        exact &= letter != 'i';
    }
    give_number(scanner, exact ? word : "", radix);
}

static void give_foreign_prefix(DatumScanner *scanner, const char *what) {
    scanner->next.kind = LEXEME_FOREIGN_PREFIX;
    scanner->next.name = what;
}

static void give_hash_word(DatumScanner *scanner, const char *word) {
    const char *after_digits = word + 1 + strspn(word + 1, DIGITS);
    if (!strcasecmp(word, "#t") || !strcasecmp(word, "#true")) {
        give_leaf(scanner, (Datum){DATUM_BOOLEAN, .boolean = true});
    } else if (!strcasecmp(word, "#f") || !strcasecmp(word, "#false")) {
        give_leaf(scanner, (Datum){DATUM_BOOLEAN, .boolean = false});
    } else if (strcmp(word, "#reader") == 0) {
        reader_fail(scanner->reader, token_span(scanner), NULL,
                    "#reader starts another language than Scheme");
    } else if (*after_digits == '%') {
        give_leaf(scanner, (Datum){DATUM_PRIMITIVE, .name = after_digits + 1});
    } else if (word[1] && strchr("xXoObBdDeEiI", word[1])) {
        give_prefixed_number(scanner, word);
    } else if (*after_digits == '=' && !after_digits[1]) {
        give_foreign_prefix(scanner, "datum labels");
    } else if (word[1] && strchr(":!&" DIGITS, word[1]) && *after_digits) {
        give_foreign(scanner, word[1] == ':' ? "keyword arguments" : "special objects");
    } else if (*here(scanner) == '(' || *here(scanner) == '[') {
        give_foreign_prefix(scanner, strstr(word, "hash") ? "hash tables" : "vectors");
    } else if (*here(scanner) == '"') {
        give_foreign_prefix(scanner, "strings");
    } else {
        reader_fail(scanner->reader, token_span(scanner), NULL, "this is not Scheme syntax");
    }
}

// Chez's #{name unique-part} and Guile's #{any text}#
static void scan_braced_symbol(DatumScanner *scanner) {
    const char *name = here(scanner);
    skip_to(scanner, "}");
    name = arena_string(scanner->arena, name, (size_t)(here(scanner) - name));
    if (!accept(scanner, "}#") && !accept(scanner, "}")) {
        fail_at(scanner, scanner->next.span.start, 2, "this #{ is never closed");
    }
    give_leaf(scanner, (Datum){DATUM_SYMBOL, .name = name});
}

static void scan_word_token(DatumScanner *scanner) {
    bool escaped = false;
    bool hashed = *here(scanner) == '#';
    const char *word = scan_word(scanner, &escaped);
    if (hashed) {
        give_hash_word(scanner, word);
    } else if (!escaped && strcmp(word, ".") == 0) {
        scanner->next.kind = LEXEME_DOT;
    } else if (!escaped && scheme_is_number(word)) {
        give_number(scanner, word, 10);
    } else {
        give_leaf(scanner, (Datum){DATUM_SYMBOL, .name = word});
    }
}

static bool scan_punctuation(DatumScanner *scanner) {
    static const struct {
        const char *text;
        Lexeme lexeme;
    } marks[] = {
        {"(", {LEXEME_OPEN, .closer = ')'}},
        {")", {LEXEME_CLOSE, .closer = ')'}},
        {"[", {LEXEME_OPEN, .closer = ']'}},
        {"]", {LEXEME_CLOSE, .closer = ']'}},
        {"{", {LEXEME_OPEN, .closer = '}'}},
        {"}", {LEXEME_CLOSE, .closer = '}'}},
        {"'", {LEXEME_ABBREVIATION, .name = "quote"}},
        {"`", {LEXEME_ABBREVIATION, .name = "quasiquote"}},
        {",@", {LEXEME_ABBREVIATION, .name = "unquote-splicing"}},
        {",", {LEXEME_ABBREVIATION, .name = "unquote"}},
        {"#;", {.kind = LEXEME_DATUM_COMMENT}},
        {"#'", {LEXEME_FOREIGN_PREFIX, .name = "macros"}},
        {"#`", {LEXEME_FOREIGN_PREFIX, .name = "macros"}},
        {"#,", {LEXEME_FOREIGN_PREFIX, .name = "macros"}},
    };
    Span span = scanner->next.span;
    for (size_t i = 0; i < LENGTH(marks); i++) {
        if (accept(scanner, marks[i].text)) {
            scanner->next = marks[i].lexeme;
            scanner->next.span = span;
            return true;
        }
    }
    return false;
}

static void scan_token(DatumScanner *scanner) {
    if (*here(scanner) == '"') {
        Text string = {.arena = scanner->arena};
        scan_quoted(scanner, &string);
        give_leaf(scanner, (Datum){DATUM_STRING, .string = text_string(&string)});
    } else if (accept(scanner, "#\\")) {
        scanner->offset += *here(scanner) != '\0';
        skip_to(scanner, DELIMITERS);
        give_foreign(scanner, "characters");
    } else if (accept(scanner, "#{")) {
        scan_braced_symbol(scanner);
    } else if (!scan_punctuation(scanner)) {
        scan_word_token(scanner);
    }
}

void scanner_advance(DatumScanner *scanner) {
    skip_blank(scanner);
    scanner->has_begun = true;
    scanner->next = (Lexeme){.kind = LEXEME_END, .span = span_from(scanner, scanner->offset)};
    if (*here(scanner)) {
        scan_token(scanner);
    }
    scanner->next.span = token_span(scanner);
}

static void skip_heading(Reader *reader, void *data) {
    DatumScanner *scanner = data;
    scanner->reader = reader;
    skip_blank(scanner);
}

SchemeDialect source_dialect(Arena *arena, const Source *source) {
    DatumScanner scanner = {.arena = arena, .source = source};
    reader_run(arena, &(Diagnostic){0}, skip_heading, &scanner);
    return scanner.dialect;
}
