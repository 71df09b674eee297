#include "tests/support/parse.h"

#include <glob.h>
#include <string.h>

#include "tests/support/suite.h"

static void require(Arena *arena, bool succeeded, const Diagnostic *error) {
    if (!succeeded) {
        Text text = {.arena = arena};
        diagnostic_print(&text, error, false);
        fail_msg("%s", text_string(&text));
    }
}

const Source *test_source(Arena *arena, const char *text) {
    Diagnostic error;
    const Source *source = source_decode(arena, "test", text, strlen(text), &error);
    require(arena, source, &error);
    return source;
}

static Program parse_source(Arena *arena, const Source *source, ReadOptions options) {
    Program program;
    Diagnostic error;
    require(arena, read_program(arena, source, options, &program, &error), &error);
    return program;
}

Program parse_program(Arena *arena, const char *text, ReadOptions options) {
    return parse_source(arena, test_source(arena, text), options);
}

const Term *parse(Arena *arena, const char *text) {
    return parse_program(arena, text, (ReadOptions){.allow_free = true}).term;
}

const Type *parse_type(Arena *arena, const char *text) {
    Diagnostic error;
    const Type *type = read_type(arena, test_source(arena, text), &error);
    require(arena, type, &error);
    return type;
}

const Element *parse_element(Arena *arena, const char *text) {
    Diagnostic error;
    const Element *element = element_read(arena, test_source(arena, text), &error);
    require(arena, element, &error);
    return element;
}

FoundFiles find_files(Arena *arena, const char *pattern) {
    glob_t found;
    assert_int_equal(
        glob(format_string(arena, "%s/%s", ELAM_SOURCE_DIR, pattern), GLOB_BRACE, NULL, &found), 0);
    FoundFiles files = {0};
    for (size_t i = 0; i < found.gl_pathc; i++) {
        PUSH(arena, &files, format_string(arena, "%s", found.gl_pathv[i]));
    }
    globfree(&found);
    return files;
}

Program parse_file(Arena *arena, const char *path) {
    path = path[0] == '/' ? path : format_string(arena, "%s/%s", ELAM_SOURCE_DIR, path);
    Diagnostic error;
    const Source *source = source_load(arena, path, &error);
    require(arena, source, &error);
    // Lazy text has the extension of the core language, so only its folder tells them apart.
    const Language *language =
        strstr(path, "/bench/lazy/") ? &LANGUAGE_LAZY : language_of_path(path);
    return parse_source(arena, source, (ReadOptions){.language = language});
}

Diagnostic parse_error(Arena *arena, const char *text, ReadOptions options) {
    Program program;
    Diagnostic error;
    if (read_program(arena, test_source(arena, text), options, &program, &error)) {
        fail_msg("accepted: %.200s", text);
    }
    return error;
}

static void assert_refused(Arena *arena, const Language *language, Refusal wanted) {
    Diagnostic error = parse_error(arena, wanted.text, (ReadOptions){.language = language});
    Position position = span_position(error.span);
    const char *place = format_string(arena, "%zu:%zu", position.line, position.column);
    const char *said = format_string(arena, "%s\n%s", error.message, error.help ? error.help : "");
    if (strcmp(place, wanted.place) != 0 || !strstr(said, wanted.words)) {
        fail_msg("%s\nwanted %s: %s\ngot %s: %s", wanted.text, wanted.place, wanted.words, place,
                 said);
    }
}

void assert_all_refused(Arena *arena, const Language *language, const Refusal *cases,
                        size_t count) {
    for (size_t i = 0; i < count; i++) {
        assert_refused(arena, language, cases[i]);
    }
}

const char *nested(Arena *arena, NestedText nest, size_t depth) {
    const char *parts[] = {nest.start, nest.open, nest.middle, nest.close, nest.end};
    Text text = {.arena = arena};
    for (size_t part = 0; part < LENGTH(parts); part++) {
        for (size_t i = 0; i < (part % 2 ? depth : 1); i++) {
            text_add(&text, parts[part]);
        }
    }
    return text_string(&text);
}

const char *result_string(Arena *arena, const Element *value, const Language *language) {
    Text text = {.arena = arena};
    element_print_result(&text, value, language);
    return text_string(&text);
}
