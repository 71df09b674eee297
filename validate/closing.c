#include "validate/closing.h"

#include <stdlib.h>
#include <string.h>

#include "core/scope.h"
#include "support/map.h"
#include "support/vector.h"

static int by_name(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static const Term *close_term(Arena *arena, const Term *term, const Map *variables, Closing closing,
                              const Language *language) {
    const Variable **parameters = NEW_ARRAY(arena, const Variable *, closing.count);
    for (size_t i = 0; i < closing.count; i++) {
        const Variable *variable = map_get_string(variables, closing.names[i]);
        parameters[i] = variable ? variable : variable_new(arena, closing.names[i]);
    }
    return closing.count
               ? language_function(arena, language, (Variables){closing.count, parameters}, term)
               : term;
}

Closing close_programs(Arena *arena, const Term *left, const Term *right,
                       const Language *language) {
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
