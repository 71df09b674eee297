#include "cli/manual/manual.h"
#include "cli/usage/arguments.h"
#include "cli/usage/command.h"

static void add_command_names(Text *text) {
    text_add(text, "        words='");
    for (size_t i = 0; command_at(i); i++) {
        text_format(text, "%s ", command_at(i)->name);
    }
    text_add(text, "--help --version'\n");
}

static void add_option_names(Text *text, const Command *command) {
    text_format(text, "        %s) words='", command->name);
    for (const Option *const *option = command->options; *option; option++) {
        text_format(text, "%s ", (*option)->name);
    }
    text_format(text, "%s' ;;\n", HELP_OPTION.name);
}

static void add_choices(Text *text, const Command *command) {
    for (const Option *const *option = command->options; *option; option++) {
        if ((*option)->kind == OPTION_CHOICE) {
            const char *start = format_string(text->arena, "%s %s", command->name, (*option)->name);
            text_format(text, "        '%s='", start);
            if (!(*option)->value_optional) {
                text_format(text, " | '%s'", start);
            }
            text_format(text, ") words='%s' ;;\n", option_words(text->arena, *option, " "));
        }
    }
}

static void add_cases(Text *text, const char *subject, void (*add)(Text *, const Command *)) {
    text_format(text, "        case %s in\n", subject);
    for (size_t i = 0; command_at(i); i++) {
        add(text, command_at(i));
    }
    text_add(text, "        esac\n");
}

// Bash splits `--name=value` into three words. An empty reply falls back on file names.
void print_bash_completion(Text *text) {
    text_add(text, "# shellcheck shell=bash\n"
                   "_elam() {\n"
                   "    local word=${COMP_WORDS[COMP_CWORD]} words=''\n"
                   "    local option=${COMP_WORDS[COMP_CWORD - 1]}\n"
                   "    [[ $option == = ]] && option=${COMP_WORDS[COMP_CWORD - 2]}=\n"
                   "    [[ $word == = ]] && option+='=' word=''\n"
                   "    if ((COMP_CWORD == 1)); then\n");
    add_command_names(text);
    text_add(text, "    elif [[ $word == -* ]]; then\n");
    add_cases(text, "${COMP_WORDS[1]}", add_option_names);
    text_add(text, "    else\n");
    add_cases(text, "\"${COMP_WORDS[1]} $option\"", add_choices);
    text_add(text, "    fi\n"
                   "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
                   "}\n"
                   "complete -o bashdefault -o default -F _elam elam\n");
}
