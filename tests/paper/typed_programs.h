// Random System F programs without division.
#pragma once

#include "frontend/read.h"
#include "tests/paper/samples.h"

// Its free variables are below `variables`.
const Type *sample_type(Sampler *sampler, size_t variables, size_t depth);

// A program that the checker accepts at this closed type. The text is well typed by construction
// but for an occasional slip, so the checker has to refuse some before one is returned.
const Term *sample_typed_program(Sampler *sampler, const Type *type);
