// Reads lines from a terminal or a pipe, and groups them into the REPL's inputs.
//
// An input goes on while it is unfinished. A definition can look finished and yet go on, so its
// next line is examined too, except at a terminal after a single line that is right as it stands.
#pragma once

#include "cli/repl/actions.h"
#include "cli/repl/editor.h"

typedef struct {
    bool is_terminal;
    Editor *editor; // or NULL
    Text line;
    bool holds_line; // it was examined, and belongs to the next input
    bool ended;
} Lines;

Lines lines_open(Arena *arena);
void lines_close(Lines *lines);

// Adds the next input to an empty text. Returns false if there is none.
bool lines_gather(Lines *lines, const Repl *repl, Text *input);
