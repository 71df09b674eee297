// The readers, on raw bytes. What they accept must print as text that reads back the same, and what
// they refuse must get a message.
#include <string.h>

#include "core/scope.h"
#include "frontend/lam/print.h"
#include "frontend/read.h"
#include "frontend/scheme/syntax/datum.h"
#include "fuzz/targets/target.h"
#include "semantics/element_text.h"

// A larger lazy program may have its equal parts shared as it is read.
enum { SMALL_BYTES = 900 };

// Reads a source. Gives what it read as text, or NULL with an error.
typedef const char *Reprinter(Arena *arena, const Source *source, Diagnostic *error);

static void check_printed_term(Arena *arena, const Source *source, const Term *term,
                               PrintOptions options) {
    Text text = {.arena = arena};
    term_print(&text, term, options);
    const Source *printed = target_printed_source(arena, text_string(&text));
    Program again = {0};
    if (!printed ||
        !read_program(arena, printed, (ReadOptions){.allow_free = true}, &again,
                      &(Diagnostic){0}) ||
        !term_equal(term, again.term)) {
        target_fail(format_string(arena, "it does not read back from\n%s", text_string(&text)),
                    source->text);
    }
}

static bool has_undefined(const Term *term) {
    guard_check_stack();
    for (size_t i = 0; i < term_child_count(term); i++) {
        if (has_undefined(term_child(term, i))) {
            return true;
        }
    }
    return term->kind == TERM_UNDEFINED;
}

static void check_program_reader(Arena *arena, const Source *source, ReadOptions options) {
    Diagnostic error = {0};
    Program program = {0};
    if (!read_program(arena, source, options, &program, &error)) {
        target_check_error(arena, &error, source->text);
    } else if (!options.allow_free && term_free_variables(arena, program.term).count > 0) {
        target_fail("it is read as an open term", source->text);
    } else if (!has_undefined(program.term)) {
        check_printed_term(arena, source, program.term,
                           (PrintOptions){.one_line = source->length % 2});
    }
}

static const char *reprint_lazy(Arena *arena, const Source *source, const Language *language,
                                Diagnostic *error) {
    Program program = {0};
    ReadOptions options = {.language = language, .allow_free = true};
    return read_program(arena, source, options, &program, error)
               ? LANGUAGE_BLC.print_program(arena, program)
               : NULL;
}

// Bits have no names, so the program must have the same ones after it went through either printer.
static void check_lazy_reader(Arena *arena, const Source *source, const Language *language) {
    check_program_reader(arena, source, (ReadOptions){.language = language});
    Diagnostic error = {0};
    Program program = {0};
    if (!read_program(arena, source, (ReadOptions){.language = language}, &program, &error)) {
        return;
    }
    const Language *printers[] = {&LANGUAGE_LAZY, &LANGUAGE_BLC};
    const char *bits = LANGUAGE_BLC.print_program(arena, program);
    for (size_t i = 0; i < LENGTH(printers); i++) {
        const char *text = printers[i]->print_program(arena, program);
        const char *again =
            reprint_lazy(arena, target_printed_source(arena, text), printers[i], &error);
        if (!again || (source->length < SMALL_BYTES && strcmp(again, bits) != 0)) {
            target_fail(format_string(arena, "it does not read back from\n%s", text), source->text);
        }
    }
}

static void check_phrases(Arena *arena, const Source *source, const Language *language) {
    Phrases phrases = language->split(arena, source, source->length % 2);
    if (phrases.error.message) {
        diagnostic_print(&(Text){.arena = arena}, &phrases.error, true);
    }
    for (size_t i = 0; i < phrases.list.count; i++) {
        Span span = phrases.list.items[i].span;
        if (span.length == 0 || span.start + span.length > span.source->length) {
            target_fail("a phrase is not a part of the text", source->text);
        }
    }
}

static const char *reprint_element(Arena *arena, const Source *source, Diagnostic *error) {
    const Element *element = element_read(arena, source, error);
    return element ? element_string(arena, element) : NULL;
}

static const char *reprint_type(Arena *arena, const Source *source, Diagnostic *error) {
    const Type *type = read_type(arena, source, error);
    return type ? type_string(arena, type) : NULL;
}

static const char *reprint_data(Arena *arena, const Source *source, Diagnostic *error) {
    const Datum *data = datum_read(arena, source, error);
    Text text = {.arena = arena};
    for (size_t i = 0; data && i < data->list.count; i++) {
        datum_print(&text, data->list.items[i]);
        text_add_char(&text, '\n');
    }
    return data ? text_string(&text) : NULL;
}

// Where lines break may depend on how the source spelled a token.
static bool same_but_for_layout(const char *a, const char *b) {
    while (*a && *b) {
        size_t a_gap = strspn(a, " \n"), b_gap = strspn(b, " \n");
        if (a_gap > 0 && b_gap > 0) {
            a += a_gap;
            b += b_gap;
        } else if (*a++ != *b++) {
            return false;
        }
    }
    return *a == *b;
}

static void check_reprinter(Arena *arena, const Source *source, Reprinter *reprint) {
    Diagnostic error = {0};
    const char *first = reprint(arena, source, &error);
    if (!first) {
        target_check_error(arena, &error, source->text);
        return;
    }
    const Source *printed = target_printed_source(arena, first);
    const char *second = printed ? reprint(arena, printed, &error) : NULL;
    if (!second || !same_but_for_layout(first, second)) {
        target_fail(format_string(arena, "it does not read back from\n%s", first), source->text);
    }
}

static void check_input(Arena *arena, void *data) {
    const RawInput *bytes = data;
    const Source *source = target_read_source(arena, bytes);
    if (!source) {
        return;
    }
    check_program_reader(arena, source, (ReadOptions){.language = &LANGUAGE_LAM});
    check_program_reader(arena, source,
                         (ReadOptions){.language = &LANGUAGE_LAM, .allow_free = true});
    check_program_reader(arena, source, (ReadOptions){.language = &LANGUAGE_SCHEME});
    check_lazy_reader(arena, source, &LANGUAGE_LAZY);
    check_lazy_reader(arena, source, &LANGUAGE_BLC);
    check_phrases(arena, source, &LANGUAGE_LAZY);
    check_phrases(arena, source, &LANGUAGE_SCHEME);
    check_reprinter(arena, source, reprint_element);
    check_reprinter(arena, source, reprint_type);
    check_reprinter(arena, source, reprint_data);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    target_run(check_input, &(RawInput){bytes, length});
    return 0;
}
