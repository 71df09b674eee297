#include <string.h>

#include "core/scope.h"
#include "fuzz/lazy/lazy.h"
#include "semantics/eval.h"
#include "tests/support/parse.h"
#include "tests/support/stages.h"
#include "tests/support/suite.h"
#include "validate/validate.h"

static Program read_as(Arena *arena, const Language *language, const char *text) {
    return parse_program(arena, text, (ReadOptions){.language = language, .allow_free = true});
}

static const Term *lazy(Arena *arena, const char *text) {
    return read_as(arena, &LANGUAGE_LAZY, text).term;
}

static Program read_bytes(Arena *arena, const char *bytes, size_t length) {
    Diagnostic error = {0};
    Program program = {0};
    assert_true(read_program(arena, source_decode(arena, "test", bytes, length, &error),
                             (ReadOptions){.language = &LANGUAGE_BLC}, &program, &error));
    return program;
}

// NULL if none is found.
static const char *normal_form(Arena *arena, const Term *term, uint64_t fuel) {
    enum { LONGEST = 2000 };
    char *buffer = NEW_ARRAY(arena, char, LONGEST + 1);
    EvalOptions options = {
        .fuel = fuel, .io.mode = IO_TERM, .output = fmemopen(buffer, LONGEST, "w")};
    assert_non_null(options.output);
    EvalStatus status = evaluate(arena, term, options).status;
    fclose(options.output);
    return status == EVAL_VALUE ? buffer : NULL;
}

static void each_spelling_means_the_same(void **state) {
    static const char *const pairs[][2] = {
        {"\\x x x", "\\x. x x"},
        {"\\x y. x", "\\x\\y. x"},
        {"λx.λy.x", "\\x\\y x"},
        {"\\f f \\x x f", "\\f. f (\\x. x f)"},
        {"\\0\\4k\\x'\\_. 4k 0 _", "\\a\\b\\c\\d. b a d"},
        {"\\x # y\n -- z\n x", "\\x. x"},
        {"let a = \\x x; b = a; in b", "let a = \\x x in let b = a in b"},
        {"\\letter\\inner. letter inner", "\\a\\b. a b"},
    };
    for (size_t i = 0; i < LENGTH(pairs); i++) {
        if (!term_equal(lazy(*state, pairs[i][0]), lazy(*state, pairs[i][1]))) {
            fail_msg("%s is not %s", pairs[i][0], pairs[i][1]);
        }
    }
}

static void a_variable_or_a_function_gets_no_thunk_of_its_own(void **state) {
    assert_term_is(*state, lazy(*state, "\\f\\x. f x (f x)"),
                   "\\f x. force f x (delay! (force f x))");
    assert_term_is(*state, lazy(*state, "let i = \\x. x in i y"), "let i x = force x in i y");
}

static void errors_have_positions(void **state) {
    static const Refusal texts[] = {
        {"\\x.\n x y", "2:4", "'y' is not defined"},
        {"let a = b; b = \\x x in a", "1:9", "'b' is not defined"},
        {"(\\x. x", "1:7", "expected ')'"},
        {"\\x. x + x", "1:7", "unexpected character '+'"},
        {"let a = \\x x b = a in a", "1:14", "a definition cannot start"},
    };
    static const Refusal bits[] = {
        {"0100\n10", "2:3", "cut off after 6 bits"},
        {"00 110", "1:4", "variable 2 is free"},
        {"0010 x", "1:6", "only 0, 1 and white space"},
    };
    assert_all_refused(*state, &LANGUAGE_LAZY, texts, LENGTH(texts));
    assert_all_refused(*state, &LANGUAGE_BLC, bits, LENGTH(bits));
}

static void input_follows_the_term(void **state) {
    static const struct {
        const char *bytes;
        size_t length;
        IoMode mode;
        const char *input;
    } cases[] = {
        {"00 10 1", 7, IO_BITS, " 1"},
        {"\xEF\xBB\xBF"
         "00101",
         8, IO_BITS, "1"},
        {"\xFF\xFE"
         "0\0000\0001\0000\0001",
         12, IO_BITS, "1"},
        {" hi", 3, IO_BYTES, "hi"},
        {" ", 1, IO_BYTES, ""},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        Program program = read_bytes(*state, cases[i].bytes, cases[i].length);
        assert_term_is(*state, program.term, "\\x. force x");
        assert_int_equal(program.io.mode, cases[i].mode);
        assert_string_equal(arena_string(*state, program.io.input, program.io.input_length),
                            cases[i].input);
    }
}

