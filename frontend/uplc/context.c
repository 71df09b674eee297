// Shows what a comparison found in the terms of scripts.
#include "frontend/lam/print.h"
#include "frontend/uplc/domain.h"
#include "frontend/uplc/uplc.h"
#include "frontend/uplc/value.h"
#include "semantics/element_text.h"
#include "support/guard.h"
#include "support/map.h"

// NULL unless it is a literal, or tuples of literals.
static const Element *literal_of(Arena *arena, const Term *term) {
    guard_check_stack();
    Constant constant;
    if (term->kind != TERM_TUPLE) {
        return term_as_constant(term, &constant) ? element_constant(arena, constant) : NULL;
    }
    const Element **items = NEW_ARRAY(arena, const Element *, term->tuple.count);
    for (size_t i = 0; i < term->tuple.count; i++) {
        items[i] = literal_of(arena, term->tuple.items[i]);
        if (!items[i]) {
            return NULL;
        }
    }
    return element_tuple(arena, term->tuple.count, items);
}

typedef struct {
    Arena *arena;
    Map names; // from each Variable to one with a name of its own
    bool failed;
} ContextTranslator;

static const UplcTerm *translate(ContextTranslator *translator, const Term *term);

static const UplcTerm *give_up(ContextTranslator *translator) {
    translator->failed = true;
    return uplc_term(translator->arena, (UplcTerm){.kind = UPLC_ERROR}, 0, NULL);
}

static const UplcTerm *translate_lambda(ContextTranslator *translator, const Variable *parameter,
                                        const Term *body) {
    Arena *arena = translator->arena;
    size_t count = translator->names.count;
    const Variable *name = variable_new(arena, count ? format_string(arena, "x%zu", count) : "p");
    map_put(arena, &translator->names, parameter, name);
    const UplcTerm *inside = translate(translator, body);
    return uplc_term(arena, (UplcTerm){UPLC_LAMBDA, .variable = name}, 1, &inside);
}

static bool is_tuple(const Term *term, size_t count) {
    return term->kind == TERM_TUPLE && term->tuple.count == count;
}

// A constant or a `constr`.
static const UplcTerm *translate_value(ContextTranslator *translator, const Term *term) {
    Arena *arena = translator->arena;
    const Element *literal = literal_of(arena, term);
    if (literal && uplc_is_constant(literal)) {
        return uplc_constant(arena, literal);
    }
    UplcTerms fields = {0};
    int64_t tag = 0;
    const Element *head = is_tuple(term, 3) ? literal_of(arena, term->tuple.items[0]) : NULL;
    if (!head || !uplc_is(head, "constr") || term->tuple.items[1]->kind != TERM_INTEGER ||
        !integer_to_int64(term->tuple.items[1]->integer, &tag)) {
        return give_up(translator);
    }
    for (term = term->tuple.items[2]; is_tuple(term, 2); term = term->tuple.items[1]) {
        PUSH(arena, &fields, translate(translator, term->tuple.items[0]));
    }
    translator->failed |= !is_tuple(term, 0);
    return uplc_term(arena, (UplcTerm){UPLC_CONSTR, .tag = (uint64_t)tag}, fields.count,
                     fields.items);
}

static const UplcTerm *translate(ContextTranslator *translator, const Term *term) {
    guard_check_stack();
    Arena *arena = translator->arena;
    switch (term->kind) {
    case TERM_VARIABLE: {
        UplcTerm variable = {UPLC_VARIABLE,
                             .variable = map_get(&translator->names, term->variable)};
        return variable.variable ? uplc_term(arena, variable, 0, NULL) : give_up(translator);
    }
    case TERM_LAMBDA:
        return translate_lambda(translator, term->lambda.parameter, term->lambda.body);
    case TERM_APPLY: {
        const UplcTerm *function = translate(translator, term->apply.function);
        return uplc_apply(arena, NO_SPAN, function, translate(translator, term->apply.argument));
    }
    case TERM_LET: {
        const UplcTerm *function = translate_lambda(translator, term->let.variable, term->let.body);
        return uplc_apply(arena, NO_SPAN, function, translate(translator, term->let.value));
    }
    case TERM_DELAY:
    case TERM_FORCE: {
        const UplcTerm *operand = translate(translator, term->operand);
        UplcKind kind = term->kind == TERM_DELAY ? UPLC_DELAY : UPLC_FORCE;
        return uplc_term(arena, (UplcTerm){.kind = kind}, 1, &operand);
    }
    case TERM_WRONG:
        return uplc_term(arena, (UplcTerm){.kind = UPLC_ERROR}, 0, NULL);
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_TUPLE:
        return translate_value(translator, term);
    case TERM_PRIMITIVE:
    case TERM_IF:
    case TERM_IS:
    case TERM_UNPACK:
    case TERM_LETREC:
    case TERM_UNDEFINED:
        return give_up(translator);
    }
    UNREACHABLE();
}

const char *uplc_context_text(Arena *arena, const Term *context) {
    ContextTranslator translator = {.arena = arena};
    const UplcTerm *term = translate(&translator, context);
    return translator.failed ? term_string(arena, context) : uplc_term_text(arena, term);
}

// The call that runs first. What is around it only looks at its result.
static const Term *first_call(const Term *body) {
    const Term *call = body;
    while (body->kind == TERM_APPLY || body->kind == TERM_FORCE || body->kind == TERM_LET ||
           body->kind == TERM_UNPACK) {
        call = body->kind == TERM_APPLY ? call : term_child(body, 0);
        body = term_child(body, 0);
    }
    return call;
}

const char *const *uplc_context_arguments(Arena *arena, const Term *context) {
    size_t count = 0;
    const Term *call = first_call(context->lambda.body), *head = call;
    for (; head->kind == TERM_APPLY; head = head->apply.function) {
        count++;
    }
    const char **arguments = NEW_ARRAY(arena, const char *, count + 1);
    for (; count > 0; call = call->apply.function) {
        const Element *data = literal_of(arena, call->apply.argument);
        if (!data || !domain_contains(&UPLC_DATA, data)) {
            return NULL;
        }
        arguments[--count] = uplc_data_cbor(arena, data);
    }
    return head->kind == TERM_VARIABLE ? arguments : NULL;
}

// Whatever is not a script's value is something that a context made of several.
void uplc_print_value(Text *text, const Element *value) {
    guard_check_stack();
    if (uplc_is_constant(value)) {
        text_add(text, uplc_term_text(text->arena, uplc_constant(text->arena, value)));
    } else if (value->kind == ELEMENT_TABLE || value->kind == ELEMENT_THUNK) {
        text_add(text, value->kind == ELEMENT_TABLE ? "a function" : "a delayed term");
    } else if (value->count == 3 && uplc_is(value, "constr") &&
               value->items[1]->kind == ELEMENT_INTEGER) {
        text_add(text, "(constr ");
        integer_print(text, value->items[1]->integer);
        for (value = value->items[2]; value->count == 2; value = value->items[1]) {
            text_add_char(text, ' ');
            uplc_print_value(text, value->items[0]);
        }
        text_add_char(text, ')');
    } else if (value->kind == ELEMENT_TUPLE && value->count == 2) {
        uplc_print_value(text, value->items[0]);
        text_add(text, " and ");
        uplc_print_value(text, value->items[1]);
    } else {
        element_print(text, value);
    }
}
