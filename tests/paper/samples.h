// Random terms and elements to try theorems on.
#pragma once

#include "fuzz/generate/generate.h"
#include "paper/model.h"
#include "tests/paper/finite.h"

typedef struct {
    Arena *arena;
    Random random;
} Sampler;

// A closed term of Figure 1 with a handful of nodes, and the integers 0 and 1.
const Term *sample_tiny_term(Sampler *sampler);

const Term *sample_program(Sampler *sampler, ProgramKind kind, Forms forms);

// Of integers from 0 to 2, and tables that need not be consistent.
const Element *sample_element(Sampler *sampler, size_t depth);

const Element *sample_below(Sampler *sampler, const Element *element);
const Element *sample_above(Sampler *sampler, const Element *element);

// What `denote` finds within small bounds, or NULL if it finds nothing.
const Element *sample_member(Sampler *sampler, const Term *term, bool wrong);

// With a small amount of fuel.
MemberAnswer quick_member(const Element *element, const Term *term, bool wrong);

// Fails the test unless the claim holds, and shows the term and the element. Either may be NULL.
void assert_claim(bool claim, const char *what, const Term *term, const Element *element);
