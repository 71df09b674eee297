// The words, numbers and strings of the text syntax.
#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

#include "frontend/uplc/read/input.h"

enum { LAST_CHARACTER = 0x10FFFF, DELETE = 0x7F, QUOTED_BYTES = 40 };

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"

static const char *here(const UplcInput *input) {
    return input->source->text + input->at;
}

static bool skip(UplcInput *input, const char *text) {
    bool found = has_prefix(here(input), text);
    input->at += found ? strlen(text) : 0;
    return found;
}

// {- Comments {- nest -} -}.
static void skip_block_comment(UplcInput *input) {
    size_t start = input->at - 2;
    for (size_t open = 1; open > 0;) {
        if (skip(input, "{-")) {
            open++;
        } else if (skip(input, "-}")) {
            open--;
        } else if (*here(input)) {
            input->at++;
        } else {
            input->at = start + 2;
            uplc_fail(input, start, NULL, "this comment is never closed");
        }
    }
}

char uplc_peek(UplcInput *input) {
    for (;;) {
        input->at += strspn(here(input), " \t\n\r\f\v");
        if (skip(input, "--")) {
            input->at += strcspn(here(input), "\n\r");
        } else if (skip(input, "{-")) {
            skip_block_comment(input);
        } else if (!skip(input, "\u00A0")) {
            return *here(input);
        }
    }
}

bool uplc_accept(UplcInput *input, char wanted) {
    bool found = uplc_peek(input) == wanted;
    input->at += found;
    return found;
}

void uplc_unexpected(UplcInput *input, const char *wanted) {
    if (!uplc_peek(input)) {
        while (input->at > 0 && isspace(input->bytes.items[input->at - 1])) {
            input->at--;
        }
        uplc_fail(input, input->at, NULL, "expected %s, but the text ends", wanted);
    }
    size_t start = input->at, size = strspn(here(input), LETTERS DIGITS);
    if (size == 0) {
        source_character(input->source, start, &size);
    }
    const char *found = diagnostic_shorten(input->reader->scratch, here(input), size, QUOTED_BYTES);
    input->at += size;
    uplc_fail(input, start, NULL, "expected %s, found '%s'", wanted,
              iscntrl((unsigned char)*found) ? "\uFFFD" : found);
}

void uplc_expect(UplcInput *input, char wanted) {
    if (!uplc_accept(input, wanted)) {
        uplc_unexpected(input, format_string(input->reader->scratch, "'%c'", wanted));
    }
}

const char *uplc_word(UplcInput *input) {
    uplc_peek(input);
    const char *start = here(input);
    size_t length = strspn(start, LETTERS) ? strspn(start, LETTERS DIGITS "'") : 0;
    input->at += length;
    return arena_string(input->reader->scratch, start, length);
}

Integer uplc_integer(UplcInput *input) {
    bool is_negative = uplc_accept(input, '-');
    if (!is_negative) {
        uplc_accept(input, '+');
    }
    if (!isdigit((unsigned char)uplc_peek(input))) {
        uplc_unexpected(input, "an integer");
    }
    size_t start = input->at, length = strspn(here(input), DIGITS);
    Text digits = {.arena = input->reader->scratch};
    text_add(&digits, is_negative ? "-" : "");
    text_add_bytes(&digits, here(input), length);
    input->at += length;
    Integer integer;
    if (!integer_parse(input->reader->arena, digits.bytes, digits.length, &integer)) {
        uplc_fail(input, start, NULL, "the integer is too large");
    }
    return integer;
}

uint64_t uplc_natural(UplcInput *input, const char *noun) {
    if (!isdigit((unsigned char)uplc_peek(input))) {
        uplc_unexpected(input, noun);
    }
    size_t start = input->at;
    Integer integer = uplc_integer(input);
    if (integer_bits(integer) > 64) {
        uplc_fail(input, start, NULL, "%s needs more than 64 bits", noun);
    }
    IntegerView view;
    return mpz_get_ui(integer_view(integer, &view));
}

// Its value in any base up to 16, or 16 if it is no digit.
static int digit_value(char digit) {
    return isdigit((unsigned char)digit)    ? digit - '0'
           : isxdigit((unsigned char)digit) ? tolower(digit) - 'a' + 10
                                            : 16;
}

