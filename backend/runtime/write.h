// Prints values, in the notation of the program's language.
#pragma once

#include <stdio.h>

#include "backend/runtime/machine.h"

// Nesting takes no stack. Fails if memory runs out, and stops early if the stream has an error.
bool write_value(FILE *stream, const Executable *executable, Word value);

// Only the start of it, for a message.
void write_preview(FILE *stream, const Executable *executable, Word value);
