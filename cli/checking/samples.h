// Reads --samples: the real inputs from which testing starts.
#pragma once

#include "cli/usage/command.h"
#include "validate/validate.h"

extern const Option SAMPLES_OPTION;

// Sets the options' samples, or prints an error. A file whose extension names no language is read
// in that of `program`, a path. That is NULL if a shard is empty, and then nothing is read.
bool samples_read(const Invocation *invocation, const char *program, ValidateOptions *options);
