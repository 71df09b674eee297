// From a closed term to functions that are ready for code generation.
#pragma once

#include "backend/lower/ir.h"

Unit *lower_program(Arena *arena, const Term *term, const Language *language, Io io);
