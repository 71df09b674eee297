#include "cli/input.h"

#include <string.h>

#include "cli/system/console.h"
#include "frontend/read.h"

static const char *language_name(size_t index) {
    return language_at(index) ? language_at(index)->name : NULL;
}

const Option LANG_OPTION = {"--lang", OPTION_CHOICE, "LANGUAGE", .choices = language_name,
                            .help = "the language, if not the one of the file's extension"};

const Option ENTRY_OPTION = {
    "--entry", OPTION_TEXT, "NAME",
    .help = "the definition that a Scheme file stands for, or the validator of a blueprint"};

const Option PLUTUS_OPTION = {
    "--plutus", OPTION_CHOICE, "v1|v2|v3",
    .help = "the version of Plutus, for a script whose file names none; the default is v3"};

const Option IO_OPTION = {
    "--io", OPTION_CHOICE, "term|number|bits|bytes",
    .help = "what a lazy program gives: a normal form, a Church numeral, or a list for a list"};

// `--lang lazy` is there for files that end in .lam, so it leaves a binary file binary.
static const Language *choose_language(const Invocation *invocation, const char *path,
                                       const Language *otherwise) {
    const Language *language = language_of_path(path);
    if (option_given(invocation, &LANG_OPTION)) {
        const Language *named = language_at((size_t)option_choice(invocation, &LANG_OPTION, 0));
        return named == &LANGUAGE_LAZY && language == &LANGUAGE_BLC ? language : named;
    }
    return language ? language : otherwise ? otherwise : &LANGUAGE_LAM;
}

const Language *input_language(const Invocation *invocation, const char *path) {
    return choose_language(invocation, path, &LANGUAGE_LAM);
}

IoMode input_io_mode(const Invocation *invocation, IoMode otherwise) {
    static const IoMode modes[] = {IO_TERM, IO_NUMBER, IO_BITS, IO_BYTES};
    return option_given(invocation, &IO_OPTION) ? modes[option_choice(invocation, &IO_OPTION, 0)]
                                                : otherwise;
}

// Lazy programs end in .lam too, and scripts come under any name.
static void suggest_language(Arena *arena, const Invocation *invocation, const char *path,
                             const Input *input, const Language *other, Diagnostic *error) {
    ReadOptions reading = {.language = other, .entry = input->reading.entry};
    if (input->reading.language != &LANGUAGE_LAM || option_given(invocation, &LANG_OPTION) ||
        !read_program(arena, input->source, reading, &(Program){0}, &(Diagnostic){0})) {
        return;
    }
    Text help = {.arena = arena};
    if (error->help) {
        text_format(&help, "%s\n", error->help);
    }
    text_format(&help, "%s reads as a %s: elam %s --lang %s",
                strcmp(path, "-") == 0 ? "this" : path,
                other == &LANGUAGE_LAZY ? "lazy program" : "Plutus script",
                invocation->command->name, other->name);
    if (option_given(invocation, &IO_OPTION)) {
        text_format(&help, " --io %s", option_text(invocation, &IO_OPTION));
    }
    for (size_t i = 0; i < invocation->operands.count; i++) {
        text_format(&help, " %s", invocation->operands.items[i]);
    }
    error->help = text_string(&help);
}

// Pure text such as `\x. x` reads in both languages that end in .lam, and means something else in
// each. `--io`, or a binary partner, shows that the lazy one was meant.
static bool is_lazy_if_needed(const Invocation *invocation, const Input *input,
                              const Language *partner, Diagnostic *error) {
    const Language *language = input->reading.language;
    bool has_io = option_given(invocation, &IO_OPTION);
    bool may_be_mistaken = partner && partner->is_lazy && language == &LANGUAGE_LAM &&
                           !option_given(invocation, &LANG_OPTION);
    if (language->is_lazy || (!has_io && !may_be_mistaken)) {
        return true;
    }
    const Term *offender =
        language == &LANGUAGE_LAM ? lazy_first_offender(input->program.term) : input->program.term;
    if (offender) {
        *error = (Diagnostic){.span = offender->span,
                              .message = has_io ? "--io needs a lazy program, but this is strict"
                                                : "the other program is lazy, but this is strict"};
    }
    return !offender;
}

bool input_read(Arena *arena, const Invocation *invocation, const char *path, ReadOptions reading,
                Input *input, Diagnostic *error) {
    const Language *partner = reading.language;
    reading.language = choose_language(invocation, path, partner);
    reading.entry = option_text(invocation, &ENTRY_OPTION);
    reading.variant = option_text(invocation, &PLUTUS_OPTION);
    *input = (Input){.source = source_load(arena, path, error), .reading = reading};
    if (!input->source) {
        return false;
    }
    if (!read_program(arena, input->source, reading, &input->program, error) ||
        !is_lazy_if_needed(invocation, input, partner, error)) {
        suggest_language(arena, invocation, path, input, &LANGUAGE_LAZY, error);
        suggest_language(arena, invocation, path, input, &LANGUAGE_UPLC, error);
        return false;
    }
    input->source = input->program.text ? input->program.text : input->source;
    input->program.io.mode = input_io_mode(invocation, input->program.io.mode);
    return true;
}

bool input_load(const Invocation *invocation, const char *path, ReadOptions reading, Input *input) {
    Diagnostic error = {0};
    if (!input_read(invocation->arena, invocation, path, reading, input, &error)) {
        print_diagnostic(&error);
        return false;
    }
    return true;
}

bool input_integers(const Invocation *invocation, size_t first, Integers *integers) {
    size_t count = invocation->operands.count - first;
    Integer *items = NEW_ARRAY(invocation->arena, Integer, count);
    for (size_t i = 0; i < count; i++) {
        const char *text = invocation->operands.items[first + i];
        if (!integer_parse(invocation->arena, text, strlen(text), &items[i])) {
            usage_error(invocation, "'%s' is not an integer", text);
            return false;
        }
    }
    *integers = (Integers){count, items};
    return true;
}

bool input_takes(const Invocation *invocation, const Input *input, Integers integers) {
    for (size_t i = 0; input->program.io.mode != IO_VALUE && i < integers.count; i++) {
        if (integer_sign(integers.items[i]) < 0) {
            usage_error(invocation, "a lazy program takes Church numerals, which are not negative");
            return false;
        }
    }
    return true;
}

const Term *input_apply(Arena *arena, const Input *input, Integers integers) {
    const Term **arguments = NEW_ARRAY(arena, const Term *, integers.count);
    for (size_t i = 0; i < integers.count; i++) {
        arguments[i] = term_integer(arena, NO_SPAN, integers.items[i]);
        if (input->program.io.mode != IO_VALUE) {
            arguments[i] =
                term_thunk(arena, NO_SPAN, term_church_numeral(arena, integers.items[i]), true);
        }
    }
    return language_call(arena, input->reading.language, input->program.term, integers.count,
                         arguments);
}
