// Breaks text into indented lines, in linear time (after Oppen, "Prettyprinting").
//
// Write the text as one line to `flat`, with groups around its parts and breaks for the spaces at
// which it may be split. Indentation stops growing at a limit, so that the result stays linear in
// size however deep the groups go. Start as `Layout layout = {.flat.arena = arena}`.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "support/text.h"
#include "support/vector.h"

typedef enum {
    BREAK_WITH_GROUP, // a new line unless its whole group fits on this one
    BREAK_IF_NEEDED,  // a new line unless the text up to the group's next break fits
    BREAK_ALWAYS,
} BreakKind;

typedef struct {
    Text flat;
    bool one_line; // no break is taken
    VECTOR(struct LayoutMark) marks;
    size_t forced; // how many BREAK_ALWAYS there have been
} Layout;

// The group's breaks are indented by `indent` more than the line on which it starts.
void layout_open(Layout *layout, unsigned indent);
void layout_close(Layout *layout);
void layout_break(Layout *layout, BreakKind kind); // only inside a group

void layout_render(Layout *layout, Text *text);
