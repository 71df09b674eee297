// Compares scripts (core/io.h) by the text that they print, however that is cut into pieces.
#pragma once

#include "validate/validate.h"

// At least one must be a script. Any other program prints nothing.
Comparison validate_scripts(Arena *arena, Program left, Program right, ValidateOptions options);
