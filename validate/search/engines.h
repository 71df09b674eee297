// The two engines that search for a difference. Each puts what it establishes in the problem's
// result: a difference, `proved` if it met no bound, or else what is said below.
#pragma once

#include "validate/search/explore.h"
#include "validate/search/run.h"

// A brief search of small programs costs about a millisecond, and it never starts Z3.
void search_symbolic(Search *search, Effort effort);

// What a result says of its bounds until the bounded engine has run.
Bounds search_default_bounds(const ValidateOptions *options);

// Gives `equal`, or `unknown` with its reason.
void search_bounded(Search *search);

// Looks closer at an input on which only one side finished. Returns why that makes the verdict
// `unknown`, or NULL if the other side was only slow, or the input turned out to be a difference.
const char *search_examine_suspect(Search *search, Suspect suspect);
