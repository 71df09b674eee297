#include "cli/repl/actions.h"

#include <ctype.h>
#include <string.h>

#include "cli/meaning.h"
#include "cli/optimizing.h"
#include "cli/system/console.h"
#include "frontend/common_type.h"
#include "frontend/lam/print.h"
#include "frontend/read.h"
#include "semantics/element_text.h"
#include "semantics/eval.h"
#include "support/guard.h"
#include "validate/report.h"

// In nodes: the largest value that a definition shows, and the largest that it keeps.
enum { SHOWN_SIZE = 200, KEPT_SIZE = 1 << 20, SHOWN_BYTES = 400 };

#define BLANKS " \t\r\n"

// One input. Its arena ends with it.
typedef struct {
    Repl *repl;
    Arena *arena;
    const char *text; // without the command
} Request;

const Source *repl_source(Arena *arena, const char *text, Diagnostic *error) {
    return source_decode(arena, "<input>", text, strlen(text), error);
}

static bool read_expression(const Request *request, const char *text, ExpressionOptions options,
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
    Repl *repl = request->repl;
    EvalOptions options = {.fuel = repl->comparing.fuel, .interrupt = repl->interrupt};
    Evaluation result = evaluate(request->arena, term, options);
    if (result.status == EVAL_INTERRUPTED) {
        print_message(" interrupted\n"); // after the terminal's ^C
    } else if (result.status != EVAL_VALUE) {
        print_diagnostic(&result.error);
    }
    return result.status == EVAL_VALUE ? result.value : NULL;
}

static const char *value_string(Arena *arena, const Element *value) {
    Text text = {.arena = arena};
    element_print_result(&text, value, &LANGUAGE_LAM);
    return text_string(&text);
}

static void show_value(const Request *request) {
    Program program;
    if (read_expression(request, request->text, (ExpressionOptions){0}, &program)) {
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
    print_result("%s = %s\n", name, diagnostic_shorten(arena, shown, strlen(shown), SHOWN_BYTES));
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
        show_defined(request->arena, &definition, i, values->items[i]);
    }
    definitions_add(request->repl->definitions, &definition, known);
}

static void define_or_evaluate(const Request *request) {
    Diagnostic error;
    const Source *source = repl_source(request->arena, request->text, &error);
    (source && phrase_kind(source) == PHRASE_DEFINITION ? define : show_value)(request);
}

bool repl_load(Repl *repl, const char *path) {
    Arena *lasting = repl->invocation->arena;
    if (strcmp(path, "-") == 0 || input_language(repl->invocation, path) != &LANGUAGE_LAM) {
        print_error("cannot load %s: the REPL loads .lam files only", path);
        return false;
    }
    Diagnostic error;
    Definition definition;
    if (!read_definition(repl, source_load(lasting, path, &error), &error, &definition)) {
        return false;
    }
    definitions_add(repl->definitions, &definition, NULL);
    Text names = {.arena = lasting};
    for (size_t i = 0; i < definition.names.count; i++) {
        text_format(&names, " %s", definition.names.items[i]->name);
    }
    print_result("defined%s\n",
                 diagnostic_shorten(lasting, text_string(&names), names.length, SHOWN_BYTES));
    return true;
}

static void load(const Request *request) {
    repl_load(request->repl, request->text);
}

static void show_type(const Request *request) {
    Program program;
    if (read_expression(request, request->text, (ExpressionOptions){.require_type = true},
                        &program)) {
        print_result("%s\n", type_string(request->arena, program.type));
    }
}

static void show_optimized(const Request *request) {
    Program program;
    if (!read_expression(request, request->text, (ExpressionOptions){.allow_free = true},
                         &program)) {
        return;
    }
    Optimized optimized =
        optimize(request->arena, program.term, optimizer_options(request->repl->invocation));
    if (!optimized.term) {
        print_error("%s", optimized.failure);
        return;
    }
    Text text = {.arena = request->arena};
    term_print(&text, optimized.term, (PrintOptions){0});
    print_result("%s\n", text_string(&text));
}

static void show_meaning(const Request *request) {
    Program program;
    if (read_expression(request, request->text, (ExpressionOptions){0}, &program)) {
        meaning_print(request->arena, program.term, MODEL_TABLES, request->repl->comparing);
    }
}

