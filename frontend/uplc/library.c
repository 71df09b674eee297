#include "frontend/uplc/library.h"

#include <string.h>

#include "frontend/read.h"
#include "support/guard.h"
#include "support/map.h"
#include "support/vector.h"

enum { MOST_ARGUMENTS = 8 };

static const char LIBRARY_TEXT[] = {
#include "uplc_builtins.inc"
};

typedef struct {
    const Term *binding; // the `let` or `let rec`
    const Variable *variable;
    bool *is_needed; // for a `let rec`
} Definition;

struct UplcLibrary {
    Arena *arena;
    const Primitive *tracer;
    Map by_name, by_variable; // to Definition
    VECTOR(const Definition *) groups;
    Map locals;          // from a Variable of the library to the term that stands for it
    Span span;           // of the call that is being copied
    const char *failure; // its error
    Map failures;        // by name
};

static const Definition *define(UplcLibrary *library, Definition definition) {
    Definition *kept = arena_copy(library->arena, &definition, 1, sizeof definition);
    map_put_string(library->arena, &library->by_name, definition.variable->name, kept);
    map_put(library->arena, &library->by_variable, definition.variable, kept);
    return kept;
}

static const Term *read_library(Arena *arena, bool shows_closures) {
    const char *text = format_string(arena,
                                     "let callable f = %s in let call f x = callable f x in "
                                     "let emit text = text in %.*s",
                                     shows_closures ? "let (_, _, _, code) = f in code" : "f",
                                     (int)sizeof LIBRARY_TEXT, LIBRARY_TEXT);
    Diagnostic error = {0};
    Program program = {0};
    const Source *source = source_decode(arena, "builtins.lam", text, strlen(text), &error);
    if (!read_program(arena, source, (ReadOptions){0}, &program, &error)) {
        UNREACHABLE();
    }
    return program.term;
}

UplcLibrary *uplc_library_open(Arena *arena, bool shows_closures, const Primitive *tracer) {
    UplcLibrary *library = NEW(arena, UplcLibrary);
    *library = (UplcLibrary){.arena = arena, .tracer = tracer};
    const Term *rest = read_library(arena, shows_closures);
    for (; rest->kind != TERM_TUPLE; rest = term_child(rest, term_child_count(rest) - 1)) {
        Variables names = term_binders(rest);
        bool *is_needed = rest->kind == TERM_LETREC ? NEW(arena, bool) : NULL;
        for (size_t i = 0; i < names.count; i++) {
            const Definition *definition =
                define(library, (Definition){rest, names.items[i], is_needed});
            if (is_needed && i == 0) {
                PUSH(arena, &library->groups, definition);
            }
        }
    }
    return library;
}

static const Term *copy(UplcLibrary *library, const Term *term);

static const Variable *rename_local(UplcLibrary *library, const Variable *local) {
    const Variable *fresh = variable_new(library->arena, local->name);
    map_put(library->arena, &library->locals, local,
            term_variable(library->arena, library->span, fresh));
    return fresh;
}

static const Term *apply_all(UplcLibrary *library, const Term *function, size_t count,
                             const Term *const *arguments) {
    for (size_t i = 0; i < count; i++) {
        function = term_apply(library->arena, library->span, function, arguments[i]);
    }
    return function;
}

// The parameters of a macro become `let`s, unless their arguments are variables or constants.
static const Term *expand(UplcLibrary *library, const Term *macro, size_t count,
                          const Term *const *arguments) {
    if (macro->kind != TERM_LAMBDA) {
        return apply_all(library, copy(library, macro), count, arguments);
    }
    assert(count > 0);
    Constant constant;
    if (arguments[0]->kind == TERM_VARIABLE || term_as_constant(arguments[0], &constant)) {
        map_put(library->arena, &library->locals, macro->lambda.parameter, arguments[0]);
        return expand(library, macro->lambda.body, count - 1, arguments + 1);
    }
    const Variable *parameter = rename_local(library, macro->lambda.parameter);
    return term_let(library->arena, library->span, parameter, arguments[0],
                    expand(library, macro->lambda.body, count - 1, arguments + 1));
}

