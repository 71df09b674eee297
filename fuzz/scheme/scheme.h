// Random Scheme programs, and the steps by which they are reduced.
#pragma once

#include "frontend/scheme/syntax/datum.h"
#include "fuzz/generate/generate.h"

// One closed expression on one line, which Chez and Guile also accept.
const char *generate_scheme(Arena *arena, Random *random, GenerateOptions options);

// A whole file on one line, of about so many forms, in Chez Scheme's dialect. It prints no line
// break.
const char *generate_scheme_script(Arena *arena, Random *random, size_t form_count);

// Itself, and all the items within.
size_t datum_size(const Datum *datum);

// Simpler copies of a list of forms that differ at a position, counted in preorder, the boldest
// first.
Data shrink_datum(Arena *arena, const Datum *root, size_t position);
