// Starts the corpus from the user's samples.
#pragma once

#include "validate/testing/corpus.h"

// Tests each sample, and counts in the problem's result those that could be used.
void test_samples(TestCorpus *corpus);
