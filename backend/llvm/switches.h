// Turns a large tree of comparisons of one integer with constants into a jump table. A search takes
// a branch at each level, and the processor cannot remember so many.
#pragma once

#include <llvm-c/Core.h>

void tabulate_searches(LLVMModuleRef module, LLVMBuilderRef builder);
