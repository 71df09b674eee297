// A session in any language but .lam. The text of all definitions so far is pasted in front of each
// expression, and the whole is read as a program, exactly as the other commands would read it.
#include <string.h>

#include "cli/input.h"
#include "cli/repl/session.h"
#include "cli/system/console.h"
#include "frontend/uplc/uplc.h"
#include "semantics/element_text.h"

typedef struct PastedPhrase {
    const Source *program;
    size_t start;
    Span origin;
} PastedPhrase;

// Without definitions, all the text is one expression. It is unfinished if it fails at its end.
static Phrases split_whole(const Language *language, Arena *arena, const Source *source) {
    Phrases phrases = {0};
    if (strspn(source->text, " \t\n") == source->length) {
        return phrases;
    }
    if (read_program(arena, source, (ReadOptions){.language = language}, &(Program){0},
                     &phrases.error)) {
        PUSH(arena, &phrases.list, (Phrase){{source, 0, (uint32_t)source->length}, "", "", NULL});
    }
    phrases.is_unfinished = phrases.error.span.source && phrases.error.span.length == 0;
    return phrases;
}

static Phrases split(const Repl *repl, Arena *arena, const Source *source, bool is_file) {
    return repl->language->split ? repl->language->split(arena, source, is_file)
                                 : split_whole(repl->language, arena, source);
}

static PhraseKind classify(const Repl *repl, Arena *arena, const Source *source) {
    Phrases phrases = split(repl, arena, source, false);
    if (phrases.error.message) {
        return phrases.is_unfinished ? PHRASE_UNFINISHED : PHRASE_MALFORMED;
    }
    return phrases.list.count == 0       ? PHRASE_EMPTY
           : LAST(&phrases.list).defines ? PHRASE_DEFINITION
                                         : PHRASE_EXPRESSION;
}

// The source may be NULL, with `error`. After an error there are no phrases.
static Phrases split_or_report(const Repl *repl, Arena *arena, const Source *source,
                               const Diagnostic *error, bool is_file) {
    Phrases phrases = source ? split(repl, arena, source, is_file) : (Phrases){.error = *error};
    if (phrases.error.message) {
        print_diagnostic(&phrases.error);
    }
    return phrases;
}

static const Source *paste(const Request *request, Phrase last, Diagnostic *error) {
    const Repl *repl = request->repl;
    PastedPrograms *pasted = request->programs;
    size_t first = pasted->count;
    Text text = {.arena = request->arena};
    for (size_t i = 0; i <= repl->phrases.count; i++) {
        Phrase phrase = i < repl->phrases.count ? repl->phrases.items[i] : last;
        text_add(&text, phrase.before);
        if (phrase.span.source) {
            PUSH(request->arena, pasted,
                 (PastedPhrase){.start = text.length, .origin = phrase.span});
            text_add_bytes(&text, phrase.span.source->text + phrase.span.start, phrase.span.length);
        }
        text_add(&text, phrase.after);
    }
    const Source *program = repl_source(request->arena, text_string(&text), error);
    for (size_t i = first; i < pasted->count; i++) {
        pasted->items[i].program = program;
    }
    return program;
}

// A reader may point into a copy of its source, which still has the same name.
Span pasted_origin(const Request *request, Span span) {
    for (size_t i = request->programs->count; span.source && i-- > 0;) {
        PastedPhrase phrase = request->programs->items[i];
        if (phrase.program && phrase.program->name == span.source->name &&
            phrase.start <= span.start) {
            uint32_t offset = span.start - (uint32_t)phrase.start;
            uint32_t room = offset < phrase.origin.length ? phrase.origin.length - offset : 0;
            return room ? (Span){phrase.origin.source, phrase.origin.start + offset,
                                 span.length < room ? span.length : room}
                        : NO_SPAN;
        }
    }
    return span;
}

static bool read_phrase(const Request *request, Phrase phrase, ReadOptions options,
                        Program *program) {
    Diagnostic error = {0};
    const Source *source = paste(request, phrase, &error);
    options.language = request->repl->language;
    if (source && read_program(request->arena, source, options, program, &error)) {
        return true;
    }
    error.span = pasted_origin(request, error.span);
    print_diagnostic(&error);
    return false;
}

static bool read_expression(const Request *request, const char *text, ExpressionOptions options,
                            Program *program) {
    Diagnostic error = {0};
    Phrases phrases = split_or_report(request->repl, request->arena,
                                      repl_source(request->arena, text, &error), &error, false);
    if (phrases.list.count == 1 && !phrases.list.items[0].defines) {
        return read_phrase(
            request, phrases.list.items[0],
            (ReadOptions){.allow_free = options.allow_free, .to_print = options.to_print}, program);
    }
    if (!phrases.error.message) {
        print_error("expected one expression");
    }
    return false;
}

