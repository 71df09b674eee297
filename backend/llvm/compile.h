// The back end's pipeline: lower, emit, optimize, generate.
#pragma once

#include "backend/backend.h"

// Runs under a guard. Several threads may call it at once.
NativeCode compile_term(Arena *arena, const Term *term, Language language, CodeFormat format);
