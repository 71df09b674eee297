// Checks one item of a corpus: a pair of files, or a program and what an optimizer makes of it.
#pragma once

#include "cli/checking/corpus.h"
#include "cli/checking/result.h"

// A result that has only its names.
PairResult trial_start(Arena *arena, const Invocation *invocation, CorpusItem item);

// The result takes in whatever happens to a file or to the pass. Any thread may call this.
void trial_run(Arena *arena, const Invocation *invocation, CorpusItem item, ValidateOptions options,
               PairResult *result);
