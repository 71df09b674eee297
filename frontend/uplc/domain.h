// What scripts are compared on.
#pragma once

#include "semantics/domain.h"

// The ledger cannot supply a constructor with a negative number, but a script can make one.
extern const Domain UPLC_DATA, UPLC_ANY_DATA;

// Any value, in which every function takes Data.
extern const Domain UPLC_SCRIPTS;
