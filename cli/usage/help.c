#include "cli/usage/help.h"

#include <string.h>

#include "cli/usage/arguments.h"
#include "cli/usage/command.h"

enum { PAGE_WIDTH = 80, COMMAND_COLUMN = 13, OPTION_COLUMN = 28 };

// The text's last line is `indent` long already.
static void add_wrapped(Text *text, const char *words, size_t indent) {
    size_t column = indent;
    while (*words) {
        size_t length = strcspn(words, " \n");
        if (column > indent && column + 1 + length > PAGE_WIDTH) {
            text_add_char(text, '\n');
            text_repeat(text, ' ', indent);
            column = indent;
        } else if (column > indent) {
            text_add_char(text, ' ');
            column++;
        }
        text_add_bytes(text, words, length);
        column += length;
        words += length;
        if (*words == '\n') {
            text_add(text, "\n\n");
            column = indent;
        }
        words += strspn(words, " \n");
    }
    text_add_char(text, '\n');
}

static void add_row(Text *text, const char *label, const char *words, size_t column) {
    size_t used = strlen("  ") + strlen(label);
    text_format(text, "  %s", label);
    if (used + strlen("  ") > column) {
        text_add_char(text, '\n');
        used = 0;
    }
    text_repeat(text, ' ', column - used);
    add_wrapped(text, words, column);
}

const char *option_synopsis(Arena *arena, const Option *option) {
    Text text = {.arena = arena};
    if (option->alias) {
        text_format(&text, "%s, ", option->alias);
    }
    text_add(&text, option->name);
    if (option->value_optional) {
        text_format(&text, "[=%s]", option->value);
    } else if (option->value) {
        bool joined = option->kind == OPTION_CHOICE && option->name[1] != '-';
        text_format(&text, "%s%s", joined ? "" : " ", option->value);
    }
    return text_string(&text);
}

const char *option_help(Arena *arena, const Option *option) {
    if (!option->choices) {
        return option->help;
    }
    return format_string(arena, "%s: %s", option->help, option_words(arena, option, ", "));
}

const char *help_status_text(size_t status) {
    static const char *const texts[] = {
        [STATUS_OK] = "a value; proved; equal; yes; nothing found",
        [STATUS_FAILED] = "went wrong; different; no; a failure found",
        [STATUS_BAD_INPUT] = "bad usage or bad input",
        [STATUS_UNKNOWN] = "unknown; out of fuel, stack or memory",
    };
    return status < LENGTH(texts) ? texts[status] : NULL;
}

void help_print_overview(Text *text) {
    text_add(text, "Usage: elam COMMAND [OPTION...] [OPERAND...]\n\n");
    add_wrapped(text, ELAM_DESCRIPTION ".", 0);
    text_add(text, "\nCommands:\n");
    for (size_t i = 0; command_at(i); i++) {
        add_row(text, command_at(i)->name, command_at(i)->summary, COMMAND_COLUMN);
    }
    text_add(text, "\nExit status:\n");
    for (size_t status = 0; help_status_text(status); status++) {
        text_format(text, "  %zu  %s\n", status, help_status_text(status));
    }
    text_add(text, "\nExample:\n  elam run examples/factorial.lam 30\n\n"
                   "'elam COMMAND --help' describes a command, and 'elam --version' this build.\n");
}

static void add_option(Text *text, const Option *option) {
    add_row(text, option_synopsis(text->arena, option), option_help(text->arena, option),
            OPTION_COLUMN);
}

void help_print_command(Text *text, const Command *command) {
    text_format(text, "Usage: elam %s [OPTION...]%s%s\n\n", command->name,
                *command->operands ? " " : "", command->operands);
    add_wrapped(text, command->description, 0);
    text_add(text, "\nOptions:\n");
    for (const Option *const *option = command->options; *option; option++) {
        add_option(text, *option);
    }
    add_option(text, &HELP_OPTION);
    text_format(text, "\nExample%s:\n  ", strchr(command->example, '\n') ? "s" : "");
    for (const char *at = command->example; *at; at++) {
        text_format(text, *at == '\n' ? "%c  " : "%c", *at);
    }
    text_add_char(text, '\n');
}
