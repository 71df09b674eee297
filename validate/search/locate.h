// Finds where in its source a program made its result.
#pragma once

#include "validate/search/run.h"

// Gives a place to each side of the problem's result that returns a value in its context.
void locate_results(Search *search);
