// The programs under some paths, in an order that is the same on every machine.
#pragma once

#include "cli/usage/command.h"

extern const Option SHARD_OPTION;

typedef VECTOR(const char *) Corpus;

// Operands keep their order. A folder stands for the files below it that have a language's
// extension, sorted by name; hidden ones are passed over. What cannot be read is listed, so that
// reading it reports why. With --shard, only that share is kept. Prints its errors.
bool corpus_gather(const Invocation *invocation, Corpus *corpus);
