#include "frontend/read.h"
#include "fuzz/dialect.h"
#include "fuzz/generate/edit.h"
#include "fuzz/generate/mutate.h"
#include "fuzz/reduce/shrink.h"
#include "support/guard.h"

static const Term *read_lam(Arena *arena, const char *program) {
    return read_text(arena, &LANGUAGE_LAM, program, NULL);
}

static const char *generate(Arena *arena, Random *random, GenerateOptions options) {
    return term_text(arena, generate_program(arena, random, options).term);
}

// A Church tuple of suspended programs, which needs only the forms that every pass knows.
static const char *bundle(Arena *arena, Strings programs) {
    Text text = {.arena = arena};
    text_add(&text, "\\pick. pick");
    for (size_t i = 0; i < programs.count; i++) {
        text_format(&text, "\n(\\start.\n%s)", programs.items[i]);
    }
    return text_string(&text);
}

// NULL unless the bundle still has its shape.
static const Term *find_program(Arena *arena, const Term *all, size_t index, size_t count) {
    if (all->kind != TERM_LAMBDA) {
        return NULL;
    }
    const Term *head = call_head(all->lambda.body, count);
    if (!head || head->kind != TERM_VARIABLE) {
        return NULL;
    }
    const Term *item = call_head(all->lambda.body, count - 1 - index)->apply.argument;
    bool is_intact = item->kind == TERM_LAMBDA && is_as_closed(arena, item->lambda.body, item);
    return is_intact ? item->lambda.body : NULL;
}

static const Term *select_program(Arena *arena, const Term *all, size_t index, size_t count) {
    const Term *found = find_program(arena, all, index, count);
    if (found) {
        return found;
    }
    const Variable *chosen = variable_new(arena, "chosen"), *other = variable_new(arena, "other");
    const Term *pick = node_apply(arena, node_variable(arena, chosen), node_small(arena, 0));
    for (size_t i = count; i-- > 0;) {
        pick = node_lambda(arena, i == index ? chosen : other, pick);
    }
    return node_apply(arena, all, pick);
}

static size_t size(Arena *arena, const char *program) {
    return read_lam(arena, program)->size;
}

static Strings shrink(Arena *arena, const char *program, size_t position) {
    ShrinkSteps terms = shrink_term(arena, read_lam(arena, program), position);
    Strings texts = {0};
    for (size_t i = 0; i < terms.count; i++) {
        PUSH(arena, &texts, term_text(arena, terms.items[i]));
    }
    return texts;
}

// NULL for what says nothing about a fault: a leaf, a lambda, which any parameter brings, and the
// call of a literal, which is the shortest way to go wrong.
static const char *feature(const Term *term) {
    switch (term->kind) {
    case TERM_IF:
        return "if";
    case TERM_IS:
        return "is";
    case TERM_TUPLE:
        return "tuple";
    case TERM_LET:
        return "let";
    case TERM_UNPACK:
        return "unpack";
    case TERM_LETREC:
        return "rec";
    case TERM_DELAY:
        return "delay";
    case TERM_FORCE:
        return "force";
    case TERM_APPLY: {
        TermKind callee = term->apply.function->kind;
        return callee == TERM_LAMBDA ? "let" : callee == TERM_INTEGER ? NULL : "call";
    }
    case TERM_PRIMITIVE:
        return term->primitive.row->name;
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_VARIABLE:
    case TERM_LAMBDA:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        return NULL;
    }
    UNREACHABLE();
}

static void add_features(Arena *arena, const Term *term, Strings *features) {
    guard_check_stack();
    if (feature(term)) {
        PUSH(arena, features, feature(term));
    }
    for (size_t i = 0; i < term_child_count(term); i++) {
        add_features(arena, term_child(term, i), features);
    }
}

static Strings features(Arena *arena, const char *program) {
    Strings found = {0};
    add_features(arena, read_lam(arena, program), &found);
    return found;
}

static const char *vary(Arena *arena, Random *random, const char *program) {
    const Term *term = read_lam(arena, program);
    Forms forms = forms_of_term(term);
    const Term *varied = random_percent(random, 40)
                             ? mutate_graft(arena, random, term, term)
                             : mutate(arena, random, term, MUTATE_ANY, forms);
    return forms_of_term(varied) & ~forms ? program : term_text(arena, varied);
}

const Dialect dialect_lam = {&LANGUAGE_LAM,  ".lam", true,   generate, bundle,
                             select_program, size,   shrink, features, vary};