static void show_script(const Request *request, const Source *source) {
    UplcScript script;
    Evaluation result = {.status = EVAL_WRONG};
    const UplcTerm *value = NULL;
    if (uplc_read(request->arena, source, NULL, &script, &result.error)) {
        UplcEvaluation run =
            uplc_evaluate(request->arena, &script, repl_eval_options(request->repl), stderr);
        result = (Evaluation){.status = run.status, .error = run.error};
        value = run.result;
    }
    if (repl_reports_value(&result)) {
        print_result("%s\n", uplc_term_text(request->arena, value));
    }
}

// Without `shows`, it only finds out whether the phrase has a value.
static bool run_phrase(const Request *request, Phrase phrase, bool shows) {
    const Repl *repl = request->repl;
    Program program;
    if (!read_phrase(request, phrase, (ReadOptions){.as_command = true}, &program)) {
        return false;
    }
    EvalOptions options = repl_eval_options(repl);
    options.io.is_script = program.io.is_script;
    options.io.mode =
        shows && repl->language->is_lazy ? input_io_mode(repl->invocation, IO_TERM) : IO_VALUE;
    Evaluation result =
        evaluate(request->arena,
                 language_call(request->arena, repl->language, program.term, 0, NULL), options);
    result.error.span = pasted_origin(request, result.error.span);
    bool has_value = repl_reports_value(&result);
    if (has_value && shows && options.io.mode == IO_VALUE && !options.io.is_script) {
        Text text = {.arena = request->arena};
        element_print_result(&text, result.value, repl->language);
        print_result("%s\n", text_string(&text));
    } else if (options.io.mode == IO_BITS || options.io.mode == IO_BYTES) {
        print_result("\n");
    }
    return has_value;
}

// They are kept only if a program that has them all still returns.
static bool define(const Request *request, const Phrase *definitions, size_t count) {
    Repl *repl = request->repl;
    size_t before = repl->phrases.count;
    for (size_t i = 0; i < count; i++) {
        PUSH(repl->invocation->arena, &repl->phrases, definitions[i]);
    }
    Phrase literal = {.before = repl->language->is_lazy ? "\\x. x" : "0", .after = ""};
    if (!run_phrase(request, literal, false)) {
        repl->phrases.count = before;
        return false;
    }
    Text names = {.arena = request->arena};
    for (size_t i = 0; i < count; i++) {
        repl_note_name(repl, &names, definitions[i].defines);
    }
    if (names.length > 0) {
        repl_print_defined(request->arena, &names);
    }
    return true;
}

static void enter(const Request *request) {
    Repl *repl = request->repl;
    Arena *lasting = repl->invocation->arena;
    Diagnostic error = {0};
    const Source *source = repl_source(lasting, request->text, &error);
    Phrases phrases = split_or_report(repl, lasting, source, &error, false);
    for (size_t i = 0; i < phrases.list.count && !*repl->interrupt; i++) {
        if (phrases.list.items[i].defines) {
            define(request, &phrases.list.items[i], 1);
        } else if (repl->language == &LANGUAGE_UPLC) {
            show_script(request, source);
        } else {
            run_phrase(request, phrases.list.items[i], true);
        }
    }
}

static const Source *binary_as_text(Arena *arena, const Source *source, Diagnostic *error) {
    Program program;
    if (!read_program(arena, source, (ReadOptions){.language = &LANGUAGE_BLC}, &program, error)) {
        return NULL;
    }
    const char *text = format_string(arena, "(%s)", LANGUAGE_LAZY.print_program(arena, program));
    return source_decode(arena, source->name, text, strlen(text), error);
}

static bool load(Repl *repl, const char *path) {
    Arena *lasting = repl->invocation->arena;
    if (!repl->language->split) {
        print_error("cannot load %s: %s has no definitions", path, repl->language->name);
        return false;
    }
    Diagnostic error = {0};
    const Source *source = source_load(lasting, path, &error);
    if (source && language_of_path(path) == &LANGUAGE_BLC) {
        source = binary_as_text(lasting, source, &error);
    }
    Phrases phrases = split_or_report(repl, lasting, source, &error, true);
    Request request = {repl, arena_new(), .programs = &(PastedPrograms){0}};
    bool loaded =
        !phrases.error.message && define(&request, phrases.list.items, phrases.list.count);
    arena_free(request.arena);
    return loaded;
}

const ReplSession PASTED_SESSION = {classify, read_expression, enter, load};
