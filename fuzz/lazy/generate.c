#include "fuzz/lazy/lazy.h"
#include "support/guard.h"

// Few names, so that binders often hide each other.
static const char *const NAMES[] = {"x", "y", "z", "f", "g"};

// What real programs are made of: booleans, numerals, pairs, lists and their operations.
static const char *const ENCODINGS[] = {
    "\\x. x",
    "\\x\\y. x",
    "\\x\\y. y",
    "\\f\\x. f (f x)",
    "\\f\\x. f (f (f x))",
    "\\x\\y\\z. z x y",
    "\\x\\y\\z. x z (y z)",
    "\\f\\g\\x. f (g x)",
    "\\z\\f\\x. f (z f x)",
    "\\z\\f\\x. z (\\g\\y. y (g f)) (\\y. x) (\\y. y)",
    "\\x. x x",
};

typedef struct {
    Random *random;
    Forms forms;
    Text text;
    VECTOR(const char *) scope;
} LazyGenerator;

static void write_term(LazyGenerator *generator, size_t size);

static bool draws(LazyGenerator *generator, Forms form, unsigned percent) {
    return (generator->forms & form) == form && random_percent(generator->random, percent);
}

static const char *draw_name(LazyGenerator *generator) {
    return NAMES[random_below(generator->random, LENGTH(NAMES))];
}

static void write_under(LazyGenerator *generator, const char *name, size_t size) {
    PUSH(generator->text.arena, &generator->scope, name);
    write_term(generator, size);
    generator->scope.count--;
}

static void write_lambda(LazyGenerator *generator, size_t size) {
    const char *name = draw_name(generator);
    text_format(&generator->text, "(\\%s. ", name);
    write_under(generator, name, size - 1);
    text_add(&generator->text, ")");
}

// Near binders are the likeliest.
static void write_variable(LazyGenerator *generator) {
    size_t count = generator->scope.count;
    size_t back = random_below(generator->random, 1 + random_below(generator->random, count));
    back = random_percent(generator->random, 50) ? back : random_below(generator->random, count);
    text_add(&generator->text, generator->scope.items[count - 1 - back]);
}

static void write_encoding(LazyGenerator *generator) {
    text_format(&generator->text, "(%s)",
                ENCODINGS[random_below(generator->random, LENGTH(ENCODINGS))]);
}

// A definition sees itself, so one that must not recurse gets a name that nothing else has.
static void write_definition(LazyGenerator *generator, size_t size) {
    size_t value_size = 1 + random_below(generator->random, size - 2);
    bool may_recurse = draws(generator, FORM_REC, 40);
    const char *name = may_recurse
                           ? draw_name(generator)
                           : format_string(generator->text.arena, "d%zu", generator->text.length);
    text_format(&generator->text, "(let %s = ", name);
    if (may_recurse) {
        write_under(generator, name, value_size);
    } else {
        write_term(generator, value_size);
    }
    text_add(&generator->text, " in ");
    write_under(generator, name, size - 1 - value_size);
    text_add(&generator->text, ")");
}

static void write_call(LazyGenerator *generator, size_t size) {
    size_t function_size = 1 + random_below(generator->random, size - 2);
    text_add(&generator->text, "(");
    if (function_size > 1 && random_percent(generator->random, 35)) {
        write_lambda(generator, function_size);
    } else {
        write_term(generator, function_size);
    }
    text_add(&generator->text, " ");
    write_term(generator, size - 1 - function_size);
    text_add(&generator->text, ")");
}

static void write_term(LazyGenerator *generator, size_t size) {
    guard_check_stack();
    bool is_closed = generator->scope.count == 0;
    if (size <= 2 && is_closed) {
        text_add(&generator->text, "(\\x. x)");
    } else if (size <= 1 || (size == 2 && random_percent(generator->random, 60))) {
        write_variable(generator);
    } else if (size > 2 && size < 10 && random_percent(generator->random, 12)) {
        write_encoding(generator);
    } else if (size > 2 && size < 10 && draws(generator, FORM_LOOP, 2)) {
        text_add(&generator->text, "((\\x. x x) (\\x. x x))");
    } else if (size > 12 && draws(generator, FORM_LOOP, 6)) {
        text_add(&generator->text, "((\\f. (\\x. f (x x)) (\\x. f (x x))) ");
        write_lambda(generator, size - 8);
        text_add(&generator->text, ")");
    } else if (size == 2 ||
               random_percent(generator->random, generator->scope.count < 2 ? 60 : 25)) {
        write_lambda(generator, size);
    } else if (draws(generator, FORM_LET, 20)) {
        write_definition(generator, size);
    } else {
        write_call(generator, size);
    }
}

const char *generate_lazy(Arena *arena, Random *random, GenerateOptions options) {
    LazyGenerator generator = {.random = random, .forms = options.forms, .text.arena = arena};
    write_term(&generator, options.size);
    return text_string(&generator.text);
}