static const char *trimmed(Arena *arena, const char *start, const char *end) {
    while (start < end && strchr(BLANKS, start[0])) {
        start++;
    }
    while (start < end && strchr(BLANKS, end[-1])) {
        end--;
    }
    return arena_string(arena, start, (size_t)(end - start));
}

static void compare(const Request *request) {
    Arena *arena = request->arena;
    const char *text = request->text, *middle = strchr(text, ';');
    if (!middle) {
        print_error("put ';' between the two expressions, as in ':equiv x + x ; 2 * x'");
        return;
    }
    Program left, right;
    ExpressionOptions open = {.allow_free = true};
    if (!read_expression(request, trimmed(arena, text, middle), open, &left) ||
        !read_expression(request, trimmed(arena, middle + 1, strchr(text, '\0')), open, &right)) {
        return;
    }
    ValidateOptions options = request->repl->comparing;
    Diagnostic error;
    if (!programs_common_type(arena, left, right, &options.type, &error)) {
        print_diagnostic(&error);
        return;
    }
    Comparison comparison = validate(arena, left.term, right.term, options);
    Text report = {.arena = arena};
    report_print(&report, &comparison,
                 (ReportOptions){{"left", "right"}, console_has_colour(stdout)});
    print_result_text(&report);
}

static void quit(const Request *request) {
    request->repl->finished = true;
}

static void help(const Request *request);

typedef struct {
    const char *name, *operands, *help;
    void (*run)(const Request *request);
} Action;

static const Action actions[] = {
    {"type", "EXPR", "print its System F type", show_type},
    {"opt", "EXPR", "print it optimized", show_optimized},
    {"equiv", "EXPR ; EXPR", "compare the two meanings", compare},
    {"denote", "EXPR", "print its meaning, within bounds", show_meaning},
    {"load", "FILE", "define a file's outer lets, and the rest of it as 'main'", load},
    {"help", "", "print this", help},
    {"quit", "", "leave, as Ctrl-D does", quit},
};

static void help(const Request *request) {
    print_result("%-22s%s\n", "EXPR", "evaluate it");
    print_result("%-22s%s\n", "let x = EXPR",
                 "define x; any 'let' without its 'in' is a definition");
    for (size_t i = 0; i < LENGTH(actions); i++) {
        const char *usage =
            format_string(request->arena, ":%s %s", actions[i].name, actions[i].operands);
        print_result("%-22s%s\n", usage, actions[i].help);
    }
    print_result("A command can be cut to its first letter. Ctrl-C stops an evaluation.\n");
}

bool repl_is_command(const char *input) {
    input += strspn(input, BLANKS);
    return input[0] == ':' && (isalpha((unsigned char)input[1]) || input[1] == '?');
}

// The action that a command starts with, or NULL. `operands` is set to what follows its name.
static const Action *find_action(const char *command, const char **operands) {
    const char *name = strchr(command, ':') + 1;
    size_t length = strcspn(name, BLANKS);
    *operands = name + length;
    for (size_t i = 0; i < LENGTH(actions); i++) {
        if (strncmp(actions[i].name, name, length) == 0 ||
            (name[0] == '?' && actions[i].run == help)) {
            return &actions[i];
        }
    }
    return NULL;
}

const char *repl_last_phrase(const char *input) {
    if (!repl_is_command(input)) {
        return input;
    }
    const char *operands = NULL;
    const Action *action = find_action(input, &operands);
    if (!action || !strstr(action->operands, "EXPR")) {
        return NULL;
    }
    const char *middle = action->run == compare ? strchr(operands, ';') : NULL;
    return middle ? middle + 1 : operands;
}

static void act(void *data) {
    Request *request = data;
    if (!repl_is_command(request->text)) {
        define_or_evaluate(request);
        return;
    }
    const char *operands = NULL;
    const Action *action = find_action(request->text, &operands);
    request->text = trimmed(request->arena, operands, strchr(operands, '\0'));
    if (!action) {
        print_error("there is no such command; ':help' lists them");
    } else if (action->operands[0] && !request->text[0]) {
        print_error("write ':%s %s'", action->name, action->operands);
    } else {
        action->run(request);
    }
}

void repl_act(Repl *repl, const char *input) {
    Request request = {repl, arena_new(), input};
    *repl->interrupt = 0;
    GuardStatus end = guard_run(act, &request);
    if (end != GUARD_FINISHED) {
        print_error("%s", guard_status_text(end));
    }
    arena_free(request.arena);
    flush_results();
}
