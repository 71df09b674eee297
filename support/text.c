#include "support/text.h"

#include <stdio.h>
#include <string.h>

#include "support/guard.h"

// Lengthens the text, and returns the new bytes for the caller to fill.
static char *extend(Text *text, size_t length) {
    if (text->length + length >= text->capacity) {
        size_t capacity = 2 * text->capacity + length + 1;
        char *larger = NEW_ARRAY(text->arena, char, capacity);
        memcpy(larger, text_string(text), text->length);
        text->bytes = larger;
        text->capacity = capacity;
    }
    text->length += length;
    text->bytes[text->length] = '\0';
    return text->bytes + text->length - length;
}

void text_add_bytes(Text *text, const char *bytes, size_t length) {
    if (length) {
        memcpy(extend(text, length), bytes, length);
    }
}

void text_add(Text *text, const char *string) {
    text_add_bytes(text, string, strlen(string));
}

void text_add_char(Text *text, char byte) {
    *extend(text, 1) = byte;
}

void text_repeat(Text *text, char byte, size_t count) {
    memset(extend(text, count), byte, count);
}

void text_format_list(Text *text, const char *format, va_list arguments) {
    va_list copy;
    va_copy(copy, arguments);
    int length = vsnprintf(NULL, 0, format, copy);
    va_end(copy);
    if (length < 0) {
        guard_abort(GUARD_OUT_OF_MEMORY);
    }
    vsnprintf(extend(text, (size_t)length), (size_t)length + 1, format, arguments);
}

void text_format(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_format_list(text, format, arguments);
    va_end(arguments);
}

const char *text_string(const Text *text) {
    return text->bytes ? text->bytes : "";
}

const char *format_string(Arena *arena, const char *format, ...) {
    Text text = {.arena = arena};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&text, format, arguments);
    va_end(arguments);
    return text_string(&text);
}

bool has_prefix(const char *string, const char *prefix) {
    while (*prefix && *string == *prefix) {
        string++, prefix++;
    }
    return !*prefix;
}
