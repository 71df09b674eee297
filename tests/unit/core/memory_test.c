#include <stdio.h>
#include <stdlib.h>

#include "support/memory.h"
#include "support/text.h"
#include "tests/support/suite.h"

// The limit that is read from a mock of /proc and /sys, which the shell commands make.
static size_t limit_after(Arena *arena, const char *commands) {
    char folder[] = "/tmp/elam-cgroup-XXXXXX";
    assert_non_null(mkdtemp(folder));
    assert_int_equal(system(format_string(arena, "cd %s && %s", folder, commands)), 0);
    size_t limit = cgroup_memory_limit(format_string(arena, "%s/listing", folder), folder);
    assert_int_equal(system(format_string(arena, "rm -r %s", folder)), 0);
    return limit;
}

static void the_tightest_enclosing_group_decides(void **state) {
    assert_int_equal(limit_after(*state,
                                 "mkdir -p a/b; echo 0::/a/b >listing; echo 900 >memory.max;"
                                 "echo 700 >a/memory.max; echo max >a/b/memory.max"),
                     700);
    assert_int_equal(limit_after(*state,
                                 "mkdir memory; printf '3:cpu:/x\\n4:memory:/x\\n' >listing;"
                                 "echo 500 >memory/memory.limit_in_bytes"),
                     500);
    assert_int_equal(limit_after(*state, "echo 0::/ >listing; echo max >memory.max"), SIZE_MAX);
}

static void ask_for_too_much(void *data) {
    (void)data;
    guard_require_memory(memory_limit());
}

static void a_request_beyond_the_limit_aborts_the_task(void **state) {
    (void)state;
    assert_int_equal(guard_run(ask_for_too_much, NULL), GUARD_OUT_OF_MEMORY);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_tightest_enclosing_group_decides),
        TEST(a_request_beyond_the_limit_aborts_the_task),
    };
    return run_suite("memory", tests, LENGTH(tests));
}
