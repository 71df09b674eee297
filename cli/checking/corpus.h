// What `validate` is to check: the programs under some paths, or pairs of them, in an order that is
// the same on every machine.
#pragma once

#include "cli/usage/command.h"

extern const Option SHARD_OPTION, PAIRS_OPTION, AGAINST_OPTION;

typedef struct {
    const char *left;
    const char *right;   // NULL for a lone program, whose other side an optimizer is to write
    const char *missing; // whichever of the two does not exist, or NULL
    const char *const *side_names; // "left" and "right", or "input" and "output"
} CorpusItem;

typedef struct {
    VECTOR(CorpusItem) items;
    bool looks_like_pairs; // two lone programs have the names of a pair
} Corpus;

// Operands keep their order. A folder stands for the files below it that have a language's
// extension, sorted by name; hidden ones are passed over. What cannot be read is listed, so that
// reading it reports why. With --shard, only that share is kept. Prints its errors.
bool corpus_gather(const Invocation *invocation, Corpus *corpus);

typedef VECTOR(const char *) Paths;

// The file itself, or all that are below a folder and not hidden, whatever their extensions.
Paths files_below(Arena *arena, const char *path);

// pairing.c. Each adds the pairs that the files make.

// Returns the files whose names mark no side. A partner that is not listed is looked for on disk.
Paths pair_by_marks(Arena *arena, Paths files, Corpus *corpus);
void pair_by_folders(Arena *arena, const char *const roots[2], const Paths files[2],
                     Corpus *corpus);
