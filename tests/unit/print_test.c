// The printer: what it writes, and that the reader takes it back.
#include <glob.h>

#include "core/print.h"
#include "core/scope.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

static const char *pretty(Arena *arena, const Term *term) {
    Text text = {.arena = arena};
    term_print(&text, term, (PrintOptions){0});
    return text_string(&text);
}

static void assert_reads_back(Arena *arena, const Term *term) {
    const char *texts[] = {pretty(arena, term), term_string(arena, term)};
    for (size_t i = 0; i < LENGTH(texts); i++) {
        if (!term_equal(term, parse(arena, texts[i]))) {
            fail_msg("reads back as another term: %.2000s", texts[i]);
        }
    }
}

static void benchmarks_read_back(void **state) {
    glob_t files;
    assert_int_equal(glob(ELAM_SOURCE_DIR "/bench/programs/*.lam", 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        assert_reads_back(*state, parse_file(*state, files.gl_pathv[i]).term);
    }
    globfree(&files);
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(benchmarks_read_back)};
    return run_suite("print", tests, LENGTH(tests));
}
