#include "cli/checking/samples.h"

#include <string.h>

#include "cli/checking/corpus.h"
#include "cli/input.h"
#include "cli/system/console.h"
#include "frontend/uplc/uplc.h"
#include "semantics/eval.h"
#include "support/guard.h"

enum { FUEL_TO_LOAD = 100000000 };

const Option SAMPLES_OPTION = {
    "--samples", OPTION_PATH, "PATH",
    .help = "start testing from real inputs: a file or folder of contexts, or of Data arguments"};

typedef VECTOR(const Element *) DataArguments;

typedef struct {
    Arena *arena;
    const Language *language;
    VECTOR(Sample) samples;
    DataArguments arguments; // of the current file
    Diagnostic error;
} SampleReader;

static bool read_data(SampleReader *reader, const Source *source) {
    const Element *data = uplc_read_data(reader->arena, source, &reader->error);
    if (data) {
        PUSH(reader->arena, &reader->arguments, data);
    }
    return data;
}

// A lambda whose parameter is the program. Definitions before a lambda move inside it.
static const Term *as_context(const SampleReader *reader, const Term *function) {
    Arena *arena = reader->arena;
    guard_check_stack();
    if (function->kind == TERM_LET || function->kind == TERM_LETREC) {
        size_t last = term_child_count(function) - 1;
        const Term *inner = as_context(reader, term_child(function, last));
        return term_with_child(arena, inner, 0,
                               term_with_child(arena, function, last, inner->lambda.body));
    }
    if (function->kind == TERM_LAMBDA && !reader->language->passes_lists) {
        return function;
    }
    const Variable *parameter = variable_new(arena, "p");
    const Term *program = term_variable(arena, NO_SPAN, parameter);
    return term_lambda(arena, NO_SPAN, parameter,
                       language_call(arena, reader->language, function, 1, &program));
}

static bool read_context(SampleReader *reader, const Source *source) {
    Arena *arena = reader->arena;
    Program program;
    if (!read_program(arena, source, (ReadOptions){.language = reader->language}, &program,
                      &reader->error)) {
        return false;
    }
    Evaluation run = evaluate(arena, program.term, (EvalOptions){.fuel = FUEL_TO_LOAD});
    if (run.status != EVAL_VALUE || run.value->kind != ELEMENT_TABLE) {
        reader->error = (Diagnostic){
            .message = format_string(arena, "the sample in %s is not a function", source->name),
            .help = "a context takes the program and uses it, as in \\p. p 17 or "
                    "(lambda (p) (p 17))"};
        return false;
    }
    PUSH(arena, &reader->samples, (Sample){.context = as_context(reader, program.term)});
    return true;
}

static bool starts_with(const char *text, const char *prefix) {
    return has_prefix(text + strspn(text, " \t\n"), prefix);
}

static bool read_one(SampleReader *reader, const Source *source) {
    if (reader->language != &LANGUAGE_UPLC) {
        return read_context(reader, source);
    }
    // A script's context is printed as a term, and its reader wants a whole program.
    if (starts_with(source->text, "(lam")) {
        const char *text = format_string(reader->arena, "(program 1.1.0 %s\n)", source->text);
        source = source_decode(reader->arena, source->name, text, strlen(text), &reader->error);
    }
    return source &&
           (starts_with(source->text, "(program") ? read_context : read_data)(reader, source);
}

static bool is_comment(const char *line) {
    return starts_with(line, "#") || starts_with(line, ";") || starts_with(line, "--");
}

// Reads each piece between separators as a sample. It takes all of them, or none.
static bool read_pieces(SampleReader *reader, const Source *source, const char *separators) {
    size_t samples = reader->samples.count, arguments = reader->arguments.count;
    bool is_read = true;
    for (const char *at = source->text; is_read && *(at += strspn(at, separators));) {
        size_t length = strcspn(at, is_comment(at) ? "\n" : separators);
        if (!is_comment(at) && strspn(at, " \t") < length) {
            const Source *piece =
                source_decode(reader->arena, source->name, at, length, &reader->error);
            is_read = piece && read_one(reader, piece);
        }
        at += length;
    }
    if (!is_read) {
        reader->samples.count = samples;
        reader->arguments.count = arguments;
    }
    return is_read;
}

static bool read_binary_data(SampleReader *reader, const Source *source) {
    Text hex = {.arena = reader->arena};
    for (size_t i = 0; i < source->byte_count; i++) {
        text_format(&hex, "%02x", (uint8_t)source->bytes[i]);
    }
    source = source_decode(hex.arena, source->name, text_string(&hex), hex.length, &reader->error);
    return source && read_data(reader, source);
}

// The whole file comes last, so that an error has its place in the file. Hex may also be in words,
// as in the `arguments` of a JSON report.
static bool read_file(SampleReader *reader, const char *path) {
    const Source *source = source_load(reader->arena, path, &reader->error);
    bool is_script = reader->language == &LANGUAGE_UPLC;
    reader->arguments = (DataArguments){0};
    bool is_read =
        source && (read_pieces(reader, source, "\n") ||
                   (is_script && read_pieces(reader, source, "\n\t ,\"[]")) ||
                   (is_script && read_binary_data(reader, source)) || read_one(reader, source));
    if (reader->arguments.count > 0) {
        PUSH(reader->arena, &reader->samples,
             (Sample){NULL, reader->arguments.count, reader->arguments.items});
    }
    return is_read;
}

// The contexts of lazy programs are written in .lam.
static const Language *language_of_sample(const char *path, const Language *of_programs) {
    const Language *language = language_of_path(path) ? language_of_path(path) : of_programs;
    return language == &LANGUAGE_LAZY || language == &LANGUAGE_BLC ? &LANGUAGE_LAM : language;
}

bool samples_read(const Invocation *invocation, const char *program, ValidateOptions *options) {
    const char *path = option_text(invocation, &SAMPLES_OPTION);
    if (!path || !program) {
        return true;
    }
    SampleReader reader = {.arena = invocation->arena};
    Paths files = files_below(reader.arena, path);
    for (size_t i = 0; i < files.count; i++) {
        reader.language = language_of_sample(files.items[i], input_language(invocation, program));
        if (!read_file(&reader, files.items[i])) {
            print_diagnostic(&reader.error);
            return false;
        }
    }
    if (reader.samples.count == 0) {
        print_error("found no samples in %s", path);
        return false;
    }
    if (options->engine != ENGINE_AUTO && options->engine != ENGINE_TESTING) {
        print_warning("--engine %s does not use samples", engine_text(options->engine));
    }
    options->samples = (Samples){reader.samples.count, reader.samples.items};
    return true;
}
