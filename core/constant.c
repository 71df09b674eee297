#include "core/constant.h"

#include <string.h>

#include "support/guard.h"

static const char HEX[] = "0123456789abcdef";

bool constant_has_kind(Constant constant, ConstantKind kind) {
    switch (kind) {
    case CONSTANT_INTEGER:
        return !constant.atom;
    case CONSTANT_ATOM:
        return constant.atom;
    case CONSTANT_BYTES:
        return constant.atom && constant.atom[0] == '#';
    case CONSTANT_STRING:
        return constant.atom && constant.atom[0] == '"';
    }
    UNREACHABLE();
}

const char *constant_kind_text(ConstantKind kind) {
    static const char *const texts[] = {[CONSTANT_INTEGER] = "an integer",
                                        [CONSTANT_ATOM] = "an atom",
                                        [CONSTANT_BYTES] = "a byte string",
                                        [CONSTANT_STRING] = "a string"};
    return texts[kind];
}

// Without utf8proc, which compiled programs do not link.
bool bytes_are_utf8(Bytes bytes) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    for (size_t at = 0; at < bytes.length;) {
        uint8_t first = bytes.items[at++];
        size_t more = (size_t)(first >= 0xC0) + (first >= 0xE0) + (first >= 0xF0);
        if ((first & 0xC0) == 0x80 || more > bytes.length - at) {
            return false;
        }
        uint32_t character = first & 0x7F >> more;
        for (size_t end = at + more; at < end; at++) {
            if ((bytes.items[at] & 0xC0) != 0x80) {
                return false;
            }
            character = character << 6 | (bytes.items[at] & 0x3F);
        }
        if (character < least[more] || character > 0x10FFFF || (character & ~0x7FFU) == 0xD800) {
            return false;
        }
    }
    return true;
}

static bool stands_for_itself(uint8_t byte) {
    return byte >= ' ' && byte <= '~' && byte != '"' && byte != '\\';
}

static int read_digit(char digit) {
    return digit <= '9' ? digit - '0' : digit - 'a' + 10;
}

static uint8_t read_byte(const char *digits) {
    return (uint8_t)(read_digit(digits[0]) << 4 | read_digit(digits[1]));
}

const char *atom_encode(Arena *arena, ConstantKind kind, Bytes contents) {
    assert(kind == CONSTANT_BYTES || kind == CONSTANT_STRING);
    bool is_string = kind == CONSTANT_STRING;
    Text name = {.arena = arena};
    text_add_char(&name, is_string ? '"' : '#');
    for (size_t i = 0; i < contents.length; i++) {
        uint8_t byte = contents.items[i];
        if (is_string && stands_for_itself(byte)) {
            text_add_char(&name, (char)byte);
        } else {
            const char escape[] = {'\\', HEX[byte >> 4], HEX[byte & 0xF]};
            text_add_bytes(&name, escape + !is_string, sizeof escape - !is_string);
        }
    }
    text_add(&name, is_string ? "\"" : "");
    return text_string(&name);
}

Bytes atom_decode(Arena *arena, const char *atom) {
    uint8_t *items = NEW_ARRAY(arena, uint8_t, strlen(atom));
    size_t length = 0;
    for (const char *at = atom + 1; *at && *at != '"';) {
        if (atom[0] == '"' && *at != '\\') {
            items[length++] = (uint8_t)*at++;
        } else {
            at += *at == '\\';
            items[length++] = read_byte(at);
            at += 2;
        }
    }
    return (Bytes){items, length};
}

size_t atom_literal_length(const char *text) {
    if (text[0] == '#') {
        size_t digits = strspn(text + 1, HEX);
        return digits % 2 ? 0 : 1 + digits;
    }
    if (text[0] != '"') {
        return 0;
    }
    for (const char *at = text + 1;; at++) {
        if (*at == '\\' && strspn(at + 1, HEX) >= 2 && !stands_for_itself(read_byte(at + 1))) {
            at += 2;
        } else if (!stands_for_itself((uint8_t)*at)) {
            return *at == '"' ? (size_t)(at + 1 - text) : 0;
        }
    }
}
