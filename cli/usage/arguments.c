#include "cli/usage/arguments.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "support/suggest.h"

const Option HELP_OPTION = {"--help", .alias = "-h", .help = "show this help"};

// Some thirty years: any clock can add this much.
static const double MOST_SECONDS = 1e9;

bool parse_number(const char *text, const char **end, uint64_t *number) {
    char *after = NULL;
    errno = 0;
    *number = strtoull(text, &after, 10);
    *end = after;
    return isdigit((unsigned char)*text) && errno == 0;
}

static uint64_t largest_number(const Option *option) {
    return option->most ? option->most : UINT64_MAX;
}

static bool read_number(Setting *setting) {
    const char *end = NULL;
    return parse_number(setting->text, &end, &setting->number) && !*end &&
           setting->number >= setting->option->least &&
           setting->number <= largest_number(setting->option);
}

static bool read_seconds(Setting *setting) {
    char *end = NULL;
    setting->seconds = strtod(setting->text, &end);
    return !*end && setting->seconds > 0 && setting->seconds <= MOST_SECONDS;
}

static bool read_choice(Arena *arena, Setting *setting) {
    const char *word = NULL;
    while ((word = option_word(arena, setting->option, setting->number)) &&
           strcmp(word, setting->text) != 0) {
        setting->number++;
    }
    return word != NULL;
}

// Returns NULL, or what the option takes instead of the text that it was given.
static const char *read_value(Arena *arena, Setting *setting) {
    const Option *option = setting->option;
    switch (option->kind) {
    case OPTION_FLAG:
        return "no value";
    case OPTION_TEXT:
    case OPTION_PATH:
        return *setting->text ? NULL : option->value;
    case OPTION_NUMBER:
        return read_number(setting) ? NULL
                                    : format_string(arena, "a number from %" PRIu64 " to %" PRIu64,
                                                    option->least, largest_number(option));
    case OPTION_SECONDS:
        return read_seconds(setting) ? NULL : "a positive number of seconds";
    case OPTION_CHOICE:
        return read_choice(arena, setting)
                   ? NULL
                   : format_string(arena, "one of %s", option_words(arena, option, ", "));
    }
    return NULL;
}

static bool is_spelled(const Option *option, const char *name) {
    return strcmp(option->name, name) == 0 || (option->alias && strcmp(option->alias, name) == 0);
}

static const Option *find_option(const Command *command, const char *name) {
    for (const Option *const *option = command->options; *option; option++) {
        if (is_spelled(*option, name)) {
            return *option;
        }
    }
    return is_spelled(&HELP_OPTION, name) ? &HELP_OPTION : NULL;
}

static void refuse_option(const Invocation *invocation, const char *argument) {
    const char *name = arena_string(invocation->arena, argument, strcspn(argument, "="));
    Suggestion suggestion = {.wanted = name};
    if (strlen(name) > strlen("-k")) {
        for (const Option *const *option = invocation->command->options; *option; option++) {
            suggestion_offer(&suggestion, (*option)->name);
        }
        suggestion_offer(&suggestion, HELP_OPTION.name);
    }
    const char *hint =
        suggestion.best ? format_string(invocation->arena, "; did you mean '%s'?", suggestion.best)
                        : "";
    usage_error(invocation, "'%s' has no option '%s'%s", invocation->command->name, name, hint);
}

// Takes one option, with its value, from the front of `*rest`.
static bool take_option(Invocation *invocation, char *const **rest) {
    const char *argument = *(*rest)++;
    size_t length = argument[1] == '-' ? strcspn(argument, "=") : strlen("-k");
    const char *name = arena_string(invocation->arena, argument, length);
    const Option *option = find_option(invocation->command, name);
    if (!option) {
        refuse_option(invocation, argument);
        return false;
    }

    Setting setting = {.option = option};
    if (argument[length]) {
        setting.text = argument + length + (argument[length] == '=');
    } else if (option->kind != OPTION_FLAG && !option->value_optional) {
        if (!**rest) {
            usage_error(invocation, "%s needs a value: %s %s", name, name, option->value);
            return false;
        }
        setting.text = *(*rest)++;
    }

    const char *wanted = setting.text ? read_value(invocation->arena, &setting) : NULL;
    if (wanted) {
        usage_error(invocation, "%s takes %s, not '%s'", name, wanted, setting.text);
        return false;
    }
    PUSH(invocation->arena, &invocation->settings, setting);
    return true;
}

static bool is_option(const char *argument) {
    return argument[0] == '-' && argument[1] && !isdigit((unsigned char)argument[1]);
}

static bool check_operands(const Invocation *invocation) {
    const Command *command = invocation->command;
    if (invocation->operands.count < command->least_operands) {
        usage_error(invocation, "'%s' needs %s", command->name, command->operands);
        return false;
    }
    if (invocation->operands.count > command->most_operands) {
        usage_error(invocation, "unexpected operand '%s'",
                    invocation->operands.items[command->most_operands]);
        return false;
    }
    return true;
}

bool arguments_parse(Invocation *invocation, char *const *arguments) {
    bool options_ended = false;
    while (*arguments) {
        if (options_ended || !is_option(*arguments)) {
            PUSH(invocation->arena, &invocation->operands, *arguments++);
        } else if (strcmp(*arguments, "--") == 0) {
            options_ended = true;
            arguments++;
        } else if (!take_option(invocation, &arguments)) {
            return false;
        } else if (LAST(&invocation->settings).option == &HELP_OPTION) {
            return true;
        }
    }
    return check_operands(invocation);
}