Bytes uplc_hex(UplcInput *input, const char *prefix) {
    uplc_peek(input);
    size_t start = input->at;
    if (!skip(input, prefix)) {
        uplc_unexpected(input,
                        format_string(input->reader->scratch, "'%s' and hex digits", prefix));
    }
    const char *digits = here(input);
    size_t count = strspn(digits, DIGITS "abcdefABCDEF");
    input->at += count;
    if (count % 2) {
        uplc_fail(input, start, *here(input) ? NULL : "the text may be cut off",
                  "there is an odd number of hex digits");
    }
    uint8_t *items = NEW_ARRAY(input->reader->scratch, uint8_t, count / 2);
    for (size_t i = 0; i < count / 2; i++) {
        items[i] = (uint8_t)(digit_value(digits[2 * i]) << 4 | digit_value(digits[2 * i + 1]));
    }
    return (Bytes){items, count / 2};
}

// -1 if there is no digit, or if the number is too large for a character.
static int32_t take_code(UplcInput *input, int base) {
    int32_t code = digit_value(*here(input)) < base ? 0 : -1;
    for (; code >= 0 && digit_value(*here(input)) < base; input->at++) {
        code = code * base + digit_value(*here(input));
        code = code > LAST_CHARACTER ? -1 : code;
    }
    return code;
}

// Haskell's escapes, after the backslash. Gives -1 if there is none.
static int32_t take_escape(UplcInput *input) {
    static const char letters[] = "abfnrtv\\\"'", meanings[] = "\a\b\f\n\r\t\v\\\"'";
    // ORDERED: by code, which also puts SOH before its prefix SO.
    static const char *const names[] = {
        "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS",  "HT",  "LF",
        "VT",  "FF",  "CR",  "SO",  "SI",  "DLE", "DC1", "DC2", "DC3", "DC4", "NAK",
        "SYN", "ETB", "CAN", "EM",  "SUB", "ESC", "FS",  "GS",  "RS",  "US",  "SP"};
    const char *next = here(input), *letter = *next ? strchr(letters, *next) : NULL;
    if (letter) {
        input->at++;
        return meanings[letter - letters];
    }
    if (next[0] == '^' && next[1] >= '@' && next[1] <= '_') {
        input->at += 2;
        return next[1] - '@';
    }
    for (size_t code = 0; code < LENGTH(names); code++) {
        if (skip(input, names[code])) {
            return (int32_t)code;
        }
    }
    return skip(input, "DEL")                     ? DELETE
           : skip(input, "x") || skip(input, "X") ? take_code(input, 16)
           : skip(input, "o") || skip(input, "O") ? take_code(input, 8)
                                                  : take_code(input, 10);
}

static int32_t take_character(UplcInput *input) {
    size_t start = input->at, size = 0;
    if (skip(input, "\\")) {
        int32_t code = take_escape(input);
        if (code < 0) {
            uplc_fail(input, start, "escapes are those of Haskell, such as \\n, \\955 and \\x3bb",
                      "this is not an escape");
        }
        return utf8proc_codepoint_valid(code) ? code : SOURCE_BAD_CHARACTER;
    }
    uint32_t character = source_character(input->source, start, &size);
    input->at += size;
    // Decoding another encoding normalizes the text, and a string's bytes matter.
    const Source *source = input->source;
    if (character > DELETE && source->text + source->length != source->bytes + source->byte_count) {
        uplc_fail(input, start, "save the file as UTF-8, or write an escape",
                  "this character needs a file in UTF-8");
    }
    return (int32_t)character;
}

Bytes uplc_string(UplcInput *input) {
    if (!uplc_accept(input, '"')) {
        uplc_unexpected(input, "a string");
    }
    size_t start = input->at - 1;
    Text contents = {.arena = input->reader->scratch};
    while (!skip(input, "\"")) {
        if (!*here(input)) {
            input->at = start + 1;
            uplc_fail(input, start, NULL, "this string is never closed");
        }
        if (!skip(input, "\\&")) {
            uint8_t encoded[4];
            size_t size = (size_t)utf8proc_encode_char(take_character(input), encoded);
            text_add_bytes(&contents, (const char *)encoded, size);
        }
    }
    return (Bytes){(const uint8_t *)text_string(&contents), contents.length};
}
