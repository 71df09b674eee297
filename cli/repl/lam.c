// A session in .lam, whose definitions are terms (frontend/definitions.h).
#include <string.h>

#include "cli/repl/session.h"
#include "cli/system/console.h"
#include "semantics/element_text.h"
#include "support/guard.h"

// In nodes: the largest value that a definition shows, and the largest that it keeps.
enum { SHOWN_SIZE = 200, KEPT_SIZE = 1 << 20 };

static bool read_lam(const Request *request, const char *text, ExpressionOptions options,
                     Program *program) {
    Diagnostic error;
    const Source *source = repl_source(request->arena, text, &error);
    if (source && definitions_read_expression(request->arena, request->repl->definitions, source,
                                              options, program, &error)) {
        return true;
    }
    print_diagnostic(&error);
    return false;
}

// NULL if there is none.
static const Element *value_of(const Request *request, const Term *term) {
    Evaluation result = evaluate(request->arena, term, repl_eval_options(request->repl));
    return repl_reports_value(&result) ? result.value : NULL;
}

static const char *value_string(Arena *arena, const Element *value) {
    Text text = {.arena = arena};
    element_print_result(&text, value, &LANGUAGE_LAM);
    return text_string(&text);
}

static void show_value(const Request *request) {
    Program program;
    if (read_lam(request, request->text, (ExpressionOptions){0}, &program)) {
        const Element *value = value_of(request, program.term);
        if (value) {
            print_result("%s\n", value_string(request->arena, value));
        }
    }
}

// NULL if the value holds a function or a thunk, of which an element keeps nothing.
static const Term *data_term(Arena *arena, const Element *value) {
    guard_check_stack();
    if (value->kind == ELEMENT_INTEGER) {
        return term_integer(arena, NO_SPAN, integer_copy(arena, value->integer));
    }
    if (value->kind == ELEMENT_ATOM) {
        return term_atom(arena, NO_SPAN, arena_string(arena, value->atom, strlen(value->atom)));
    }
    if (value->kind != ELEMENT_TUPLE || value->size > KEPT_SIZE) {
        return NULL;
    }
    const Term **items = NEW_ARRAY(arena, const Term *, value->count);
    for (size_t i = 0; i < value->count; i++) {
        items[i] = data_term(arena, value->items[i]);
        if (!items[i]) {
            return NULL;
        }
    }
    return term_tuple(arena, NO_SPAN, value->count, items);
}

static void show_defined(Arena *arena, const Definition *definition, size_t index,
                         const Element *value) {
    const char *name = definition->names.items[index]->name;
    const Type *types = definition->values.type;
    if (types) {
        name = format_string(arena, "%s : %s", name,
                             type_describe(arena, types->tuple.items[index], NULL, 0));
    }
    const char *shown = value->size > SHOWN_SIZE ? "(...)" : value_string(arena, value);
    print_result("%s = %s\n", name,
                 diagnostic_shorten(arena, shown, strlen(shown), REPL_SHOWN_BYTES));
}

// The source may be NULL, after an error.
static bool read_definition(Repl *repl, const Source *source, Diagnostic *error,
                            Definition *definition) {
    Arena *lasting = repl->invocation->arena;
    if (source && definitions_read(lasting, repl->definitions, source, definition, error)) {
        return true;
    }
    print_diagnostic(error);
    return false;
}

// A definition that does not give a value defines nothing.
static void define(const Request *request) {
    Arena *lasting = request->repl->invocation->arena;
    Diagnostic error;
    Definition definition;
    if (!read_definition(request->repl, repl_source(lasting, request->text, &error), &error,
                         &definition)) {
        return;
    }
    const Element *values = value_of(request, definition.values.term);
    if (!values) {
        return;
    }
    const Term **known = NEW_ARRAY(request->arena, const Term *, values->count);
    for (size_t i = 0; i < values->count; i++) {
        known[i] = data_term(lasting, values->items[i]);
        repl_note_name(request->repl, &(Text){.arena = request->arena},
                       definition.names.items[i]->name);
        show_defined(request->arena, &definition, i, values->items[i]);
    }
    definitions_add(request->repl->definitions, &definition, known);
}

static void define_or_evaluate(const Request *request) {
    Diagnostic error;
    const Source *source = repl_source(request->arena, request->text, &error);
    (source && phrase_kind(source) == PHRASE_DEFINITION ? define : show_value)(request);
}

static bool load(Repl *repl, const char *path) {
    Arena *lasting = repl->invocation->arena;
    Diagnostic error;
    Definition definition;
    if (!read_definition(repl, source_load(lasting, path, &error), &error, &definition)) {
        return false;
    }
    definitions_add(repl->definitions, &definition, NULL);
    Text names = {.arena = lasting};
    for (size_t i = 0; i < definition.names.count; i++) {
        repl_note_name(repl, &names, definition.names.items[i]->name);
    }
    repl_print_defined(lasting, &names);
    return true;
}

static PhraseKind classify(const Repl *repl, Arena *arena, const Source *source) {
    (void)repl;
    (void)arena;
    return phrase_kind(source);
}

const ReplSession LAM_SESSION = {classify, read_lam, define_or_evaluate, load};
