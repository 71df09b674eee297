// Where in the source something was written.
#pragma once

#include <stdint.h>

typedef struct Source Source;

typedef struct {
    const Source *source;   // NULL for code that nobody wrote
    uint32_t start, length; // in bytes of the decoded text
} Span;

#define NO_SPAN ((Span){0})
