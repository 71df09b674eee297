// What every CMocka suite starts from.
#pragma once

// cmocka.h needs these first.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "support/arena.h"
#include "support/guard.h"

int test_arena_open(void **state);
int test_arena_close(void **state);

// A test whose `*state` is an Arena of its own.
#define TEST(function) cmocka_unit_test_setup_teardown(function, test_arena_open, test_arena_close)

// Runs the tests under a guard, as the product runs, and returns main's exit status.
int run_suite(const char *name, const struct CMUnitTest *tests, size_t count);
