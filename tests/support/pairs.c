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
    const char *flags = arena_string(arena, pair.title, strcspn(pair.title, ":"));
    pair.options = options_from_flags(arena, flags);
    pair.is_missed = strstr(flags, " missed");
    pair.is_slow = pair.is_missed || strstr(flags, " slow");
    for (size_t side = 0; side < 2; side++) {
        ReadOptions reading = {.language = pair.options.language};
        pair.sides[side] = parse_program(arena, next_entry(arena, text), reading).term;
    }
    return pair;
}

TestPairs read_pairs(Arena *arena, const char *pattern) {
    FoundFiles files = find_files(arena, pattern);
    TestPairs pairs = {0};
    for (size_t i = 0; i < files.count; i++) {
        const Source *source = source_load(arena, files.items[i], &(Diagnostic){0});
        assert_non_null(source);
        assert_non_null(strstr(source->text, "\n== "));
        for (const char *text = source->text; (text = strstr(text, "\n== "));) {
            PUSH(arena, &pairs, next_pair(arena, &text));
        }
    }
    return pairs;
}

bool expects_proof(const TestPair *pair) {
    bool is_proved = strcmp(pair->expectation, "proved") == 0;
    assert_true(is_proved || strcmp(pair->expectation, "refused") == 0);
    return is_proved;
}

ProofOptions proof_options_of(Arena *arena, const TestPair *pair) {
    const Type *type = pair->options.type;
    return (ProofOptions){.wrong = pair->options.wrong,
                          .all_tables = pair->options.all_tables,
                          .where_left_returns = pair->options.where_left_returns,
                          .domain = type ? domain_of_type(arena, type) : NULL};
}
