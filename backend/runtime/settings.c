#include "backend/runtime/settings.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "support/memory.h"

#define UNITS "KMG"
#define LARGEST_SIZE ((size_t)1 << 44)

enum { UNIT_BITS = 10, SHARES = 8 };

static bool parse_size(const char *text, size_t *bytes) {
    char *end = NULL;
    size_t number = strtoul(text, &end, 10);
    const char *unit = *end ? strchr(UNITS, toupper((unsigned char)*end)) : NULL;
    unsigned shift = unit ? UNIT_BITS * (unsigned)(unit - &UNITS[0] + 1) : 0;
    *bytes = number << shift;
    return isdigit((unsigned char)*text) && !end[unit != NULL] && number > 0 &&
           number <= LARGEST_SIZE >> shift;
}

static bool read_size(const char *name, size_t otherwise, size_t *bytes, FILE *errors) {
    const char *text = getenv(name);
    if (*bytes) {
        return true;
    }
    if (!text || !*text) {
        *bytes = otherwise;
        return true;
    }
    if (!parse_size(text, bytes)) {
        fprintf(errors, "error: %s must be a size such as 4096, 64K, 512M or 2G, not '%s'\n", name,
                text);
        return false;
    }
    return true;
}

// The defaults shrink to leave room for each other where memory or address space is short.
static size_t affordable(size_t bytes) {
    return memory_share(bytes, SHARES);
}

bool settings_read(RunLimits *limits, FILE *errors) {
    return read_size("ELAM_STACK", affordable(DEFAULT_STACK_BYTES), &limits->stack_bytes, errors) &&
           read_size("ELAM_HEAP", affordable(DEFAULT_HEAP_BYTES), &limits->heap_bytes, errors) &&
           read_size("ELAM_NURSERY", 0, &limits->nursery_bytes, errors);
}

void write_size(FILE *stream, size_t bytes) {
    size_t unit = 0;
    for (; unit < strlen(UNITS) && bytes % (1 << UNIT_BITS) == 0; unit++) {
        bytes >>= UNIT_BITS;
    }
    fprintf(stream, "%zu", bytes);
    if (unit > 0) {
        fputc(UNITS[unit - 1], stream);
    }
}
