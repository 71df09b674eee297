#include "support/source.h"

#include <utf8proc.h>

enum {
    END_OF_DOS_FILE = 0x1A,
    NO_BREAK_SPACE = 0xA0,
    FIRST_COMBINING = 0x300,
    BYTE_ORDER_MARK = 0xFEFF,
    DROPPED = -1,
};

enum { SAMPLED_UNITS = 1 << 16, LEAST_PLAUSIBLE = 25 };

typedef struct {
    const uint8_t *at, *end;
    size_t unit; // in bytes
    bool big_endian;
} Input;

static size_t remaining(const Input *input) {
    return (size_t)(input->end - input->at);
}

static uint32_t take_unit(Input *input) {
    if (remaining(input) < input->unit) {
        input->at = input->end;
        return SOURCE_BAD_CHARACTER;
    }
    uint32_t value = 0;
    for (size_t i = 0; i < input->unit; i++) {
        value = value << 8 | input->at[input->big_endian ? i : input->unit - 1 - i];
    }
    input->at += input->unit;
    return value;
}

// In percent. Without a mark, a wide encoding shows in that much of a program is ASCII.
static size_t plausibility(Input input) {
    size_t units = 0, ascii = 0;
    for (; units < SAMPLED_UNITS && remaining(&input) >= input.unit; units++) {
        uint32_t value = take_unit(&input);
        if (units == 0 && value == BYTE_ORDER_MARK) {
            return 100;
        }
        ascii += value > 0 && value < 0x80;
    }
    return units > 0 ? 100 * ascii / units : 0;
}

static Input detect(const uint8_t *bytes, size_t length) {
    Input best = {bytes, bytes + length, 1, false};
    size_t best_score = LEAST_PLAUSIBLE;
    for (size_t unit = 4; unit > 1; unit /= 2) {
        for (int big_endian = 0; big_endian < 2; big_endian++) {
            Input input = {bytes, bytes + length, unit, big_endian};
            size_t score = plausibility(input);
            if (score > best_score) {
                best = input;
                best_score = score;
            }
        }
    }
    return best;
}

static int32_t take_utf8(Input *input) {
    int32_t character = 0;
    ptrdiff_t size = utf8proc_iterate(input->at, (ptrdiff_t)remaining(input), &character);
    if (size > 0) {
        input->at += size;
        return character;
    }
    // The no-break space is the one high byte on which the legacy code pages agree.
    return *input->at++ == NO_BREAK_SPACE ? ' ' : SOURCE_BAD_CHARACTER;
}

static int32_t take_wide(Input *input) {
    uint32_t first = take_unit(input);
    Input after = *input;
    uint32_t second = take_unit(&after);
    if ((first & ~0x3FFU) == 0xD800 && (second & ~0x3FFU) == 0xDC00) {
        *input = after;
        return (int32_t)(0x10000 + ((first & 0x3FF) << 10) + (second & 0x3FF));
    }
    return utf8proc_codepoint_valid((int32_t)first) ? (int32_t)first : SOURCE_BAD_CHARACTER;
}

static int32_t simplify(int32_t character) {
    switch (character) {
    case '\0':
        return SOURCE_BAD_CHARACTER;
    case '\r':
    case 0x85:   // next line
    case 0x2028: // line separator
    case 0x2029: // paragraph separator
        return '\n';
    case '\v':
    case '\f':
        return ' ';
    case 0xAD:   // soft hyphen
    case 0x200B: // zero-width space
    case 0x2060: // word joiner
    case BYTE_ORDER_MARK:
        return DROPPED;
    default:
        return utf8proc_category(character) == UTF8PROC_CATEGORY_ZS ? ' ' : character;
    }
}

// Joins a letter and its accent, which some systems save apart.
static bool compose(int32_t *base, int32_t next) {
    int32_t pair[] = {*base, next};
    if (next < FIRST_COMBINING || *base == DROPPED ||
        utf8proc_normalize_utf32(pair, 2, UTF8PROC_COMPOSE | UTF8PROC_STABLE) != 1) {
        return false;
    }
    *base = pair[0];
    return true;
}

static void emit(Text *text, int32_t character) {
    if (character != DROPPED) {
        uint8_t bytes[4];
        text_add_bytes(text, (const char *)bytes, (size_t)utf8proc_encode_char(character, bytes));
    }
}

static bool is_plain_ascii(const char *bytes, size_t length) {
    for (size_t i = 0; i < length; i++) {
        if ((bytes[i] < ' ' || bytes[i] > '~') && bytes[i] != '\n' && bytes[i] != '\t') {
            return false;
        }
    }
    return true;
}

void encoding_decode(Text *text, const char *bytes, size_t length, bool normalizes) {
    if (is_plain_ascii(bytes, length)) {
        text_add_bytes(text, bytes, length);
        return;
    }
    Input input = detect((const uint8_t *)bytes, length);
    int32_t previous = DROPPED, pending = DROPPED;
    while (remaining(&input) > 0) {
        int32_t character = input.unit == 1 ? take_utf8(&input) : take_wide(&input);
        bool ends_crlf = previous == '\r' && character == '\n';
        bool is_layout = character == '\0' || character == '\r' ||
                         (character == BYTE_ORDER_MARK && previous == DROPPED);
        previous = character;
        if (!ends_crlf && !(normalizes && compose(&pending, character))) {
            emit(text, pending);
            pending = normalizes || is_layout ? simplify(character) : character;
        }
    }
    emit(text, pending == END_OF_DOS_FILE ? DROPPED : pending);
}
