#include "fuzz/dialect.h"

#include <string.h>

#include "core/scope.h"
#include "frontend/uplc/uplc.h"
#include "fuzz/uplc/uplc.h"
#include "support/guard.h"

static bool try_to_read(Arena *arena, const char *program, UplcScript *script) {
    Diagnostic error = {0};
    const Source *source = source_decode(arena, "<program>", program, strlen(program), &error);
    return source && uplc_read(arena, source, NULL, script, &error);
}

static UplcScript read_script(Arena *arena, const char *program) {
    UplcScript script;
    if (!try_to_read(arena, program, &script)) {
        UNREACHABLE(); // a dialect is given only programs that read
    }
    return script;
}

// Not every compiler reads version 1.1.0, so it is claimed only where it is needed.
static const char *script_text(Arena *arena, const char *term) {
    UplcScript script = read_script(arena, term);
    script.version.minor = strstr(term, "(constr") || strstr(term, "(case");
    return uplc_script_text(arena, &script);
}

static const char *generate(Arena *arena, Random *random, GenerateOptions options) {
    return script_text(arena, generate_uplc(arena, random, options));
}

// The scripts are put under lambdas, so that each fails alone, and a pass cannot see who calls
// them.
static const char *bundle(Arena *arena, Strings programs) {
    Text text = {.arena = arena};
    text_add(&text, "(lam pick [pick");
    for (size_t i = 0; i < programs.count; i++) {
        text_format(&text, " (lam _ %s)",
                    uplc_term_text(arena, read_script(arena, programs.items[i]).term));
    }
    text_add(&text, "])");
    return script_text(arena, text_string(&text));
}

static bool uses_any(Arena *arena, const Term *term, Variables variables) {
    Variables used = term_free_variables(arena, term);
    for (size_t i = 0; i < used.count * variables.count; i++) {
        if (used.items[i % used.count] == variables.items[i / used.count]) {
            return true;
        }
    }
    return false;
}

// One script with the bindings around it, or NULL if the bundle has lost its shape. A script that
// the pass left alone comes out as it went in, and so needs no proof.
static const Term *find_program(Arena *arena, const Term *term, const Variable *pick, size_t index,
                                size_t count) {
    guard_check_stack();
    if (term->kind == TERM_LAMBDA && !pick) {
        return find_program(arena, term->lambda.body, term->lambda.parameter, index, count);
    }
    if (term->kind == TERM_LET || term->kind == TERM_LETREC) {
        size_t last = term_child_count(term) - 1;
        const Term *body = find_program(arena, term_child(term, last), pick, index, count);
        bool stays = body && (term->kind == TERM_LET || uses_any(arena, body, term_binders(term)));
        return stays ? term_with_child(arena, term, last, body) : body;
    }
    const Term *found = NULL;
    for (; count > 0 && term->kind == TERM_APPLY; term = term->apply.function) {
        if (term->apply.argument->kind != TERM_LAMBDA) {
            return NULL;
        }
        found = --count == index ? term->apply.argument->lambda.body : found;
    }
    return count == 0 && term->kind == TERM_VARIABLE && term->variable == pick ? found : NULL;
}

static const Term *select_program(Arena *arena, const Term *all, size_t index, size_t count) {
    const Term *found = find_program(arena, all, NULL, index, count);
    if (found && term_free_variables(arena, found).count == 0) {
        return found;
    }
    const Variable *chosen = variable_new(arena, "chosen");
    const Term *pick = term_variable(arena, NO_SPAN, chosen);
    for (size_t i = count; i-- > 0;) {
        pick = term_lambda(arena, NO_SPAN, i == index ? chosen : variable_new(arena, "_"), pick);
    }
    return term_apply(arena, NO_SPAN, term_apply(arena, NO_SPAN, all, pick),
                      term_atom(arena, NO_SPAN, "unit"));
}

static size_t size(Arena *arena, const char *program) {
    return read_script(arena, program).term->size;
}

static Strings shrink(Arena *arena, const char *program, size_t position) {
    UplcScript script = read_script(arena, program);
    bool is_typed = uplc_is_well_typed(arena, script.term);
    UplcTerms steps = shrink_uplc(arena, script.term, position);
    Strings texts = {0};
    for (size_t i = 0; i < steps.count; i++) {
        script.term = steps.items[i];
        const char *text = uplc_script_text(arena, &script);
        // A step may take a variable out of its lambda, or put it under another of its name.
        Arena *scratch = arena_new();
        UplcScript again;
        if (try_to_read(scratch, text, &again) &&
            (!is_typed || uplc_is_well_typed(scratch, again.term))) {
            PUSH(arena, &texts, text);
        }
        arena_free(scratch);
    }
    return texts;
}

// One fault in a rewrite shows with many builtins, so their names do not tell failures apart.
static void add_features(Arena *arena, const UplcTerm *term, Strings *features) {
    guard_check_stack();
    if (term->kind == UPLC_FORCE && term->children[0]->kind != UPLC_APPLY &&
        term->children[0]->kind != UPLC_DELAY) {
        add_features(arena, term->children[0], features);
        return;
    }
    if (term->count > 0 && term->kind != UPLC_APPLY && term->kind != UPLC_LAMBDA) {
        PUSH(arena, features, uplc_keyword(term->kind));
    } else if (term->kind == UPLC_APPLY) {
        PUSH(arena, features, term->children[0]->kind == UPLC_LAMBDA ? "let" : "call");
    }
    for (size_t i = 0; i < term->count; i++) {
        add_features(arena, term->children[i], features);
    }
}

static Strings features(Arena *arena, const char *program) {
    Strings found = {0};
    add_features(arena, read_script(arena, program).term, &found);
    return found;
}

const Dialect dialect_uplc = {&LANGUAGE_UPLC, ".uplc", false,  generate, bundle,
                              select_program, size,    shrink, features, NULL};
