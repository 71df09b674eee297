#include "frontend/uplc/library.h"

#include <string.h>

#include "frontend/read.h"
#include "support/guard.h"
#include "support/map.h"
#include "support/vector.h"

enum { MOST_ARGUMENTS = 8 };

static const char LIBRARY_TEXT[] = {
#include "uplc_builtins.inc"
    0};

// A `let`, or a `let rec` with all its functions. It is parsed at its first use, since a script
// needs few of them and the fuzzer lowers thousands of scripts.
typedef struct {
    const char *text;
    int length;
    const Term *binding; // NULL until then
} Definition;

struct UplcLibrary {
    Arena *arena;
    const Primitive *tracer;
    VECTOR(Definition *) definitions;
    Map by_name;         // to Definition
    Map locals;          // from a Variable of the library to the term that stands for it
    Span span;           // of the call that is being copied
    const char *failure; // its error
    Map failures;        // by name
};

// Only a line that starts a definition has `let` or `and` in its first column.
static void index_definitions(UplcLibrary *library, const char *text) {
    Arena *arena = library->arena;
    Definition *last = NULL;
    for (const char *line = text, *end; (end = strchr(line, '\n')) && *line != '(';
         line = end + 1) {
        if (has_prefix(line, "let ")) {
            last = arena_copy(arena, &(Definition){.text = line}, 1, sizeof *last);
            PUSH(arena, &library->definitions, last);
        }
        if (has_prefix(line, "let ") || has_prefix(line, "and ")) {
            const char *name = line + strlen(has_prefix(line, "let rec ") ? "let rec " : "let ");
            map_put_string(arena, &library->by_name, arena_string(arena, name, strcspn(name, " ")),
                           last);
        }
        if (last) {
            last->length = (int)(end - last->text);
        }
    }
}

UplcLibrary *uplc_library_open(Arena *arena, bool shows_closures, const Primitive *tracer) {
    UplcLibrary *library = NEW(arena, UplcLibrary);
    *library = (UplcLibrary){.arena = arena, .tracer = tracer};
    index_definitions(library, shows_closures
                                   ? "let callable f = let (_, _, _, code) = f in code in\n"
                                   : "let callable f = f in\n");
    index_definitions(library, "let call f x = callable f x in\nlet emit text = text in\n");
    index_definitions(library, LIBRARY_TEXT);
    return library;
}

// The other definitions that it uses are its free variables.
static const Term *binding_of(UplcLibrary *library, const char *name) {
    Arena *arena = library->arena;
    Definition *definition = map_get_string(&library->by_name, name);
    if (!definition->binding) {
        const char *text = format_string(arena, "%.*s\n()", definition->length, definition->text);
        Diagnostic error = {0};
        Program program = {0};
        const Source *source = source_decode(arena, "builtins.lam", text, strlen(text), &error);
        if (!read_program(arena, source, (ReadOptions){.allow_free = true}, &program, &error)) {
            UNREACHABLE();
        }
        definition->binding = program.term;
    }
    return definition->binding;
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

static const Term *use(UplcLibrary *library, const char *name, size_t count,
                       const Term *const *arguments) {
    if (library->tracer && strcmp(name, "emit") == 0) {
        return term_primitive(library->arena, library->span, library->tracer, arguments);
    }
    const Term *binding = binding_of(library, name);
    if (binding->kind == TERM_LET) {
        return expand(library, binding->let.value, count, arguments);
    }
    const Variable *const *function = term_binders(binding).items;
    while (strcmp((*function)->name, name) != 0) {
        function++;
    }
    return apply_all(library, term_variable(library->arena, library->span, *function), count,
                     arguments);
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
    const Term *local = map_get(&library->locals, term->variable);
    return local ? apply_all(library, local, count, arguments + first)
                 : use(library, term->variable->name, count, arguments + first);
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
    return use(library, name, count, operands);
}

// A definition uses only earlier ones, so going backward finds all that are needed.
const Term *uplc_library_close(UplcLibrary *library, const Term *body) {
    library->span = NO_SPAN;
    for (size_t i = library->definitions.count; i-- > 0;) {
        const Term *binding = library->definitions.items[i]->binding;
        if (!binding || binding->kind != TERM_LETREC) {
            continue;
        }
        Variables names = term_binders(binding);
        library->failure = strcmp(names.items[0]->name, "choose_branch") == 0
                               ? "'case' has no branch for its value"
                               : "a builtin cannot take its arguments";
        const Term **lambdas = NEW_ARRAY(library->arena, const Term *, names.count);
        for (size_t j = 0; j < names.count; j++) {
            lambdas[j] = copy(library, term_child(binding, j));
        }
        body = term_letrec(library->arena, NO_SPAN, names.count, names.items, lambdas, body);
    }
    return body;
}
