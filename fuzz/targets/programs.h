// Targets whose inputs are closed .lam programs, which are mutated as terms and reduced when they
// fail. A first line "# choices N" seeds whatever else the target draws.
#pragma once

#include "fuzz/targets/target.h"

// Each such target defines this. It gives NULL, or a complaint whose first line names its kind.
const char *check_program(Arena *arena, const Term *program, Random *choices);
