// A growing string in an arena. Start one as `Text text = {.arena = arena}`.
#pragma once

#include <stdarg.h>
#include <stdbool.h>

#include "support/arena.h"

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

typedef struct {
    Arena *arena;
    char *bytes;
    size_t length, capacity;
} Text;

void text_add(Text *text, const char *string);
void text_add_bytes(Text *text, const char *bytes, size_t length);
void text_add_char(Text *text, char byte);
void text_repeat(Text *text, char byte, size_t count);
void text_format(Text *text, const char *format, ...) PRINTF_LIKE(2);
void text_format_list(Text *text, const char *format, va_list arguments);

// Terminated, and valid until the text next changes.
const char *text_string(const Text *text);

const char *format_string(Arena *arena, const char *format, ...) PRINTF_LIKE(2);

bool has_prefix(const char *string, const char *prefix);
