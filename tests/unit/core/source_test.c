// Files as people save them, and how a place in one is shown.
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/scope.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

#define CLEAN "# café 😀\nlet größe = 1 in\nλx. größe ≠ x\n"

static const char *decoded(Arena *arena, const char *bytes, size_t length) {
    Diagnostic error;
    return source_decode(arena, "test", bytes, length, &error)->text;
}

static const char *decoded_from(Arena *arena, const char *encoding, const char *text) {
    size_t left = strlen(text), size = 4 * left, room = size;
    char *in = arena_string(arena, text, left), *bytes = NEW_ARRAY(arena, char, size), *out = bytes;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
    iconv_close(converter);
    return decoded(arena, bytes, size - room);
}

static void unicode_encodings_give_the_same_text(void **state) {
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE",
                                            "UTF-32BE"};
    const char *dense = "# 一二三四五六七八九十一二三四五六七八九十\n1 + 2 + 3\n";
    for (size_t i = 0; i < LENGTH(encodings); i++) {
        assert_string_equal(decoded_from(*state, encodings[i], CLEAN), CLEAN);
        assert_string_equal(decoded_from(*state, encodings[i], "\uFEFF" CLEAN), CLEAN);
        assert_string_equal(decoded_from(*state, encodings[i], "1\r\n2\r\n"), "1\n2\n");
        assert_string_equal(decoded_from(*state, encodings[i], dense), dense);
    }
}

static void saved_forms_give_the_same_program(void **state) {
    static const char *const forms[] = {
        "# CRLF\r\nlet größe = 1 in --\r\nλx. größe ≠ x\r\n",
        "# CR\rlet größe = 1 in --\rλx. größe ≠ x\r",
        "\tlet\tgröße\t=\t1\tin\tλx.\tgröße ≠ x\t\n",
        "let\u00A0größe\u202F=\u30001 in --\u00A0no-break spaces\nλx. größe ≠ x\n",
        "let\xA0größe = 1 in λx. größe ≠ x # a Latin-1 no-break space\n",
        "# caf\xE9 \x85 \x93\x94 \xE2\nlet größe = 1 in (* \xFF\xE9*) λx. größe ≠ x\n",
        "let größe = 1 in λx. größe ≠ x # no final newline",
        "let größe = 1 in λx. gro\u0308ße =\u0338 x # accents saved apart\n",
        "let größe = 1 in\f\u200Bλx. größe ≠ x\r\n\x1A",
    };
    for (size_t i = 0; i < LENGTH(forms); i++) {
        assert_true(term_equal(parse(*state, forms[i]), parse(*state, CLEAN)));
    }
}

static void positions_count_lines_and_characters(void **state) {
    static const Refusal cases[] = {
        {"1 +\r\n\r\n  y", "3:3", "not defined"},
        {"1 +\r\r  y", "3:3", "not defined"},
        {"\uFEFFλé. y", "1:5", "not defined"},
        {"let caf\xE9 = 1 in 2", "1:8", "save the file as UTF-8"},
        {"1 +\u200E 2", "1:4", "invisible character U+200E"},
    };
    assert_all_refused(*state, &LANGUAGE_LAM, cases, LENGTH(cases));
}

static void a_nul_does_not_end_the_text(void **state) {
    static const char bytes[] = "1 + 2 + 3 + 4\0 + 5";
    assert_string_equal(decoded(*state, bytes, sizeof bytes - 1), "1 + 2 + 3 + 4\uFFFD + 5");
}

static void a_path_may_hold_spaces_and_accents(void **state) {
    char path[] = ELAM_BUILD_DIR "/mon répertoire XXXXXX";
    int file = mkstemp(path);
    assert_int_equal(write(file, CLEAN, strlen(CLEAN)), strlen(CLEAN));
    close(file);
    const Term *term = parse_file(*state, path).term;
    assert_int_equal(remove(path), 0);
    assert_true(term_equal(term, parse(*state, CLEAN)));
}

static void an_unreadable_path_is_named(void **state) {
    Diagnostic error;
    assert_null(source_load(*state, "/", &error));
    assert_string_equal(error.message, "cannot read /: Is a directory");
}

static const char *report(Arena *arena, const char *program) {
    Diagnostic error = parse_error(arena, program, (ReadOptions){0});
    Text text = {.arena = arena};
    diagnostic_print(&text, &error, false);
    return text_string(&text);
}

static void an_error_shows_its_line_and_a_caret(void **state) {
    assert_string_equal(report(*state, "let fact = 1 in\nfcat 3\n"),
                        "test:2:1: error: 'fcat' is not defined\n"
                        "    fcat 3\n"
                        "    ^~~~\n"
                        "help: did you mean 'fact'?\n");
}

static void carets_line_up_under_tabs_and_wide_characters(void **state) {
    assert_string_equal(report(*state, "\t\\名前.\t1 + 未知数"),
                        "test:1:11: error: '未知数' is not defined\n"
                        "        \\名前.  1 + 未知数\n"
                        "                    ^~~~~~\n");
}

static void an_excerpt_cannot_control_the_terminal(void **state) {
    assert_null(strchr(report(*state, "y # \033[2J"), '\033'));
}

static void a_long_line_is_shortened_around_the_caret(void **state) {
    Text line = {.arena = *state};
    for (int i = 0; i < 2000; i++) {
        text_add(&line, i == 1000 ? "oops + " : "1 + ");
    }
    text_add(&line, "1");
    const char *shown = strchr(report(*state, text_string(&line)), '\n') + 1;
    const char *carets = strchr(shown, '\n') + 1;
    assert_in_range(carets - shown, 80, 120);
    assert_memory_equal(shown, "    ...", 7);
    assert_memory_equal(carets - 4, "...\n", 4);
    assert_int_equal(strstr(shown, "oops") - shown, strstr(carets, "^~~~\n") - carets);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(unicode_encodings_give_the_same_text),
        TEST(saved_forms_give_the_same_program),
        TEST(positions_count_lines_and_characters),
        TEST(a_nul_does_not_end_the_text),
        TEST(a_path_may_hold_spaces_and_accents),
        TEST(an_unreadable_path_is_named),
        TEST(an_error_shows_its_line_and_a_caret),
        TEST(carets_line_up_under_tabs_and_wide_characters),
        TEST(an_excerpt_cannot_control_the_terminal),
        TEST(a_long_line_is_shortened_around_the_caret),
    };
    return run_suite("source", tests, LENGTH(tests));
}
