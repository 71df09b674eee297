// What scripts are compared on.
#pragma once

#include "semantics/domain.h"

// The ledger cannot supply a constructor with a negative number, but a script can make one.
extern const Domain UPLC_DATA, UPLC_ANY_DATA;

// Any value, in which every function takes Data.
extern const Domain UPLC_SCRIPTS;

// Any value, in which a function may take any. It also has some tuples that are no values, such as
// a list whose items are not of its type.
extern const Domain UPLC_VALUES;

// Whether each input in a witness is a value that could really be given to a script.
bool uplc_admits(const Element *witness);
