// Keeps any bytes, such as a file's name, mere text within another format. What is not UTF-8, or
// cannot be written in the format, becomes U+FFFD.
#pragma once

#include "support/text.h"

typedef enum {
    ESCAPE_JSON,          // within a string's quotes
    ESCAPE_XML_TEXT,      // between tags
    ESCAPE_XML_ATTRIBUTE, // within double quotes
    ESCAPE_GITHUB_MESSAGE,
    ESCAPE_GITHUB_PROPERTY,
    ESCAPE_LINE, // on one line of a terminal or a log
    ESCAPE_KINDS,
} Escape;

void escape_print(Text *text, Escape escape, const char *bytes);
const char *escape_string(Arena *arena, Escape escape, const char *bytes);
