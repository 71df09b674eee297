#include "frontend/lam/name.h"

#include <string.h>

#include "support/arena.h"

static bool is_among(const char *word, const char *const *words, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (word[0] == words[i][0] && strcmp(word, words[i]) == 0) {
            return true;
        }
    }
    return false;
}

bool name_is_reserved(const char *word) {
    static const char *const words[] = {"let",   "rec",   "and",    "in",  "if",
                                        "then",  "else",  "fix",    "is",  "delay",
                                        "force", "wrong", "forall", "fun", "lambda"};
    return is_among(word, words, LENGTH(words));
}

bool name_is_predefined(const char *word) {
    static const char *const words[] = {"true", "false", "not", "fst", "snd"};
    return is_among(word, words, LENGTH(words));
}

bool name_is_valid(const char *name) {
    size_t length = word_length(name);
    return length > 0 && name[length] == '\0' && strcmp(name, "_") != 0 && !name_is_reserved(name);
}
