// Errors for what other languages write, and for what word processors put in.
#pragma once

#include "frontend/lam/reader.h"

// Fails if the text at `place` is another language's symbol that starts like one of ours.
void near_miss_refuse_symbol(Reader *reader, Span place);

// For a character that starts no token.
_Noreturn void near_miss_refuse_character(Reader *reader, Span place);

// Help for a name that is not defined, or NULL.
const char *near_miss_explain_name(const char *name, Span place);

// Help for any error at that place, if it lies in another language's `match` or `case`; or NULL.
const char *near_miss_explain_match(Span place);

// Help for an operator whose operands were of the wrong kinds, or NULL.
const char *near_miss_explain_operation(Span place);
