#pragma once

#include <llvm-c/Core.h>

// Turns each `word & 7 == tag` into `(word - tag) & 7 == 0`, which needs no copy of the word and is
// an instruction shorter. LLVM's passes know only the first form, so this runs after them.
void shorten_tag_tests(LLVMModuleRef module, LLVMBuilderRef builder);