static const char *draw(Arena *arena, Random *random, size_t largest) {
    return generate_lazy(arena, random,
                         (GenerateOptions){3 + random_below(random, largest), .forms = FORMS_ALL});
}

static void optimizing_and_printing_keep_the_normal_form(void **state) {
    (void)state;
    size_t compared = 0;
    for (uint64_t seed = 0; seed < 400; seed++) {
        Arena *arena = arena_new();
        const Term *term = lazy(arena, draw(arena, &(Random){seed}, 80));
        Optimized optimized = optimize(arena, term, OPTIMIZE_DEFAULTS);
        assert_stages_proved(arena, term, optimized);
        const char *expected = normal_form(arena, term, 2000);
        const Language *languages[] = {&LANGUAGE_LAZY, &LANGUAGE_BLC};
        for (size_t i = 0; expected && i < LENGTH(languages); i++, compared++) {
            const char *text =
                languages[i]->print_program(arena, (Program){.term = optimized.term});
            assert_string_equal(normal_form(arena, read_as(arena, languages[i], text).term, 20000),
                                expected);
        }
        arena_free(arena);
    }
    assert_in_range(compared, 400, SIZE_MAX);
}

static void functions_that_call_each_other_are_printed(void **state) {
    const Term *term = parse(*state, "let rec even n t f = force n t (delay! (\\p. odd p t f)) "
                                     "and odd n t f = force n f (delay! (\\p. even p t f)) in "
                                     "even (delay! (\\z s. force s (delay! (\\z s. force z))))");
    const char *text = LANGUAGE_LAZY.print_program(*state, (Program){.term = term});
    assert_string_equal(normal_form(*state, lazy(*state, text), 2000), "\\a\\b. b\n");
}

// The second program is the first with one part changed.
static void a_context_shows_each_difference(void **state) {
    (void)state;
    size_t shown = 0;
    for (uint64_t seed = 0; seed < 120; seed++) {
        Arena *arena = arena_new();
        Random random = {seed};
        LazyBuilder builder = {.arena = arena};
        const char *texts[2] = {draw(arena, &random, 40)};
        LazyNode *root = lazy_read_nodes(&builder, test_source(arena, texts[0]),
                                         (ReadOptions){.language = &LANGUAGE_LAZY});
        LazyNodes others = shrink_lazy(&builder, root, random_below(&random, root->size));
        texts[1] = lazy_text(arena, others.count ? LAST(&others) : root);
        // The loop leaves neither with a normal form, so the context must reach inside.
        const char *forms[2];
        for (size_t i = 0; i < 2; i++) {
            forms[i] = normal_form(arena, lazy(arena, texts[i]), 2000);
            texts[i] = format_string(arena, "(\\k. k (let w = w in w) (%s))", texts[i]);
        }
        ValidateOptions options = {.language = &LANGUAGE_LAZY, .steps = 20000};
        Comparison found = validate(arena, lazy(arena, texts[0]), lazy(arena, texts[1]), options);
        if (forms[0] && forms[1]) {
            assert_int_equal(found.verdict == VERDICT_DIFFERENT, strcmp(forms[0], forms[1]) != 0);
        }
        for (size_t i = 0;
             found.context && found.behaviour[0].returns && found.behaviour[1].returns && i < 2;
             i++, shown++) {
            const Term *filled =
                lazy(arena, format_string(arena, "(%s) %s", found.context, texts[i]));
            assert_string_equal(normal_form(arena, filled, 100000),
                                i ? "\\a\\b. b\n" : "\\a\\b. a\n");
        }
        arena_free(arena);
    }
    assert_in_range(shown, 40, SIZE_MAX);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(each_spelling_means_the_same),
        TEST(a_variable_or_a_function_gets_no_thunk_of_its_own),
        TEST(errors_have_positions),
        TEST(input_follows_the_term),
        TEST(optimizing_and_printing_keep_the_normal_form),
        TEST(functions_that_call_each_other_are_printed),
        TEST(a_context_shows_each_difference),
    };
    return run_suite("lazy", tests, LENGTH(tests));
}
