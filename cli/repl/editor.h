// Line editing and history at a terminal. libedit is loaded only here, and only on demand, so that
// no other command pays for it at start-up.
#pragma once

#include "support/text.h"

typedef struct Editor Editor;

typedef enum { LINE_READ, LINE_CANCELLED, LINE_END } LineStatus;

// NULL if libedit cannot be loaded.
Editor *editor_open(Arena *arena);
void editor_close(Editor *editor);

// Adds the line to `line`. Ctrl-C cancels it.
LineStatus editor_read(Editor *editor, const char *prompt, Text *line);
