// The forms that bind variables: lambda, case-lambda, the kinds of let, and do.
#include <string.h>

#include "frontend/scheme/body.h"
#include "frontend/scheme/build.h"
#include "frontend/scheme/value.h"

typedef struct {
    VECTOR(const Variable *) required;
    const Variable *rest; // or NULL
} Parameters;

static size_t formals_required(const Datum *formals) {
    return formals->kind == DATUM_LIST ? formals->list.count : 0;
}

static const Datum *formals_rest(const Datum *formals) {
    return formals->kind == DATUM_LIST ? formals->list.tail : formals;
}

static bool formals_accept(const Datum *formals, size_t count) {
    return formals_rest(formals) ? count >= formals_required(formals)
                                 : count == formals_required(formals);
}

const Datum *procedure_clause(Arena *arena, const Datum *procedure, size_t count) {
    if (strcmp(procedure->list.items[0]->name, "case-lambda") != 0) { // a symbol or a primitive
        return formals_accept(procedure->list.items[1], count) ? datum_rest(arena, procedure, 1)
                                                               : NULL;
    }
    for (size_t i = 1; i < procedure->list.count; i++) {
        if (formals_accept(procedure->list.items[i]->list.items[0], count)) {
            return procedure->list.items[i];
        }
    }
    return NULL;
}

static const Variable *new_arguments(Lowerer *lowerer) {
    return variable_new(lowerer->arena, "arguments");
}

static const Term *make_procedure(Lowerer *lowerer, Parameters parameters, const Term *body) {
    Variables required = {parameters.required.count, parameters.required.items};
    return term_list_function(lowerer->arena, lowerer->span, required, parameters.rest, body);
}

// From a list whose item `at` is the formals, and whose later items are the body.
static const Term *lower_procedure(Lowerer *lowerer, const Datum *list, size_t at) {
    const Datum *formals = list->list.items[at];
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
    const Term *body = lower_body(lowerer, list, at + 1);
    lowerer->lambda_depth--;
    drop_bindings(lowerer, mark);
    return make_procedure(lowerer, parameters, body);
}

