#include "tests/support/stages.h"

#include "core/scope.h"
#include "frontend/lam/print.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"
#include "validate/replay/replay.h"

void assert_term_is(Arena *arena, const Term *term, const char *expected) {
    if (!term_equal(term, parse(arena, expected))) {
        fail_msg("expected %s\n  but found %s", expected, term_string(arena, term));
    }
}

void assert_stages_proved(Arena *arena, const Term *input, Optimized optimized) {
    for (size_t i = 0; i < optimized.stages.count; i++) {
        Stage stage = optimized.stages.items[i];
        if (!replay_proves(input, stage.term, stage.hints, false)) {
            fail_msg("%s is not proved on %s", stage.pass, term_string(arena, input));
        }
        input = stage.term;
    }
    assert_ptr_equal(input, optimized.term);
}
