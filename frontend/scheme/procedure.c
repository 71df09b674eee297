// lambda and case-lambda, and errors in the number of arguments.
#include "frontend/scheme/body/body.h"
#include "frontend/scheme/build.h"

static size_t formals_required(const Datum *formals) {
    return formals->kind == DATUM_LIST ? formals->list.count : 0;
}

static const Datum *formals_rest(const Datum *formals) {
    return formals->kind == DATUM_LIST ? formals->list.tail : formals;
}

size_t arity_clause(const SchemeArity *arity, size_t count) {
    size_t i = 0;
    for (; i < arity->formals.count; i++) {
        const Datum *formals = arity->formals.items[i];
        if (formals_rest(formals) ? count >= formals_required(formals)
                                  : count == formals_required(formals)) {
            break;
        }
    }
    return i;
}

bool arity_accepts(const SchemeArity *arity, size_t count) {
    return arity_clause(arity, count) < arity->formals.count;
}

// "wrong number of arguments: 'f' takes 1 or at least 3"
static const char *arity_text(Arena *arena, const SchemeArity *arity) {
    Text text = {.arena = arena};
    text_format(&text, "wrong number of arguments: %s takes",
                arity->name ? format_string(arena, "'%s'", arity->name) : "the procedure");
    const char *before = " ";
    for (size_t i = 0; i < arity->formals.count; i++) {
        const Datum *formals = arity->formals.items[i];
        bool is_covered = false;
        for (size_t j = i + 1; j < arity->formals.count; j++) {
            const Datum *later = arity->formals.items[j];
            is_covered |=
                formals_rest(later) && formals_required(later) <= formals_required(formals);
        }
        if (!is_covered) {
            text_format(&text, "%s%s%zu", before, formals_rest(formals) ? "at least " : "",
                        formals_required(formals));
            before = " or ";
        }
    }
    text_add(&text, arity->formals.count > 0 ? "" : " no number");
    return text_string(&text);
}

const Term *make_arity_error(Lowerer *lowerer, const SchemeArity *arity, Terms operands) {
    const char *message = format_string(lowerer->arena, "%s, but was given %zu",
                                        arity_text(lowerer->arena, arity), operands.count);
    return make_after(lowerer, operands, make_wrong(lowerer, message));
}

static bool is_lambda(Lowerer *lowerer, const Datum *datum) {
    const char *head = head_name(lowerer, datum);
    return head && name_matches(head, "lambda λ case-lambda");
}

const SchemeArity *arity_of_lambda(Lowerer *lowerer, const char *name, const Datum *datum) {
    if (!is_lambda(lowerer, datum)) {
        return NULL;
    }
    SchemeArity *arity = NEW(lowerer->arena, SchemeArity);
    arity->name = name;
    bool has_clauses = is_form(lowerer, datum, "case-lambda");
    for (size_t i = 1; i < datum->list.count && (has_clauses || i == 1); i++) {
        const Datum *item = datum->list.items[i];
        bool is_clause = has_clauses && item->kind == DATUM_LIST && item->list.count > 0;
        PUSH(lowerer->arena, &arity->formals, is_clause ? item->list.items[0] : item);
    }
    return arity;
}

const SchemeArity *known_arity(Lowerer *lowerer, const Datum *datum) {
    const Binding *binding = find_binding(lowerer, datum);
    if (!binding) {
        return arity_of_lambda(lowerer, NULL, datum);
    }
    if (!binding->location) {
        return binding->arity;
    }
    // Inside a procedure, a name that is defined twice may mean either.
    const SchemeDefinition *definition = definition_in_force(lowerer, binding->location);
    bool is_sure = definition && (lowerer->lambda_depth == definition->body->lambda_depth ||
                                  !definition->earlier);
    return is_sure && !(definition->replaces_import && lowerer->position < definition->position)
               ? definition->arity
               : NULL;
}

typedef struct {
    VECTOR(const Variable *) required;
    const Variable *rest; // or NULL
} Parameters;

static const Term *make_procedure(Lowerer *lowerer, const SchemeArity *arity, Parameters parameters,
                                  const Term *body) {
    Variables required = {parameters.required.count, parameters.required.items};
    return term_list_function(lowerer->arena, lowerer->span, arity_text(lowerer->arena, arity),
                              required, parameters.rest, body);
}

