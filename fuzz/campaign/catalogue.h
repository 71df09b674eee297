// The distinct failures of a run, each with its smallest known program.
//
// One fault shows in many programs. Two reduced findings count as one failure if they say the same,
// or are similar and written with the same constructs.
#pragma once

#include "fuzz/campaign/finding.h"
#include "fuzz/dialect.h"

typedef struct {
    const char *name; // its kind and a hash of its first program, as in "different-3fa2c1"
    Finding finding;
    size_t size;      // of its program, in nodes
    Strings features; // sorted, each once
    size_t hits;
} UniqueFailure;

typedef struct {
    Arena *arena;
    const Dialect *dialect;
    VECTOR(UniqueFailure *) failures;
} Catalogue;

// The failure that a finding is a case of, or NULL.
UniqueFailure *catalogue_find(const Catalogue *catalogue, Arena *scratch, const Finding *finding);

// How often those failures were seen to which a finding might reduce.
size_t catalogue_hits_within(const Catalogue *catalogue, Arena *scratch, const Finding *finding);

// Counts a finding. Returns its failure if that is new, or now has a smaller program; else NULL.
const UniqueFailure *catalogue_add(Catalogue *catalogue, Arena *scratch, const Finding *finding);
