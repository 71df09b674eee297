// The optimizer that `fuzz` and `reduce` examine, as the command line describes it.
#pragma once

#include "cli/checking/comparing.h"
#include "cli/checking/pass.h"
#include "fuzz/campaign/examine.h"

#define SUBJECT_OPTIONS &WRONG_OPTION, &WHERE_DEFINED_OPTION, &TABLES_OPTION, &TIMEOUT_OPTION

// From now on Ctrl-C stops the subject's work, and not elam. Prints its errors.
bool subject_from_options(const Invocation *invocation, const Language *language, Subject *subject);
