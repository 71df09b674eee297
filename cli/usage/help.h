// What --help prints.
#pragma once

#include "cli/usage/command.h"

void help_print_overview(Text *text);
void help_print_command(Text *text, const Command *command);

// "-j, --jobs N", "-O0|1|2", "--explain[=text|dot]"
const char *option_synopsis(Arena *arena, const Option *option);
const char *option_help(Arena *arena, const Option *option);

// What each exit status means, by its number; NULL past the last.
const char *help_status_text(size_t status);
