// The error of a function that takes a list, and gets one of the wrong length.
//
// It is the message of a TERM_UNPACK. With too few arguments, that already ends in their number.
// With too many it ends in "more than N", and whoever sees the rest of the list can do better.
#pragma once

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define MISCOUNT_GIVEN ", but was given "
#define MISCOUNT_MORE "more than "

typedef struct {
    bool found;
    int start;    // of the number, or of "more than"
    size_t count; // of the arguments before the rest of the list
} Miscount;

// Inline, so that compiled programs need not link terms.
static inline Miscount miscount_of(const char *message) {
    const char *at = strstr(message, MISCOUNT_GIVEN);
    if (!at) {
        return (Miscount){0};
    }
    at += strlen(MISCOUNT_GIVEN);
    return (Miscount){true, (int)(at - message), strtoul(at + strcspn(at, "0123456789"), NULL, 10)};
}
