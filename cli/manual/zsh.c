#include <string.h>

#include "cli/manual/manual.h"
#include "cli/usage/arguments.h"
#include "cli/usage/command.h"

// Within single quotes, and within a specification of _arguments or _describe.
static void add_quoted(Text *text, const char *words) {
    for (const char *at = words; *at; at++) {
        if (*at == '\'') {
            text_add(text, "'\\''");
        } else {
            text_format(text, strchr("[]:\\", *at) ? "\\%c" : "%c", *at);
        }
    }
}

// Where the value may stand: after `=` or joined, and in the next word.
static const char *value_marker(const Option *option, const char *spelling) {
    if (option->kind == OPTION_FLAG) {
        return "";
    }
    if (option->value_optional) {
        return "=-";
    }
    return spelling[1] == '-' ? "=" : "+";
}

static void add_option(Text *text, const Option *option, const char *spelling) {
    text_format(text, "            '*%s%s[", spelling, value_marker(option, spelling));
    add_quoted(text, option->help);
    text_add_char(text, ']');
    if (option->kind != OPTION_FLAG) {
        text_format(text, "%s:%s:", option->value_optional ? ":" : "", option->value);
    }
    if (option->kind == OPTION_CHOICE) {
        text_format(text, "(%s)", option_words(text->arena, option, " "));
    } else if (option->kind == OPTION_PATH) {
        text_add(text, "_files");
    }
    text_add(text, "' \\\n");
}

static void add_command(Text *text, const Command *command) {
    text_format(text, "    %s)\n        _arguments -S \\\n", command->name);
    for (const Option *const *option = command->options; *option; option++) {
        add_option(text, *option, (*option)->name);
        if ((*option)->alias) {
            add_option(text, *option, (*option)->alias);
        }
    }
    add_option(text, &HELP_OPTION, HELP_OPTION.name);
    text_add(text, "            '*:file:_files'\n        ;;\n");
}

void print_zsh_completion(Text *text) {
    text_add(text, "#compdef elam\n\nlocal -a subcommands=(\n");
    for (size_t i = 0; command_at(i); i++) {
        text_format(text, "    '%s:", command_at(i)->name);
        add_quoted(text, command_at(i)->summary);
        text_add(text, "'\n");
    }
    text_add(text, ")\n"
                   "if (( CURRENT == 2 )); then\n"
                   "    _describe command subcommands\n"
                   "    return\n"
                   "fi\n"
                   "shift words\n"
                   "(( CURRENT-- ))\n"
                   "case $words[1] in\n");
    for (size_t i = 0; command_at(i); i++) {
        add_command(text, command_at(i));
    }
    text_add(text, "esac\n");
}
