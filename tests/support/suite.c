#include "tests/support/suite.h"

int test_arena_open(void **state) {
    *state = arena_new();
    return 0;
}

int test_arena_close(void **state) {
    arena_free(*state);
    return 0;
}

typedef struct {
    const char *name;
    const struct CMUnitTest *tests;
    size_t count;
    int failures;
} Suite;

static void run_group(void *data) {
    Suite *suite = data;
    suite->failures = _cmocka_run_group_tests(suite->name, suite->tests, suite->count, NULL, NULL);
}

int run_suite(const char *name, const struct CMUnitTest *tests, size_t count) {
    Suite suite = {name, tests, count, 0};
    return guard_run(run_group, &suite) != GUARD_FINISHED || suite.failures != 0;
}
