// The kinds of let, and do.
#include "frontend/scheme/body/body.h"
#include "frontend/scheme/build.h"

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

static const char *name_at(const Datum *bindings, size_t row) {
    return cell(bindings, row, 0)->kind == DATUM_SYMBOL ? cell(bindings, row, 0)->name : NULL;
}

static Terms lower_initial_values(Lowerer *lowerer, const Datum *bindings) {
    Terms values = {0};
    for (size_t i = 0; i < bindings->list.count; i++) {
        PUSH(lowerer->arena, &values,
             lower_named(lowerer, name_at(bindings, i), cell(bindings, i, 1)));
    }
    return values;
}

static Variables bind_names(Lowerer *lowerer, const Datum *bindings) {
    size_t mark = mark_bindings(lowerer);
    const Variable **variables = NEW_ARRAY(lowerer->arena, const Variable *, bindings->list.count);
    for (size_t i = 0; i < bindings->list.count; i++) {
        variables[i] = bind_distinct(lowerer, cell(bindings, i, 0), mark);
    }
    return (Variables){bindings->list.count, variables};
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
    Data names = {0};
    for (size_t i = 0; i < values.count; i++) {
        PUSH(lowerer->arena, &names, cell(form->list.items[2], i, 0));
    }
    SchemeArity arity = {.name = loop->name};
    PUSH(lowerer->arena, &arity.formals,
         datum_list(lowerer->arena, form->span, names.count, names.items, NULL));
    LAST(&lowerer->environment->bound)->arity = &arity;
    const Term *procedure = lower_procedure(lowerer, loop->name, arity.formals.items[0],
                                            datum_rest(lowerer->arena, form, 3));
    drop_bindings(lowerer, mark);
    return make_loop(lowerer, loop, procedure, values);
}

// Core variables are compared by address, so nested `let`s cannot capture each other's values.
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
    const SchemeArity **arities = NEW_ARRAY(lowerer->arena, const SchemeArity *, values.count);
    for (size_t i = 0; i < values.count; i++) {
        arities[i] = arity_of_lambda(lowerer, name_at(bindings, i), cell(bindings, i, 1));
    }
    Variables names = bind_names(lowerer, bindings);
    for (size_t i = 0; i < values.count; i++) {
        lowerer->environment->bound.items[mark + i]->arity = arities[i];
    }
    const Term *body = lower_body(lowerer, form, 2);
    drop_bindings(lowerer, mark);
    for (size_t i = values.count; i-- > 0;) {
        body = term_let(lowerer->arena, lowerer->span, names.items[i], values.items[i], body);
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
        const Term *value = lower_named(lowerer, name_at(bindings, i), cell(bindings, i, 1));
        const SchemeArity *arity =
            arity_of_lambda(lowerer, name_at(bindings, i), cell(bindings, i, 1));
        PUSH(lowerer->arena, &steps,
             (LetStep){bind_variable(lowerer, cell(bindings, i, 0)), value});
        LAST(&lowerer->environment->bound)->arity = arity;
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
    // Without the star, no name has its value until all are computed. Racket's has the star.
    bool is_in_order = lowerer->is_racket || is_form(lowerer, form, "letrec*");
    for (size_t i = 0; i < bindings->list.count; i++) {
        if (cell(bindings, i, 0)->kind == DATUM_SYMBOL) {
            SchemeDefinition *definition =
                body_define(lowerer, body, cell(bindings, i, 0), cell(bindings, i, 1));
            definition->ready = is_in_order ? definition->ready : bindings->list.count;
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
    size_t output_count = lowerer->output_count;
    Variables parameters = bind_names(lowerer, bindings);
    for (size_t i = 0; i < bindings->list.count; i++) {
        size_t column = bindings->list.items[i]->list.count == 3 ? 2 : 0;
        PUSH(lowerer->arena, &nexts, lower_expression(lowerer, cell(bindings, i, column)));
    }
    const Term *test = value_as_test(lowerer, lower_expression(lowerer, end->list.items[0]));
    const Term *result = lower_sequence(lowerer, end, 1);
    Terms commands = lower_each(lowerer, form, 3);
    drop_bindings(lowerer, mark);
    const Variable *loop = variable_new(lowerer->arena, "loop");
    if (lowerer->output_count > output_count) {
        note_printing_loop(lowerer, loop);
    }
    const Term *again = make_call(lowerer, make_use(lowerer, loop), nexts);
    const Term *body = make_if(lowerer, test, result, make_after(lowerer, commands, again));
    return make_loop(
        lowerer, loop,
        term_list_function(lowerer->arena, lowerer->span, NULL, parameters, NULL, body), values);
}
