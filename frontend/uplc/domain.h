// What scripts are compared on.
#pragma once

#include "semantics/domain.h"

extern const Domain UPLC_DATA;

// Any value, in which every function takes Data.
extern const Domain UPLC_SCRIPTS;
