#include "core/language.h"

#include "core/miscount.h"

static const char *quoted(Arena *arena, const char *atom) {
    return format_string(arena, "'%s", atom);
}

const Wording CORE_WORDING = {
    .atom_text = quoted,
    .atom_noun = "the atom ",
    .function_text = "<fun>",
    .function_noun = "a function",
    .thunk_text = "<thunk>",
    .thunk_noun = "a thunk",
    .need = primitive_need,
};

const Wording *language_wording(const Language *language) {
    return language ? language->wording : &CORE_WORDING;
}

const char *language_advice(const Language *language, Span place) {
    return language && language->advise && place.source ? language->advise(place) : NULL;
}

const Term *program_link(Arena *arena, const Program *program, const Term *term) {
    return program->link ? term_with_child(arena, program->link, 1, term) : term;
}

const Term *term_pair(Arena *arena, Span span, const Term *first, const Term *rest) {
    const Term *items[] = {first, rest};
    return term_tuple(arena, span, 2, arena_copy(arena, items, 2, sizeof items[0]));
}

const Term *term_list(Arena *arena, Span span, size_t count, const Term *const *items) {
    const Term *list = term_tuple(arena, span, 0, NULL);
    for (size_t i = count; i-- > 0;) {
        list = term_pair(arena, span, items[i], list);
    }
    return list;
}

// \arguments. let (a, arguments) = arguments in … let () = arguments in body
const Term *term_list_function(Arena *arena, Span span, const char *takes, Variables required,
                               const Variable *rest, const Term *body) {
    takes = takes ? takes
                  : format_string(arena, "wrong number of arguments: the function takes %zu",
                                  required.count);
    const Variable *list = variable_new(arena, "arguments");
    const Term *end = term_variable(arena, span, list);
    body = rest ? term_let(arena, span, rest, end, body)
                : term_unpack_saying(arena, term_unpack(arena, span, 0, NULL, end, body),
                                     format_string(arena, "%s" MISCOUNT_GIVEN MISCOUNT_MORE "%zu",
                                                   takes, required.count));
    for (size_t i = required.count; i-- > 0;) {
        const Variable *parts[] = {required.items[i], list};
        list = variable_new(arena, "arguments");
        body = term_unpack(arena, span, 2, arena_copy(arena, parts, 2, sizeof parts[0]),
                           term_variable(arena, span, list), body);
        body = term_unpack_saying(arena, body,
                                  format_string(arena, "%s" MISCOUNT_GIVEN "%zu", takes, i));
    }
    return term_lambda(arena, span, list, body);
}

const Term *language_call(Arena *arena, const Language *language, const Term *function,
                          size_t count, const Term *const *arguments) {
    if (language->passes_lists) {
        return term_apply(arena, NO_SPAN, function, term_list(arena, NO_SPAN, count, arguments));
    }
    for (size_t i = 0; i < count; i++) {
        function = term_apply(arena, NO_SPAN, function, arguments[i]);
    }
    return function;
}

const Term *language_function(Arena *arena, const Language *language, Variables parameters,
                              const Term *body) {
    if (language->passes_lists) {
        return term_list_function(arena, NO_SPAN, NULL, parameters, NULL, body);
    }
    for (size_t i = parameters.count; i-- > 0;) {
        body = term_lambda(arena, NO_SPAN, parameters.items[i], body);
    }
    return body;
}
