// Random lazy programs, and the steps by which they are reduced.
#pragma once

#include "frontend/lazy/syntax.h"
#include "fuzz/generate/generate.h"
#include "support/vector.h"

// A closed program, as text. Of the forms, it heeds FORM_LET, FORM_REC and FORM_LOOP. Many have no
// normal form, so always run them with fuel.
const char *generate_lazy(Arena *arena, Random *random, GenerateOptions options);

typedef VECTOR(LazyNode *) LazyNodes;

// Simpler programs that differ at the node of that position in preorder. Each is smaller, or has a
// variable whose binder is nearer.
LazyNodes shrink_lazy(LazyBuilder *builder, LazyNode *root, size_t position);
