// The files that are made from the command table when elam is built.
#pragma once

#include "support/text.h"

void print_man_page(Text *text);
void print_bash_completion(Text *text);
void print_zsh_completion(Text *text);
