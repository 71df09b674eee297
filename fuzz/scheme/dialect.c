#include "fuzz/dialect.h"

#include <string.h>

#include "frontend/read.h"
#include "frontend/scheme/read.h"
#include "frontend/scheme/value.h"
#include "fuzz/scheme/scheme.h"
#include "support/guard.h"

static const Datum *read_forms(Arena *arena, const char *program) {
    Diagnostic error = {0};
    return datum_read(arena, source_decode(arena, "<program>", program, strlen(program), &error),
                      &error);
}

static const char *forms_text(Arena *arena, const Datum *forms) {
    Text text = {.arena = arena};
    for (size_t i = 0; i < forms->list.count; i++) {
        text_add(&text, i > 0 ? "\n" : "");
        datum_print(&text, forms->list.items[i]);
    }
    return text_string(&text);
}

static const char *generate(Arena *arena, Random *random, GenerateOptions options) {
    return forms_text(arena, read_forms(arena, generate_scheme(arena, random, options)));
}

// The programs are suspended, so that each fails alone, and a pass cannot see who calls them.
static const char *bundle(Arena *arena, Strings programs) {
    Text text = {.arena = arena};
    text_add(&text, "(lambda (pick) (pick");
    for (size_t i = 0; i < programs.count; i++) {
        text_format(&text, "\n(lambda ()\n%s)", programs.items[i]);
    }
    text_add(&text, "))");
    return text_string(&text);
}

static const Term *select_program(Arena *arena, const Term *all, size_t index, size_t count) {
    Text text = {.arena = arena};
    text_add(&text, "(lambda (");
    for (size_t i = 0; i < count; i++) {
        text_format(&text, " p%zu", i);
    }
    text_format(&text, ") (p%zu))", index);
    const Term *pick = read_text(arena, &LANGUAGE_SCHEME, text_string(&text), NULL);
    return term_apply(arena, NO_SPAN, all, term_list(arena, NO_SPAN, 1, &pick));
}

static size_t size(Arena *arena, const char *program) {
    return datum_size(read_forms(arena, program));
}

static Strings shrink(Arena *arena, const char *program, size_t position) {
    Data steps = shrink_datum(arena, read_forms(arena, program), position);
    Strings texts = {0};
    for (size_t i = 0; i < steps.count; i++) {
        PUSH(arena, &texts, forms_text(arena, steps.items[i]));
    }
    return texts;
}

// A list's head counts if it is built in, and so does not change with the names of variables.
static void add_features(Arena *arena, const Datum *datum, Strings *features) {
    guard_check_stack();
    for (size_t i = 0; datum->kind == DATUM_LIST && i < datum->list.count; i++) {
        const Datum *item = datum->list.items[i];
        if (i == 0 && item->kind == DATUM_SYMBOL) {
            PUSH(arena, features, item->name);
        }
        add_features(arena, item, features);
    }
}

static Strings features(Arena *arena, const char *program) {
    Strings heads = {0};
    add_features(arena, read_forms(arena, program), &heads);
    heads.count = scheme_keep_builtins(arena, heads.items, heads.count);
    return heads;
}

const Dialect dialect_scheme = {&LANGUAGE_SCHEME, ".scm", false,  generate, bundle,
                                select_program,   size,   shrink, features, NULL};
