// The text syntax and the binary one differ only in how nodes are read and written.
#include "fuzz/dialect.h"

#include <string.h>

#include "fuzz/generate/edit.h"
#include "fuzz/lazy/lazy.h"
#include "support/guard.h"

typedef const char *LazyWriter(Arena *arena, const LazyNode *root);

static LazyNode *read_nodes(Arena *arena, const Language *language, const char *program) {
    const Source *source =
        source_decode(arena, "<program>", program, strlen(program), &(Diagnostic){0});
    return lazy_read_nodes(&(LazyBuilder){.arena = arena}, source,
                           (ReadOptions){.language = language, .allow_free = true});
}

static const char *generate_text(Arena *arena, Random *random, GenerateOptions options) {
    return lazy_text(arena,
                     read_nodes(arena, &LANGUAGE_LAZY, generate_lazy(arena, random, options)));
}

static const char *generate_bits(Arena *arena, Random *random, GenerateOptions options) {
    return lazy_bits(arena,
                     read_nodes(arena, &LANGUAGE_LAZY, generate_lazy(arena, random, options)));
}

// A Church tuple. Arguments are lazy, so each program fails alone.
static const char *bundle_text(Arena *arena, Strings programs) {
    Text text = {.arena = arena};
    text_add(&text, "\\pick. pick");
    for (size_t i = 0; i < programs.count; i++) {
        text_format(&text, "\n(%s\n)", programs.items[i]);
    }
    return text_string(&text);
}

static const char *bundle_bits(Arena *arena, Strings programs) {
    Text text = {.arena = arena};
    text_add(&text, "00");
    for (size_t i = 0; i < programs.count; i++) {
        text_add(&text, "01");
    }
    text_add(&text, "10");
    for (size_t i = 0; i < programs.count; i++) {
        text_add(&text, lazy_bits(arena, read_nodes(arena, &LANGUAGE_BLC, programs.items[i])));
    }
    return text_string(&text);
}

// NULL unless the bundle still has its shape.
static const Term *find_program(Arena *arena, const Term *all, size_t index, size_t count) {
    const Term *head = all->kind == TERM_LAMBDA ? call_head(all->lambda.body, count) : NULL;
    if (!head || head->kind != TERM_FORCE || head->operand->kind != TERM_VARIABLE) {
        return NULL;
    }
    const Term *item = call_head(all->lambda.body, count - 1 - index)->apply.argument;
    return item->kind == TERM_DELAY && is_as_closed(arena, item, all) ? item->operand : NULL;
}

static const Term *select_program(Arena *arena, const Term *all, size_t index, size_t count) {
    const Term *found = find_program(arena, all, index, count);
    if (found) {
        return found;
    }
    const Variable *chosen = variable_new(arena, "chosen"), *other = variable_new(arena, "other");
    const Term *pick = term_force(arena, NO_SPAN, node_variable(arena, chosen));
    for (size_t i = count; i-- > 0;) {
        pick = node_lambda(arena, i == index ? chosen : other, pick);
    }
    return node_apply(arena, all, term_thunk(arena, NO_SPAN, pick, true));
}

static size_t size_of_text(Arena *arena, const char *program) {
    return read_nodes(arena, &LANGUAGE_LAZY, program)->size;
}

static size_t size_of_bits(Arena *arena, const char *program) {
    return read_nodes(arena, &LANGUAGE_BLC, program)->size;
}

static Strings shrink(Arena *arena, LazyNode *root, size_t position, LazyWriter *write) {
    LazyNodes steps = shrink_lazy(&(LazyBuilder){.arena = arena}, root, position);
    Strings programs = {0};
    for (size_t i = 0; i < steps.count; i++) {
        PUSH(arena, &programs, write(arena, steps.items[i]));
    }
    return programs;
}

static Strings shrink_text(Arena *arena, const char *program, size_t position) {
    return shrink(arena, read_nodes(arena, &LANGUAGE_LAZY, program), position, lazy_text);
}

static Strings shrink_bits(Arena *arena, const char *program, size_t position) {
    return shrink(arena, read_nodes(arena, &LANGUAGE_BLC, program), position, lazy_bits);
}

static Strings add_features(Arena *arena, const LazyNode *node, Strings features) {
    guard_check_stack();
    for (; node; node = node->right) {
        if (node->kind == LAZY_LETREC) {
            PUSH(arena, &features, "rec");
        } else if (node->right) {
            bool binds = node->kind == LAZY_LET || node->left->kind == LAZY_LAMBDA;
            PUSH(arena, &features, binds ? "let" : "call");
        }
        features = add_features(arena, node->left, features);
    }
    return features;
}

static Strings features_of_text(Arena *arena, const char *program) {
    return add_features(arena, read_nodes(arena, &LANGUAGE_LAZY, program), (Strings){0});
}

static Strings features_of_bits(Arena *arena, const char *program) {
    return add_features(arena, read_nodes(arena, &LANGUAGE_BLC, program), (Strings){0});
}

const Dialect dialect_lazy = {
    .language = &LANGUAGE_LAZY,
    .extension = ".lam",
    .allows_free = true,
    .generate = generate_text,
    .bundle = bundle_text,
    .select = select_program,
    .size = size_of_text,
    .shrink = shrink_text,
    .features = features_of_text,
};

const Dialect dialect_blc = {
    .language = &LANGUAGE_BLC,
    .extension = ".blc",
    .generate = generate_bits,
    .bundle = bundle_bits,
    .select = select_program,
    .size = size_of_bits,
    .shrink = shrink_bits,
    .features = features_of_bits,
};
