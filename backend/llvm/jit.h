// Links an object file into this process with ORC, and runs it.
#pragma once

#include "backend/module.h"

// Runs under a guard.
NativeRun jit_run(Arena *arena, NativeCode object, NativeOptions options);
