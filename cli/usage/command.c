#include "cli/usage/command.h"

#include <string.h>

#include "cli/system/console.h"

const char *option_word(Arena *arena, const Option *option, size_t index) {
    if (option->choices) {
        return option->choices(index);
    }
    const char *word = option->value;
    for (; index > 0; index--) {
        word += strcspn(word, "|");
        if (!*word++) {
            return NULL;
        }
    }
    return arena_string(arena, word, strcspn(word, "|"));
}

const char *option_words(Arena *arena, const Option *option, const char *separator) {
    Text words = {.arena = arena};
    const char *word = NULL;
    for (size_t i = 0; (word = option_word(arena, option, i)); i++) {
        text_format(&words, "%s%s", i ? separator : "", word);
    }
    return text_string(&words);
}

static const Setting *find_setting(const Invocation *invocation, const Option *option) {
    for (size_t i = invocation->settings.count; i-- > 0;) {
        if (invocation->settings.items[i].option == option) {
            return &invocation->settings.items[i];
        }
    }
    return NULL;
}

bool option_given(const Invocation *invocation, const Option *option) {
    return find_setting(invocation, option) != NULL;
}

const char *option_text(const Invocation *invocation, const Option *option) {
    const Setting *setting = find_setting(invocation, option);
    return setting ? setting->text : NULL;
}

uint64_t option_number(const Invocation *invocation, const Option *option, uint64_t otherwise) {
    const Setting *setting = find_setting(invocation, option);
    return setting ? setting->number : otherwise;
}

double option_seconds(const Invocation *invocation, const Option *option, double otherwise) {
    const Setting *setting = find_setting(invocation, option);
    return setting ? setting->seconds : otherwise;
}

int option_choice(const Invocation *invocation, const Option *option, int otherwise) {
    const Setting *setting = find_setting(invocation, option);
    return setting ? (int)setting->number : otherwise;
}

ExitStatus usage_error(const Invocation *invocation, const char *format, ...) {
    Text message = {.arena = invocation->arena};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&message, format, arguments);
    va_end(arguments);

    const Command *command = invocation->command;
    print_error("%s", text_string(&message));
    print_message("Try 'elam %s%s--help'.\n", command ? command->name : "", command ? " " : "");
    return STATUS_BAD_INPUT;
}
