#include "backend/lower/forms.h"

#include "support/guard.h"

enum {
    MOST_PACKED = 6,   // unless some lambda takes more
    MOST_PARTIAL = 36, // parameters of a function that may get them one by one (entries.h)
};

static bool is_tuple_of(const Term *term, size_t count) {
    return term->kind == TERM_TUPLE && term->tuple.count == count;
}

static bool is_worth_packing(const Survey *survey, Form form) {
    const size_t key[] = {form.kind, form.count};
    return form.count <= MOST_PACKED || map_get_bytes(&survey->long_forms, key, sizeof key);
}

Packing match_packing(const Survey *survey, const Term *const *argument) {
    Form form = {.kind = FORM_LIST};
    const Term *rest = *argument;
    for (; is_tuple_of(rest, 2); rest = rest->tuple.items[1]) {
        form.count++;
    }
    if (form.count > 0 && is_tuple_of(rest, 0) && is_worth_packing(survey, form)) {
        const Term **items = NEW_ARRAY(survey->arena, const Term *, form.count);
        rest = *argument;
        for (size_t i = 0; i < form.count; i++, rest = rest->tuple.items[1]) {
            items[i] = rest->tuple.items[0];
        }
        return (Packing){form, items};
    }
    form = (Form){FORM_TUPLE, (*argument)->kind == TERM_TUPLE ? (*argument)->tuple.count : 0};
    return form.count >= 2 && is_worth_packing(survey, form)
               ? (Packing){form, (*argument)->tuple.items}
               : (Packing){ONE_ARGUMENT, argument};
}

static bool consumes(const Survey *survey, const Term *term, const Variable *variable) {
    return term->kind == TERM_UNPACK && term->unpack.value->kind == TERM_VARIABLE &&
           term->unpack.value->variable == variable && !map_get(&survey->repeated, variable);
}

static bool match_list(const Survey *survey, const Term *lambda, Unpacking *list) {
    const Variable *rest = lambda->lambda.parameter;
    for (const Term *term = lambda->lambda.body; consumes(survey, term, rest); term = list->body) {
        PUSH(survey->arena, &list->unpacks, term);
        list->body = term->unpack.body;
        if (term->unpack.count != 2) {
            list->form = (Form){FORM_LIST, list->items.count};
            return term->unpack.count == 0 && list->items.count > 0;
        }
        PUSH(survey->arena, &list->items, term->unpack.variables[0]);
        rest = term->unpack.variables[1];
    }
    return false;
}

Unpacking match_unpacking(const Survey *survey, const Term *lambda) {
    Unpacking list = {0};
    if (match_list(survey, lambda, &list)) {
        return list;
    }
    const Term *term = lambda->lambda.body;
    if (!consumes(survey, term, lambda->lambda.parameter) || term->unpack.count < 2) {
        return (Unpacking){.form = ONE_ARGUMENT};
    }
    Unpacking tuple = {.form = {FORM_TUPLE, term->unpack.count}, .body = term->unpack.body};
    PUSH(survey->arena, &tuple.unpacks, term);
    for (size_t i = 0; i < term->unpack.count; i++) {
        PUSH(survey->arena, &tuple.items, term->unpack.variables[i]);
    }
    return tuple;
}

Form form_of(const Survey *survey, const Term *term) {
    const Variable *name = map_get(&survey->names, term);
    uintptr_t fewest = name ? (uintptr_t)map_get(&survey->fewest_arguments, name) : 0;
    size_t most = fewest > MOST_PARTIAL ? fewest - 1 : MOST_PARTIAL;
    Form form = {.kind = FORM_CURRIED};
    for (const Term *inner = term; inner->kind == TERM_LAMBDA && form.count < most;
         inner = inner->lambda.body) {
        form.count++;
    }
    return form.count == 1 ? match_unpacking(survey, term).form : form;
}

static void note_occurrence(Survey *survey, const Variable *variable, uintptr_t arguments) {
    uintptr_t fewest = (uintptr_t)map_get(&survey->fewest_arguments, variable);
    if (fewest) {
        map_put(survey->arena, &survey->repeated, variable, variable);
    }
    if (!fewest || arguments + 1 < fewest) {
        map_put(survey->arena, &survey->fewest_arguments, variable, (void *)(arguments + 1));
    }
}

// The term is applied to that many arguments.
static void survey_term(Survey *survey, const Term *term, size_t arguments) {
    guard_check_stack();
    for (size_t i = 0; i < term_child_count(term); i++) {
        const Term *child = term_child(term, i);
        bool is_bound =
            (term->kind == TERM_LET || term->kind == TERM_LETREC) && i < term_binders(term).count;
        if (is_bound && child->kind == TERM_LAMBDA) {
            map_put(survey->arena, &survey->names, child, term_binders(term).items[i]);
        }
        survey_term(survey, child, term->kind == TERM_APPLY && i == 0 ? arguments + 1 : 0);
    }
    if (term->kind == TERM_VARIABLE) {
        note_occurrence(survey, term->variable, arguments);
    } else if (term->kind == TERM_LAMBDA) {
        Form form = match_unpacking(survey, term).form;
        const size_t key[] = {form.kind, form.count};
        if (!is_worth_packing(survey, form)) {
            map_put_bytes(survey->arena, &survey->long_forms, key, sizeof key, term);
        }
    }
}

Survey survey_program(Arena *arena, const Term *term) {
    Survey survey = {.arena = arena};
    survey_term(&survey, term, 0);
    return survey;
}
