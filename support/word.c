#include "support/word.h"

#include <stdbool.h>
#include <utf8proc.h>

enum { SMALL_LAMBDA = 0x3BB, CAPITAL_LAMBDA = 0x39B, SUBSCRIPT_ZERO = 0x2080 };

static bool starts_name(int32_t character) {
    utf8proc_category_t category = utf8proc_category(character);
    bool is_letter = category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO;
    return character == '_' ||
           (is_letter && character != SMALL_LAMBDA && character != CAPITAL_LAMBDA);
}

// Many scripts write vowels as marks, and subscripts count as digits.
static bool continues_name(int32_t character) {
    utf8proc_category_t category = utf8proc_category(character);
    return starts_name(character) || character == '\'' || category == UTF8PROC_CATEGORY_MN ||
           category == UTF8PROC_CATEGORY_MC || category == UTF8PROC_CATEGORY_ND ||
           (character >= SUBSCRIPT_ZERO && character <= SUBSCRIPT_ZERO + 9);
}

size_t word_length(const char *text) {
    for (size_t length = 0;;) {
        int32_t character = 0;
        ptrdiff_t size = utf8proc_iterate((const uint8_t *)text + length, -1, &character);
        if (size <= 0 || !(length == 0 ? starts_name(character) : continues_name(character))) {
            return length;
        }
        length += (size_t)size;
    }
}
