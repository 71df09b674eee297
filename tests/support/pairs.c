#include "tests/support/pairs.h"

#include <stdlib.h>
#include <string.h>

#include "frontend/read.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

// What follows a flag and its space, or NULL.
static const char *value_of(const char *flags, const char *flag) {
    const char *at = strstr(flags, flag);
    return at ? at + strlen(flag) + 1 : NULL;
}

static Limit limit_of(const char *flags, const char *flag) {
    const char *value = value_of(flags, flag);
    return (Limit){value != NULL, value ? strtoul(value, NULL, 10) : 0};
}

ValidateOptions options_from_flags(Arena *arena, const char *flags) {
    const char *type = value_of(flags, "--type"), *ints = value_of(flags, "--ints");
    ValidateOptions options = {
        .depth = limit_of(flags, "--depth"),
        .width = limit_of(flags, "--width"),
        .fuel = limit_of(flags, "--fuel").value,
        .wrong = strstr(flags, "--wrong"),
        .all_tables = strstr(flags, "--tables all"),
        .type = type ? parse_type(arena, type) : NULL,
        .language = strstr(flags, "--lang scheme") ? &LANGUAGE_SCHEME : &LANGUAGE_LAM,
        .where_left_returns = strstr(flags, "--where-defined"),
    };
    for (Engine engine = ENGINE_AUTO; engine <= ENGINE_TESTING; engine++) {
        const char *flag = format_string(arena, "--engine %s", engine_text(engine));
        options.engine = strstr(flags, flag) ? engine : options.engine;
    }
    if (ints) {
        char *dots = NULL;
        options.ints_given = true;
        options.ints_low = strtoll(ints, &dots, 10);
        options.ints_high = strtoll(dots + strlen(".."), NULL, 10);
    }
    return options;
}

// A line with those that continue it.
static const char *next_entry(Arena *arena, const char **text) {
    const char *start = *text + strspn(*text, "\n"), *end = strchrnul(start, '\n');
    while (*end && end[1] == ' ') {
        end = strchrnul(end + 1, '\n');
    }
    *text = end;
    return arena_string(arena, start, (size_t)(end - start));
}

static TestPair next_pair(Arena *arena, const char **text) {
    TestPair pair = {.title = next_entry(arena, text) + strlen("== ")};
    pair.expectation = arena_string(arena, pair.title, strcspn(pair.title, " :"));
    pair.options =
        options_from_flags(arena, arena_string(arena, pair.title, strcspn(pair.title, ":")));
    for (size_t side = 0; side < 2; side++) {
        ReadOptions reading = {.language = pair.options.language};
        pair.sides[side] = parse_program(arena, next_entry(arena, text), reading).term;
    }
    return pair;
}

TestPairs read_pairs(Arena *arena, const char *path) {
    const Source *source =
        source_load(arena, format_string(arena, "%s/%s", ELAM_SOURCE_DIR, path), &(Diagnostic){0});
    assert_non_null(source);
    TestPairs pairs = {0};
    for (const char *text = source->text; (text = strstr(text, "\n== "));) {
        PUSH(arena, &pairs, next_pair(arena, &text));
    }
    assert_true(pairs.count > 0);
    return pairs;
}
