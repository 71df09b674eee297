// Terms from text, and text from terms.
#include "core/scope.h"
#include "frontend/lam/print.h"
#include "frontend/read.h"
#include "library/store.h"

static const Term *replace_variables(Arena *arena, const Term *term, const Map *replacements) {
    guard_check_stack();
    if (term->kind == TERM_VARIABLE) {
        const Variable *replacement = map_get(replacements, term->variable);
        return replacement ? term_variable(arena, term->span, replacement) : term;
    }
    size_t count = term_child_count(term);
    const Term **children = NEW_ARRAY(arena, const Term *, count);
    for (size_t i = 0; i < count; i++) {
        children[i] = replace_variables(arena, term_child(term, i), replacements);
    }
    return count ? term_rebuild(arena, term, NULL, children) : term;
}

// The reader made its own free variables, which no binder of the store would capture.
static const Term *adopt(elam_store *store, const Term *term) {
    Variables free = term_free_variables(store->arena, term);
    Map replacements = {0};
    for (size_t i = 0; i < free.count; i++) {
        map_put(store->arena, &replacements, free.items[i],
                store_variable(store, free.items[i]->name));
    }
    return free.count ? replace_variables(store->arena, term, &replacements) : term;
}

static const Language *const LANGUAGES[] = {
    [ELAM_LAM] = &LANGUAGE_LAM, [ELAM_SCHEME] = &LANGUAGE_SCHEME, [ELAM_LAZY] = &LANGUAGE_LAZY,
    [ELAM_BLC] = &LANGUAGE_BLC, [ELAM_UPLC] = &LANGUAGE_UPLC,
};

typedef struct {
    elam_language language;
    const char *name, *text;
    size_t length;
} Parse;

static const void *parse(elam_store *store, const void *arguments) {
    const Parse *input = arguments;
    if (!input->name || !input->text) {
        return store_fail_on_null(store);
    }
    if ((size_t)input->language >= LENGTH(LANGUAGES)) {
        return store_fail(store, "there is no language %d", (int)input->language);
    }
    elam_term term = {.language = LANGUAGES[input->language]};
    ReadOptions options = {.language = term.language, .allow_free = true};
    Diagnostic error = {0};
    const Source *source =
        source_decode(store->arena, input->name, input->text, input->length, &error);
    if (!source || !read_program(store->arena, source, options, &term.program, &error)) {
        return store_fail_at(store, &error);
    }
    term.program.term = adopt(store, term.program.term);
    return store_keep(store, term);
}

const elam_term *elam_parse(elam_store *store, elam_language language, const char *name,
                            const char *text, size_t length) {
    return store_run(store, parse, &(Parse){language, name, text, length});
}

static const void *print(elam_store *store, const void *argument) {
    const elam_term *term = argument;
    if (!term) {
        return store_fail_on_null(store);
    }
    Text text = {.arena = arena_new()};
    term_print(&text, term->program.term, (PrintOptions){0});
    const char *printed = store_copy(store, text_string(&text));
    arena_free(text.arena);
    return printed;
}

const char *elam_print(elam_store *store, const elam_term *term) {
    return store_run(store, print, term);
}

typedef struct {
    const elam_term *term;
    elam_language language;
} Printing;

static const void *print_lazy(elam_store *store, const void *arguments) {
    const Printing *request = arguments;
    if (!request->term) {
        return store_fail_on_null(store);
    }
    if (request->language != ELAM_LAZY && request->language != ELAM_BLC) {
        return store_fail(store, "the language must be ELAM_LAZY or ELAM_BLC");
    }
    if (!request->term->language->is_lazy) {
        return store_fail(store, "the term is not a lazy program");
    }
    Arena *scratch = arena_new();
    const char *printed = store_copy(
        store, LANGUAGES[request->language]->print_program(scratch, request->term->program));
    arena_free(scratch);
    return printed ? printed : store_fail(store, "bits cannot name a free variable");
}

const char *elam_print_lazy(elam_store *store, const elam_term *term, elam_language language) {
    return store_run(store, print_lazy, &(Printing){term, language});
}