static const Term *use(UplcLibrary *library, const Definition *definition, size_t count,
                       const Term *const *arguments) {
    if (definition->is_needed) {
        *definition->is_needed = true;
        const Term *function = term_variable(library->arena, library->span, definition->variable);
        return apply_all(library, function, count, arguments);
    }
    if (library->tracer && strcmp(definition->variable->name, "emit") == 0) {
        return term_primitive(library->arena, library->span, library->tracer, arguments);
    }
    return expand(library, definition->binding->let.value, count, arguments);
}

// A variable, or a call.
static const Term *copy_call(UplcLibrary *library, const Term *term) {
    const Term *arguments[MOST_ARGUMENTS];
    size_t first = MOST_ARGUMENTS;
    for (; term->kind == TERM_APPLY; term = term->apply.function) {
        assert(first > 0);
        arguments[--first] = copy(library, term->apply.argument);
    }
    assert(term->kind == TERM_VARIABLE);
    size_t count = MOST_ARGUMENTS - first;
    const Definition *definition = map_get(&library->by_variable, term->variable);
    return definition ? use(library, definition, count, arguments + first)
                      : apply_all(library, map_get(&library->locals, term->variable), count,
                                  arguments + first);
}

static const Term *copy(UplcLibrary *library, const Term *term) {
    if (term->kind == TERM_VARIABLE || term->kind == TERM_APPLY) {
        return copy_call(library, term);
    }
    Variables binders = term_binders(term);
    const Variable *fresh[MOST_ARGUMENTS];
    const Term *children[MOST_ARGUMENTS];
    for (size_t i = 0; i < binders.count; i++) {
        fresh[i] = rename_local(library, binders.items[i]);
    }
    for (size_t i = 0; i < term_child_count(term); i++) {
        children[i] = copy(library, term_child(term, i));
    }
    Term model = *term;
    model.span = library->span;
    if (term->kind == TERM_WRONG) {
        model.message = library->failure;
    } else if (term->kind == TERM_UNPACK) {
        model.unpack.message = library->failure;
    }
    return term_child_count(term) > 0 ? term_rebuild(library->arena, &model, fresh, children)
                                      : arena_copy(library->arena, &model, 1, sizeof model);
}

static const char *failure_of(UplcLibrary *library, const char *name) {
    const char *failure = map_get_string(&library->failures, name);
    if (!failure) {
        failure = format_string(library->arena, "'%s' cannot take its arguments", name);
        map_put_string(library->arena, &library->failures, name, failure);
    }
    return failure;
}

const Term *uplc_library_call(UplcLibrary *library, const char *name, Span span, size_t count,
                              const Term *const *operands) {
    library->span = span;
    library->failure = strcmp(name, "callable") == 0 ? NULL : failure_of(library, name);
    return use(library, map_get_string(&library->by_name, name), count, operands);
}

// A definition uses only earlier ones, so going backward finds all that are needed.
const Term *uplc_library_close(UplcLibrary *library, const Term *body) {
    library->span = NO_SPAN;
    for (size_t i = library->groups.count; i-- > 0;) {
        const Definition *first = library->groups.items[i];
        if (!*first->is_needed) {
            continue;
        }
        library->failure = strcmp(first->variable->name, "choose_branch") == 0
                               ? "'case' has no branch for its value"
                               : "a builtin cannot take its arguments";
        Variables names = term_binders(first->binding);
        const Term **lambdas = NEW_ARRAY(library->arena, const Term *, names.count);
        for (size_t j = 0; j < names.count; j++) {
            lambdas[j] = copy(library, term_child(first->binding, j));
        }
        body = term_letrec(library->arena, NO_SPAN, names.count, names.items, lambdas, body);
    }
    return body;
}
