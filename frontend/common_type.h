// The type at which two programs are compared: one that the user wrote, or else their own.
#pragma once

#include "frontend/read.h"

// A closed type, or NULL. `name` stands for the text in the error.
const Type *read_type_text(Arena *arena, const char *name, const char *text, Diagnostic *error);

// Sets `type` to NULL unless both programs are typed, and fails if their types differ.
bool programs_common_type(Arena *arena, Program left, Program right, const Type **type,
                          Diagnostic *error);
