#include "cli/repl/actions.h"

#include <ctype.h>
#include <string.h>

#include "cli/meaning.h"
#include "cli/optimizing.h"
#include "cli/repl/session.h"
#include "cli/system/console.h"
#include "frontend/lam/print.h"
#include "frontend/read.h"
#include "support/guard.h"
#include "validate/report.h"

#define BLANKS " \t\r\n"

Repl repl_new(const Invocation *invocation, const Language *language) {
    return (Repl){.invocation = invocation,
                  .language = language,
                  .session = language == &LANGUAGE_LAM ? &LAM_SESSION : &PASTED_SESSION,
                  .definitions = definitions_new(invocation->arena)};
}

const Source *repl_source(Arena *arena, const char *text, Diagnostic *error) {
    return source_decode(arena, "<input>", text, strlen(text), error);
}

PhraseKind repl_phrase_kind(const Repl *repl, Arena *arena, const char *text) {
    const Source *source = repl_source(arena, text, &(Diagnostic){0});
    return source ? repl->session->classify(repl, arena, source) : PHRASE_MALFORMED;
}

static bool read_expression(const Request *request, const char *text, ExpressionOptions options,
                            Program *program) {
    return request->repl->session->read(request, text, options, program);
}

bool repl_load(Repl *repl, const char *path) {
    const Language *language = language_of_path(path), *own = repl->language;
    bool fits = !language || language == own || (own->is_lazy && language == &LANGUAGE_BLC) ||
                (own == &LANGUAGE_LAZY && language == &LANGUAGE_LAM);
    if (strcmp(path, "-") == 0) {
        print_error("cannot load -: that is the REPL's own input");
    } else if (!fits) {
        print_error("cannot load %s: it is not in this session's language; start 'elam repl %s'",
                    path, path);
    }
    return strcmp(path, "-") != 0 && fits && repl->session->load(repl, path);
}

void repl_note_name(Repl *repl, Text *names, const char *name) {
    map_put_string(repl->invocation->arena, &repl->names, name, repl);
    text_format(names, "%s%s", *name ? " " : "", name);
}

void repl_print_defined(Arena *arena, const Text *names) {
    print_result("defined%s\n",
                 diagnostic_shorten(arena, text_string(names), names->length, REPL_SHOWN_BYTES));
}

bool repl_reports_value(const Evaluation *result) {
    flush_results();
    if (result->status == EVAL_INTERRUPTED) {
        print_message(" interrupted\n"); // after the terminal's ^C
    } else if (result->status != EVAL_VALUE) {
        print_diagnostic(&result->error);
    }
    return result->status == EVAL_VALUE;
}

EvalOptions repl_eval_options(const Repl *repl) {
    return (EvalOptions){.fuel = repl->comparing.fuel,
                         .language = repl->language,
                         .interrupt = repl->interrupt,
                         .output = stdout};
}

static void load(const Request *request) {
    repl_load(request->repl, request->text);
}

static void show_type(const Request *request) {
    Program program;
    if (request->repl->language != &LANGUAGE_LAM) {
        print_error("only .lam has types");
    } else if (read_expression(request, request->text, (ExpressionOptions){.require_type = true},
                               &program)) {
        print_result("%s\n", type_string(request->arena, program.type));
    }
}

static void show_optimized(const Request *request) {
    Program program;
    if (!read_expression(request, request->text,
                         (ExpressionOptions){.allow_free = true, .to_print = true}, &program)) {
        return;
    }
    Optimized optimized =
        optimize(request->arena, program.term, optimizer_options(request->repl->invocation));
    if (!optimized.term) {
        print_error("%s", optimized.failure);
        return;
    }
    const Language *language = request->repl->language;
    Text text = {.arena = request->arena};
    program.term = optimized.term;
    if (language->print_program) {
        text_add(&text, language->print_program(text.arena, program));
    } else {
        term_print(&text, program.term, (PrintOptions){0});
    }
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

// The `;` between two expressions, or NULL. A `;` inside the first one, as in a lazy `let`, does
// not count.
static const char *find_separator(const Repl *repl, const char *text) {
    enum { MOST_TRIED = 100 };
    const char *first = strchr(text, ';'), *middle = first;
    Arena *scratch = arena_new();
    for (size_t i = 0; middle && i < MOST_TRIED; i++, middle = strchr(middle + 1, ';')) {
        if (repl_phrase_kind(repl, scratch, trimmed(scratch, text, middle)) == PHRASE_EXPRESSION) {
            first = middle;
            break;
        }
    }
    arena_free(scratch);
    return first;
}

static void compare(const Request *request) {
    Arena *arena = request->arena;
    const char *text = request->text, *middle = find_separator(request->repl, text);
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
    options.language = request->repl->language;
    Comparison comparison = validate_programs(arena, left, right, options);
    for (size_t side = 0; side < 2; side++) {
        comparison.behaviour[side].span = pasted_origin(request, comparison.behaviour[side].span);
    }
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
    const Language *language = request->repl->language;
    if (language == &LANGUAGE_SCHEME) {
        print_result("%-22s%s\n", "(define x EXPR)", "define x");
    } else if (language == &LANGUAGE_LAM || language == &LANGUAGE_LAZY) {
        print_result("%-22s%s\n", "let x = EXPR",
                     "define x; any 'let' without its 'in' is a definition");
    }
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

const char *repl_last_phrase(const Repl *repl, const char *input) {
    if (!repl_is_command(input)) {
        return input;
    }
    const char *operands = NULL;
    const Action *action = find_action(input, &operands);
    if (!action || !strstr(action->operands, "EXPR")) {
        return NULL;
    }
    const char *middle = action->run == compare ? find_separator(repl, operands) : NULL;
    return middle ? middle + 1 : operands;
}

// `help`, `exit` and `quit` are commands without a colon too, unless the session has defined them.
static const char *command_meant(const Request *request) {
    static const struct {
        const char *word, *command;
    } words[] = {{"help", ":help"},   {"?", ":help"},      {"exit", ":quit"},
                 {"quit", ":quit"},   {"(exit)", ":quit"}, {"(quit)", ":quit"},
                 {"exit()", ":quit"}, {"quit()", ":quit"}};
    const char *text = trimmed(request->arena, request->text, strchr(request->text, '\0'));
    for (size_t i = 0; i < LENGTH(words); i++) {
        const char *name = words[i].word + (words[i].word[0] == '(');
        if (strcmp(text, words[i].word) == 0 &&
            !map_get_bytes(&request->repl->names, name, strcspn(name, "()"))) {
            return words[i].command;
        }
    }
    return request->text;
}

static void act(void *data) {
    Request *request = data;
    request->text = command_meant(request);
    if (!repl_is_command(request->text)) {
        request->repl->session->enter(request);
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
    Request request = {repl, arena_new(), input, .programs = &(PastedPrograms){0}};
    *repl->interrupt = 0;
    GuardStatus end = guard_run(act, &request);
    if (end != GUARD_FINISHED) {
        print_error("%s", guard_status_text(end));
    }
    arena_free(request.arena);
    flush_results();
}
