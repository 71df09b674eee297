// Terms as .lam text that reads back as an equal term (term_equal).
//
// Source names are kept, and changed only to avoid capture or when they are not valid names. The
// output's size is linear in the term's. TERM_UNDEFINED has no syntax, and prints as `wrong` with
// a comment.
#pragma once

#include "core/term.h"

// Zeroed options give indented lines of at most 100 columns, where the term allows.
typedef struct {
    bool one_line;
    // To mark one subterm: the child indices (term_child) that lead to it from the root, and the
    // strings to put around it. Nothing is marked if mark_open is NULL.
    const size_t *mark_path;
    size_t mark_depth;
    const char *mark_open, *mark_close;
} PrintOptions;

// Without a final newline.
void term_print(Text *text, const Term *term, PrintOptions options);

// On one line.
const char *term_string(Arena *arena, const Term *term);
