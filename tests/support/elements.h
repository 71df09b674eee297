// Elements from strings. An error fails the test.
#pragma once

#include "semantics/element_text.h"

const Element *parse_element(Arena *arena, const char *text);
