#include "backend/lower/forms.h"

#include <string.h>

#include "support/guard.h"

static bool is_tuple_of(const Term *term, size_t count) {
    return term->kind == TERM_TUPLE && term->tuple.count == count;
}

static bool is_packable(size_t tuple_length) {
    return tuple_length >= 2 && tuple_length <= MOST_PACKED;
}

Packing match_packing(const Term *argument) {
    Packing list = {.form.kind = FORM_LIST};
    const Term *rest = argument;
    for (; is_tuple_of(rest, 2) && list.form.count < MOST_PACKED; rest = rest->tuple.items[1]) {
        list.items[list.form.count++] = rest->tuple.items[0];
    }
    if (list.form.count > 0 && is_tuple_of(rest, 0)) {
        return list;
    }
    if (argument->kind != TERM_TUPLE || !is_packable(argument->tuple.count)) {
        return (Packing){ONE_ARGUMENT, {argument}};
    }
    Packing tuple = {.form = {FORM_TUPLE, argument->tuple.count}};
    memcpy(tuple.items, argument->tuple.items, tuple.form.count * sizeof *tuple.items);
    return tuple;
}

static bool consumes(const Term *term, const Variable *variable, const Map *repeated) {
    return term->kind == TERM_UNPACK && term->unpack.value->kind == TERM_VARIABLE &&
           term->unpack.value->variable == variable && !map_get(repeated, variable);
}

static bool match_list(const Term *lambda, const Map *repeated, Unpacking *list) {
    const Variable *rest = lambda->lambda.parameter;
    const Term *term = lambda->lambda.body;
    for (; consumes(term, rest, repeated); term = term->unpack.body) {
        list->unpacks[list->unpack_count++] = term;
        if (term->unpack.count != 2 || list->form.count == MOST_PACKED) {
            list->body = term->unpack.body;
            return term->unpack.count == 0 && list->form.count > 0;
        }
        list->items[list->form.count++] = term->unpack.variables[0];
        rest = term->unpack.variables[1];
    }
    return false;
}

Unpacking match_unpacking(const Term *lambda, const Map *repeated) {
    Unpacking list = {.form.kind = FORM_LIST};
    if (match_list(lambda, repeated, &list)) {
        return list;
    }
    const Term *term = lambda->lambda.body;
    if (!consumes(term, lambda->lambda.parameter, repeated) || !is_packable(term->unpack.count)) {
        return (Unpacking){.form = ONE_ARGUMENT};
    }
    Unpacking tuple = {.form = {FORM_TUPLE, term->unpack.count},
                       .unpacks = {term},
                       .unpack_count = 1,
                       .body = term->unpack.body};
    memcpy(tuple.items, term->unpack.variables, tuple.form.count * sizeof *tuple.items);
    return tuple;
}

static void count_variables(Arena *arena, const Term *term, Map *seen, Map *repeated) {
    guard_check_stack();
    if (term->kind == TERM_VARIABLE) {
        map_put(arena, map_get(seen, term->variable) ? repeated : seen, term->variable, term);
    }
    for (size_t i = 0; i < term_child_count(term); i++) {
        count_variables(arena, term_child(term, i), seen, repeated);
    }
}

Map find_repeated_variables(Arena *arena, const Term *term) {
    Map seen = {0};
    Map repeated = {0};
    count_variables(arena, term, &seen, &repeated);
    return repeated;
}