const Term *lower_lambda(Lowerer *lowerer, const Datum *form) {
    return lower_procedure(lowerer, form, 1);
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

// Whether the datum is a proper list of proper lists, each of a length in this range.
static bool is_table(const Datum *table, size_t least, size_t most) {
    for (size_t i = 0; datum_is_proper_list(table) && i < table->list.count; i++) {
        const Datum *row = table->list.items[i];
        if (!datum_is_proper_list(row) || row->list.count < least || row->list.count > most) {
            return false;
        }
    }
    return datum_is_proper_list(table);
}

static const Datum *cell(const Datum *table, size_t row, size_t column) {
    return table->list.items[row]->list.items[column];
}

const Term *lower_case_lambda(Lowerer *lowerer, const Datum *form) {
    const Datum *clauses = datum_rest(lowerer->arena, form, 1);
    if (!is_table(clauses, 2, SIZE_MAX)) {
        return NULL;
    }
    Terms procedures = {0};
    for (size_t i = 0; i < clauses->list.count; i++) {
        PUSH(lowerer->arena, &procedures, lower_procedure(lowerer, clauses->list.items[i], 0));
    }
    const Variable *arguments = new_arguments(lowerer);
    const Term *body = make_wrong(lowerer, "wrong number of arguments");
    while (procedures.count > 0) {
        const Term *procedure = POP(&procedures);
        const Term *call = term_let(lowerer->arena, lowerer->span, procedure->lambda.parameter,
                                    make_use(lowerer, arguments), procedure->lambda.body);
        const Term *test = test_accepts(lowerer, cell(clauses, procedures.count, 0), arguments);
        body = test->kind == TERM_INTEGER ? call : make_if(lowerer, test, call, body);
    }
    return term_lambda(lowerer->arena, lowerer->span, arguments, body);
}

static Terms lower_initial_values(Lowerer *lowerer, const Datum *bindings) {
    Terms values = {0};
    for (size_t i = 0; i < bindings->list.count; i++) {
        PUSH(lowerer->arena, &values, lower_expression(lowerer, cell(bindings, i, 1)));
    }
    return values;
}

static Parameters bind_names(Lowerer *lowerer, const Datum *bindings) {
    size_t mark = mark_bindings(lowerer);
    Parameters parameters = {0};
    for (size_t i = 0; i < bindings->list.count; i++) {
        PUSH(lowerer->arena, &parameters.required,
             bind_distinct(lowerer, cell(bindings, i, 0), mark));
    }
    return parameters;
}

static const Term *make_loop(Lowerer *lowerer, const Variable *loop, const Term *procedure,
                             Terms values) {
    Arena *arena = lowerer->arena;
    return term_letrec(arena, lowerer->span, 1, arena_copy(arena, &loop, 1, sizeof loop),
                       arena_copy(arena, &procedure, 1, sizeof procedure),
                       make_call(lowerer, make_use(lowerer, loop), values));
}

// (let loop ((name value) …) body …)
static const Term *lower_named_let(Lowerer *lowerer, const Datum *form) {
    if (form->list.count < 4 || !is_table(form->list.items[2], 2, 2)) {
        return NULL;
    }
    Terms values = lower_initial_values(lowerer, form->list.items[2]);
    size_t mark = mark_bindings(lowerer);
    const Variable *loop = bind_variable(lowerer, form->list.items[1]);
    Parameters parameters = bind_names(lowerer, form->list.items[2]);
    lowerer->lambda_depth++;
    const Term *body = lower_body(lowerer, form, 3);
    lowerer->lambda_depth--;
    drop_bindings(lowerer, mark);
    return make_loop(lowerer, loop, make_procedure(lowerer, parameters, body), values);
}

// Variables differ by address, so one after another is as good as all at once.
const Term *lower_let(Lowerer *lowerer, const Datum *form) {
    const Datum *bindings = form->list.items[1];
    if (bindings->kind == DATUM_SYMBOL) {
        return lower_named_let(lowerer, form);
    }
    if (!is_table(bindings, 2, 2)) {
        return NULL;
    }
    Terms values = lower_initial_values(lowerer, bindings);
    size_t mark = mark_bindings(lowerer);
    Parameters names = bind_names(lowerer, bindings);
    const Term *body = lower_body(lowerer, form, 2);
    drop_bindings(lowerer, mark);
    while (names.required.count > 0 && values.count > 0) {
        body = term_let(lowerer->arena, lowerer->span, POP(&names.required), POP(&values), body);
    }
    return body;
}

const Term *lower_let_star(Lowerer *lowerer, const Datum *form) {
    const Datum *bindings = form->list.items[1];
    if (!is_table(bindings, 2, 2)) {
        return NULL;
    }
    size_t mark = mark_bindings(lowerer);
    Steps steps = {0};
    for (size_t i = 0; i < bindings->list.count; i++) {
        const Term *value = lower_expression(lowerer, cell(bindings, i, 1));
        PUSH(lowerer->arena, &steps,
             (Sequenced){bind_variable(lowerer, cell(bindings, i, 0)), value});
    }
    const Term *body = lower_body(lowerer, form, 2);
    drop_bindings(lowerer, mark);
    return steps_wrap(lowerer, steps, body);
}

// (let () body …) from a form whose body starts at its third item.
static const Datum *as_block(Arena *arena, const Datum *form) {
    const Datum *start[] = {datum_new(arena, (Datum){DATUM_PRIMITIVE, form->span, .name = "let"}),
                            datum_list(arena, form->span, 0, NULL, NULL)};
    return datum_list(arena, form->span, 2, start, datum_rest(arena, form, 2));
}

const Term *lower_letrec(Lowerer *lowerer, const Datum *form) {
    const Datum *bindings = form->list.items[1];
    if (!is_table(bindings, 2, 2)) {
        return NULL;
    }
    size_t mark = mark_bindings(lowerer);
    Body *body = NEW(lowerer->arena, Body);
    for (size_t i = 0; i < bindings->list.count; i++) {
        if (cell(bindings, i, 0)->kind == DATUM_SYMBOL) {
            body_define(lowerer, body, cell(bindings, i, 0), cell(bindings, i, 1));
        } else {
            refuse(lowerer, cell(bindings, i, 0), "expected a name");
        }
    }
    body_define(lowerer, body, NULL, as_block(lowerer->arena, form));
    Nodes eager = body_lower(lowerer, body);
    drop_bindings(lowerer, mark);
    return body_assemble(lowerer, body, eager);
}

// (do ((name first next) …) (test result …) command …), where a missing `next` is the name.
const Term *lower_do(Lowerer *lowerer, const Datum *form) {
    const Datum *bindings = form->list.items[1], *end = form->list.items[2];
    if (!is_table(bindings, 2, 3) || !datum_is_proper_list(end) || end->list.count == 0) {
        return NULL;
    }
    Terms values = lower_initial_values(lowerer, bindings), nexts = {0};
    size_t mark = mark_bindings(lowerer);
    Parameters parameters = bind_names(lowerer, bindings);
    for (size_t i = 0; i < bindings->list.count; i++) {
        size_t column = bindings->list.items[i]->list.count == 3 ? 2 : 0;
        PUSH(lowerer->arena, &nexts, lower_expression(lowerer, cell(bindings, i, column)));
    }
    const Term *test = value_as_test(lowerer, lower_expression(lowerer, end->list.items[0]));
    const Term *result = lower_sequence(lowerer, end, 1);
    Terms commands = lower_each(lowerer, form, 3);
    drop_bindings(lowerer, mark);
    const Variable *loop = variable_new(lowerer->arena, "loop");
    const Term *again = make_call(lowerer, make_use(lowerer, loop), nexts);
    const Term *body = make_if(lowerer, test, result, make_after(lowerer, commands, again));
    return make_loop(lowerer, loop, make_procedure(lowerer, parameters, body), values);
}
