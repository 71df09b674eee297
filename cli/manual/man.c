#include <utf8proc.h>

#include "cli/manual/manual.h"
#include "cli/usage/command.h"
#include "cli/usage/help.h"

// ASCII punctuation is spelled so that what is copied from the page works in a shell.
static void add_character(Text *text, int32_t character) {
    if (character == '\\') {
        text_add(text, "\\e");
    } else if (character == '-') {
        text_add(text, "\\-");
    } else if (character == '\'') {
        text_add(text, "\\(aq");
    } else if (character > '~') {
        text_format(text, "\\[u%04X]", (unsigned)character);
    } else {
        text_add_char(text, (char)character);
    }
}

// `newline` is what a line break in the words becomes. \& keeps a line from being a request.
static void add_lines(Text *text, const char *words, const char *newline) {
    text_add(text, "\\&");
    while (*words) {
        int32_t character = 0;
        words += utf8proc_iterate((const uint8_t *)words, -1, &character);
        if (character == '\n') {
            text_format(text, "%s\\&", newline);
        } else {
            add_character(text, character);
        }
    }
    text_add_char(text, '\n');
}

static void add_paragraphs(Text *text, const char *words) {
    text_add(text, ".PP\n");
    add_lines(text, words, "\n.PP\n");
}

static void add_item(Text *text, const char *label, const char *words) {
    text_add(text, ".TP\n.B\n");
    add_lines(text, label, " ");
    add_lines(text, words, " ");
}

static void add_command(Text *text, const Command *command) {
    text_format(text, ".SS elam %s %s\n", command->name, command->operands);
    add_paragraphs(text, command->description);
    for (const Option *const *option = command->options; *option; option++) {
        add_item(text, option_synopsis(text->arena, *option), option_help(text->arena, *option));
    }
    text_add(text, ".PP\n.RS\n.EX\n");
    add_lines(text, command->example, "\n");
    text_add(text, ".EE\n.RE\n");
}

void print_man_page(Text *text) {
    text_add(text, ".nr HY 0\n" // no hyphenation, which would split options
                   ".TH ELAM 1 \"\" \"elam " ELAM_VERSION "\"\n"

                   ".SH NAME\nelam \\- " ELAM_DESCRIPTION "\n"
                   ".SH SYNOPSIS\n.B elam\nCOMMAND [OPTION...] [OPERAND...]\n"
                   ".SH DESCRIPTION\n");
    add_paragraphs(text, "Options may stand before or after operands. -5 is an integer, - is "
                         "standard input, and -- ends the options. Every command takes --help.\n"
                         "Results go to standard output, and everything else to standard error.");
    text_add(text, ".SH COMMANDS\n");
    for (size_t i = 0; command_at(i); i++) {
        add_command(text, command_at(i));
    }
    text_add(text, ".SH EXIT STATUS\n");
    for (size_t status = 0; help_status_text(status); status++) {
        add_item(text, format_string(text->arena, "%zu", status), help_status_text(status));
    }
    text_add(text, ".SH ENVIRONMENT\n");
    add_item(text, "NO_COLOR", "if it is not empty, there is no colour even on a terminal");
    add_item(text, "GITHUB_ACTIONS", "if it is 'true', validate prints annotations");
    add_item(text, "ELAM_STACK, ELAM_HEAP, ELAM_NURSERY",
             "sizes, such as 512M, for native code: in run and in built programs");
    text_add(text, ".SH SEE ALSO\n");
    add_paragraphs(text, "The manual, which is installed in share/doc/elam.");
}
