// A command is a table of its options, its help, and a function to run. The parser, `--help`, the
// man page and shell completion all read that table, so they cannot disagree.
//
//     commands/   one file for each command
//     usage/      reads arguments, and prints help
//     checking/   what `equiv`, `validate`, `fuzz` and `reduce` share: files, passes and results
//     reports/    results as text, JSON, JUnit, annotations and HTML
//     system/     processes, signals, and output files that are written whole or not at all
//     repl/       the prompt
//     manual/     a build tool that writes the man page and the completions
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "cli/status.h"
#include "support/text.h"
#include "support/vector.h"

typedef enum {
    OPTION_FLAG,
    OPTION_TEXT,
    OPTION_PATH,    // text that completes as a file name
    OPTION_NUMBER,  // from `least` to `most`
    OPTION_SECONDS, // more than 0, perhaps with a fraction
    OPTION_CHOICE,  // one of the words in `value`, as in "on|off"
} OptionKind;

// An option is known by its address, so commands share one by pointing at it.
typedef struct {
    const char *name; // "--fuel" or "-k"
    OptionKind kind;
    const char *value;                    // how help names the value: "N", "FILE", "on|off"
    const char *help;                     // a phrase, without a capital or a full stop
    const char *alias;                    // a second spelling, or NULL
    uint64_t least, most;                 // OPTION_NUMBER; a `most` of 0 is no limit
    const char *(*choices)(size_t index); // OPTION_CHOICE: if set, the words, and then NULL
    bool value_optional; // OPTION_CHOICE: `--name` is the first word, `--name=word` any
} Option;

typedef struct Invocation Invocation;

enum { COMMAND_MAX_OPTIONS = 32, ANY_NUMBER = INT32_MAX };

typedef struct {
    const char *name;
    const char *operands; // "FILE [INT...]"
    size_t least_operands, most_operands;
    const char *summary;     // a short phrase, without a capital or a full stop
    const char *description; // sentences, wrapped when shown; a newline starts a paragraph
    const char *example;     // a command a line
    const Option *options[COMMAND_MAX_OPTIONS];
    // Runs under a guard (support/guard.h), once the options and the number of operands are
    // checked.
    ExitStatus (*run)(const Invocation *invocation);
} Command;

// An option as it was given.
typedef struct {
    const Option *option;
    const char *text;
    uint64_t number; // or the index of a choice
    double seconds;
} Setting;

struct Invocation {
    Arena *arena; // lives as long as the command
    const Command *command;
    VECTOR(const char *) operands;
    VECTOR(Setting) settings; // in order, repeats included
};

// The words of an OPTION_CHOICE; NULL past the last.
const char *option_word(Arena *arena, const Option *option, size_t index);
const char *option_words(Arena *arena, const Option *option, const char *separator);

// Of repeated options, the last counts.
bool option_given(const Invocation *invocation, const Option *option);
const char *option_text(const Invocation *invocation, const Option *option); // or NULL
uint64_t option_number(const Invocation *invocation, const Option *option, uint64_t otherwise);
double option_seconds(const Invocation *invocation, const Option *option, double otherwise);
int option_choice(const Invocation *invocation, const Option *option, int otherwise); // its index

// Prints the error and where to find help, and returns STATUS_BAD_INPUT.
ExitStatus usage_error(const Invocation *invocation, const char *format, ...) PRINTF_LIKE(2);

// The command table. Each command is defined in its own file under cli/commands/.
//
// In the order that help shows them; NULL past the last.
const Command *command_at(size_t index);
