#include "validate/closing.h"

#include <stdlib.h>
#include <string.h>

#include "core/scheme.h"
#include "core/scope.h"
#include "support/map.h"
#include "support/vector.h"

static int by_name(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static const Term *close_term(Arena *arena, const Term *term, const Map *variables, Closing closing,
                              Language language) {
    const Variable *arguments = variable_new(arena, SCHEME_ARGUMENTS);
    const Term *list = term_variable(arena, NO_SPAN, arguments);
    bool scheme = language == LANGUAGE_SCHEME && closing.count > 0;
    term = scheme ? term_unpack(arena, NO_SPAN, 0, NULL, list, term) : term;
    for (size_t i = closing.count; i-- > 0;) {
        const Variable *variable = map_get_string(variables, closing.names[i]);
        const Variable *pair[] = {variable ? variable : variable_new(arena, closing.names[i]),
                                  arguments};
        term = scheme ? term_unpack(arena, NO_SPAN, 2, arena_copy(arena, pair, 2, sizeof *pair),
                                    list, term)
                      : term_lambda(arena, NO_SPAN, pair[0], term);
    }
    return scheme ? term_lambda(arena, NO_SPAN, arguments, term) : term;
}

Closing close_programs(Arena *arena, const Term *left, const Term *right, Language language) {
    Closing closing = {.programs = {left, right}};
    Map variables[2] = {0};
    VECTOR(const char *) names = {0};
    for (size_t side = 0; side < 2; side++) {
        Variables free = term_free_variables(arena, closing.programs[side]);
        for (size_t i = 0; i < free.count; i++) {
            const char *name = free.items[i]->name;
            if (!map_get_string(&variables[0], name)) {
                PUSH(arena, &names, name);
            }
            map_put_string(arena, &variables[side], name, free.items[i]);
        }
    }
    if (names.count > 0) {
        qsort(names.items, names.count, sizeof *names.items, by_name);
    }
    closing.count = names.count;
    closing.names = names.items;
    for (size_t side = 0; side < 2; side++) {
        closing.programs[side] =
            close_term(arena, closing.programs[side], &variables[side], closing, language);
    }
    return closing;
}
