// Turns a lowered program into an LLVM module.
#pragma once

#include <llvm-c/Core.h>

#include "backend/lower/ir.h"

// The module defines this Executable (backend/runtime/machine.h), and a `main` that runs it.
#define EXECUTABLE_SYMBOL "elam_executable"

// The module must be empty, and know its target.
void emit_program(Unit *unit, LLVMModuleRef module, LLVMBuilderRef builder);