const Term *check_arity_here(Lowerer *lowerer, const SchemeArity *arity, const Term *procedure) {
    if (arity->formals.count != 1 || formals_rest(arity->formals.items[0])) {
        return procedure;
    }
    Parameters parameters = {0};
    Terms arguments = {0};
    for (size_t i = 0; i < formals_required(arity->formals.items[0]); i++) {
        PUSH(lowerer->arena, &parameters.required, variable_new(lowerer->arena, "argument"));
        PUSH(lowerer->arena, &arguments, make_use(lowerer, LAST(&parameters.required)));
    }
    return make_procedure(lowerer, arity, parameters, make_call(lowerer, procedure, arguments));
}

const Term *lower_procedure(Lowerer *lowerer, const char *name, const Datum *formals,
                            const Datum *body) {
    size_t mark = mark_bindings(lowerer);
    Parameters parameters = {0};
    for (size_t i = 0; i < formals_required(formals); i++) {
        PUSH(lowerer->arena, &parameters.required,
             bind_distinct(lowerer, formals->list.items[i], mark));
    }
    if (formals_rest(formals)) {
        parameters.rest = bind_distinct(lowerer, formals_rest(formals), mark);
    }
    lowerer->lambda_depth++;
    const Term *term = lower_body(lowerer, body, 0);
    lowerer->lambda_depth--;
    drop_bindings(lowerer, mark);
    return make_procedure(lowerer, &(SchemeArity){name, {&formals, 1, 1}}, parameters, term);
}

static const char *take_name(Lowerer *lowerer) {
    const char *name = lowerer->procedure_name;
    lowerer->procedure_name = NULL;
    return name;
}

const Term *lower_named(Lowerer *lowerer, const char *name, const Datum *datum) {
    lowerer->procedure_name = is_lambda(lowerer, datum) ? name : NULL;
    const Term *term = lower_expression(lowerer, datum);
    lowerer->procedure_name = NULL;
    return term;
}

const Term *lower_lambda(Lowerer *lowerer, const Datum *form) {
    return lower_procedure(lowerer, take_name(lowerer), form->list.items[1],
                           datum_rest(lowerer->arena, form, 2));
}

static const Variable *new_arguments(Lowerer *lowerer) {
    return variable_new(lowerer->arena, "arguments");
}

static const Term *test_accepts(Lowerer *lowerer, const Datum *formals, const Variable *arguments) {
    size_t required = formals_required(formals);
    const Variable *list = required > 0 ? new_arguments(lowerer) : arguments;
    const Term *test = formals_rest(formals)
                           ? make_small(lowerer, 1)
                           : make_is(lowerer, make_use(lowerer, list), EMPTY_SHAPE);
    while (required-- > 0) {
        const Variable *longer = required > 0 ? new_arguments(lowerer) : arguments;
        const Term *use = make_use(lowerer, longer);
        test = make_unpack_pair(lowerer, variable_new(lowerer->arena, "_"), list, use, test);
        test = make_if(lowerer, make_is(lowerer, use, PAIR_SHAPE), test, make_small(lowerer, 0));
        list = longer;
    }
    return test;
}

static const Term *inline_call(Lowerer *lowerer, const Term *procedure, const Variable *arguments) {
    return term_let(lowerer->arena, lowerer->span, procedure->lambda.parameter,
                    make_use(lowerer, arguments), procedure->lambda.body);
}

const Term *lower_case_lambda(Lowerer *lowerer, const Datum *form) {
    Arena *arena = lowerer->arena;
    const SchemeArity *arity = arity_of_lambda(lowerer, take_name(lowerer), form);
    Terms procedures = {0};
    for (size_t i = 1; i < form->list.count; i++) {
        const Datum *clause = form->list.items[i];
        if (!datum_is_proper_list(clause) || clause->list.count < 2) {
            return NULL;
        }
        PUSH(arena, &procedures,
             lower_procedure(lowerer, arity->name, clause->list.items[0],
                             datum_rest(arena, clause, 1)));
    }
    const Variable *arguments = new_arguments(lowerer);
    // Where no clause fits, a procedure of no arguments counts them.
    const Term *none = make_procedure(lowerer, arity, (Parameters){0},
                                      make_arity_error(lowerer, arity, (Terms){0}));
    const Term *body = inline_call(lowerer, none, arguments);
    while (procedures.count > 0) {
        const Term *call = inline_call(lowerer, POP(&procedures), arguments);
        const Term *test = test_accepts(lowerer, arity->formals.items[procedures.count], arguments);
        body = test->kind == TERM_INTEGER ? call : make_if(lowerer, test, call, body);
    }
    return term_lambda(arena, lowerer->span, arguments, body);
}
