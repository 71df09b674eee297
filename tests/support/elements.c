#include "tests/support/elements.h"

#include "tests/support/parse.h"
#include "tests/support/suite.h"

const Element *parse_element(Arena *arena, const char *text) {
    Diagnostic error = {0};
    const Element *element = element_read(arena, test_source(arena, text), &error);
    if (!element) {
        fail_msg("%s: %s", text, error.message);
    }
    return element;
}
