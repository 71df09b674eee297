#include "backend/lower/passes.h"

#include "backend/lower/constants.h"
#include "backend/lower/thunks.h"
#include "core/scope.h"
#include "support/guard.h"

enum { MOST_UNKNOWN_ARGUMENTS = 16 };

typedef struct {
    Unit *unit;
    Arena *scratch; // for what only this pass needs
    Map *values;    // of variables; every binder is distinct
    const Survey *survey;
    Function *function;
    IrBody *body;
    bool is_memoized; // the function is the plain thunk of a `delay!`
} Place;

static IrValue *translate(Place place, const Term *term, const char *name);
static void translate_end(Place place, const Term *term, Opcode exit);

static void bind(Place place, const Variable *variable, IrValue *value) {
    map_put(place.scratch, place.values, variable, value);
}

static IrValue *add_result(Place place, IrInstruction *instruction) {
    IrValue *result = variable_in(place.unit, place.function);
    PUSH(place.unit->arena, &instruction->results, result);
    return result;
}

static IrValue *site_of(Place place, const Term *term, const char *message) {
    return constant_site(place.unit, term->span, message);
}

static IrValue *translate_variable(Place place, const Term *term) {
    IrValue *value = map_get(place.values, term->variable);
    value->mentions++;
    if (value->kind == VALUE_VARIABLE && value->owner != place.function) {
        PUSH(place.unit->arena, &value->users, place.function);
    }
    return value;
}

static IrValue *unpack_site(Place place, const Term *term) {
    return site_of(
        place, term,
        term->unpack.message
            ? term->unpack.message
            : format_string(place.scratch, "the pattern needs a tuple of %zu", term->unpack.count));
}

// Functions

static Function *declare_function(Place place, const Term *term, const char *name) {
    Function *function = function_new(place.unit, name ? name : place.function->name);
    function->parent = place.function;
    function->closure = variable_in(place.unit, place.function);
    function->closure->function = function;
    function->form = form_of(place.survey, term);
    return function;
}

static void bind_parameter(Place place, const Variable *variable) {
    PUSH(place.unit->arena, &place.function->parameters, variable_in(place.unit, place.function));
    bind(place, variable, LAST(&place.function->parameters));
}

// Returns the function's body.
static const Term *bind_parameters(Place place, const Term *term) {
    Form form = place.function->form;
    if (form.kind == FORM_CURRIED) {
        for (size_t i = 0; i < form.count; i++, term = term->lambda.body) {
            bind_parameter(place, term->lambda.parameter);
        }
        return form.count ? term : term->operand;
    }
    Unpacking unpacking = match_unpacking(place.survey, term);
    for (size_t i = 0; i < form.count; i++) {
        bind_parameter(place, unpacking.items.items[i]);
    }
    for (size_t i = 0; i < unpacking.unpacks.count; i++) {
        PUSH(place.unit->arena, &place.function->unpack_sites,
             unpack_site(place, unpacking.unpacks.items[i]));
    }
    return unpacking.body;
}

static void define_function(Place place, Function *function, const Term *term) {
    place.function = function;
    place.body = &function->body;
    place.is_memoized = term->kind == TERM_DELAY && term->is_memoized;
    translate_end(place, bind_parameters(place, term), OP_RETURN);
}

static IrValue *translate_function(Place place, const Term *term, const char *name) {
    Function *function = declare_function(place, term, name);
    IrInstruction *group = body_add(place.unit, place.body, OP_CLOSURES, 0, NULL);
    PUSH(place.unit->arena, &group->results, function->closure);
    define_function(place, function, term);
    return function->closure;
}

static IrValue *translate_delay(Place place, const Term *term, const char *name) {
    if (!term->is_memoized) {
        return translate_function(place, term, name);
    }
    bool is_done = term_is_inert(term->operand);
    IrValue *contents =
        is_done ? translate(place, term->operand, name) : translate_function(place, term, name);
    return add_cell(place.unit, place.body, place.function, is_done, contents);
}

// Calls

// The applications in `f a b c`, with `f a` last.
typedef VECTOR(const Term *) Spine;

// As many of the spine's arguments as one call can pass. Since `f a` comes before `b` in `f a b`,
// `b` goes along with `a` only if `f` is known to wait for it, or if `b` is inert.
static size_t count_curried(Spine spine, size_t awaited) {
    if (awaited > 0 && awaited <= spine.count) {
        return awaited;
    }
    size_t count = 1;
    while (
        count < spine.count && count < MOST_UNKNOWN_ARGUMENTS &&
        (count < awaited || term_is_inert(spine.items[spine.count - 1 - count]->apply.argument))) {
        count++;
    }
    return count;
}

static Form choose_form(Spine spine, const Function *callee, Form packed) {
    if (callee && callee->form.kind != FORM_CURRIED) {
        return form_equal(callee->form, packed) ? packed : ONE_ARGUMENT;
    }
    size_t count = count_curried(spine, callee ? callee->form.count : 0);
    return count > 1 || callee ? (Form){FORM_CURRIED, count} : packed;
}

static IrValue *translate_call(Place place, IrValue *closure, Spine *spine) {
    const Term *apply = LAST(spine);
    Packing packing = match_packing(place.survey, &apply->apply.argument);
    Form form = choose_form(*spine, closure->function, packing.form);
    IrValues arguments = {0};
    for (size_t i = 0; i < form.count; i++) {
        apply = form.kind == FORM_CURRIED || i == 0 ? POP(spine) : apply;
        const Term *argument = form.kind == FORM_CURRIED ? apply->apply.argument : packing.items[i];
        PUSH(place.scratch, &arguments, translate(place, argument, NULL));
    }
    if (closure->function && form_equal(closure->function->form, form)) {
        return add_result(place, add_call_of(place.unit, place.body, OP_CALL, closure, arguments));
    }
    const char *noun = place.unit->language->wording->function_noun;
    IrValue *site = site_of(place, apply, format_string(place.scratch, "a call needs %s", noun));
    return add_result(
        place, add_unknown_call(place.unit, place.body, closure, form.kind, arguments, site));
}

static IrValue *translate_apply(Place place, const Term *term) {
    Spine spine = {0};
    for (; term->kind == TERM_APPLY; term = term->apply.function) {
        PUSH(place.scratch, &spine, term);
    }
    IrValue *value = translate(place, term, NULL);
    while (spine.count > 0) {
        value = translate_call(place, value, &spine);
    }
    return value;
}

static IrValue *force_site(Place place, const Term *term) {
    const char *noun = place.unit->language->wording->thunk_noun;
    return site_of(place, term, format_string(place.scratch, "'force' needs %s", noun));
}

static IrValue *translate_force(Place place, const Term *term) {
    IrValue *thunk = translate(place, term->operand, NULL);
    if (thunk->function && thunk->function->form.count == 0) {
        return add_result(place, ADD(place.unit, place.body, OP_CALL, thunk));
    }
    IrValue *site = force_site(place, term);
    return add_result(
        place, add_unknown_call(place.unit, place.body, thunk, FORM_CURRIED, (IrValues){0}, site));
}

// Data

static IrValue *translate_tuple(Place place, const Term *term) {
    IrValues items = {0};
    bool is_constant = true;
    for (size_t i = 0; i < term->tuple.count; i++) {
        PUSH(place.scratch, &items, translate(place, term->tuple.items[i], NULL));
        is_constant &= LAST(&items)->kind != VALUE_VARIABLE;
    }
    if (is_constant) {
        return constant_tuple(place.unit, items);
    }
    IrValue *tuple = variable_in(place.unit, place.function);
    add_tuple(place.unit, place.body, tuple, items);
    return tuple;
}

static IrValue *translate_primitive(Place place, const Term *term) {
    const Primitive *row = term->primitive.row;
    IrValue *operands[PRIMITIVE_MAX_ARITY] = {0};
    for (size_t i = 0; i < row->arity; i++) {
        operands[i] = translate(place, term->primitive.operands[i], NULL);
    }
    IrValue *site = site_of(place, term, place.unit->language->wording->need(place.scratch, row));
    Operation operation = operation_of_row(row);
    if (operation != OPERATION_COUNT) {
        IrValue *right = row->arity == 2 ? operands[1] : word_value(place.unit, small_word(0));
        IrInstruction *compute = ADD(place.unit, place.body, OP_COMPUTE, operands[0], right, site);
        compute->operation = operation;
        return add_result(place, compute);
    }
    IrInstruction *call = ADD(place.unit, place.body, OP_PRIMITIVE, site);
    values_append(place.unit, &call->operands, row->arity, operands);
    // The module has its own copy of the table.
    call->row = primitive_named(row->name) ? primitive_named(row->name) : primitive_on_trees();
    return add_result(place, call);
}

static IrValue *translate_is(Place place, const Term *term) {
    IrValue *value = translate(place, term->is.value, NULL);
    IrInstruction *is = ADD(place.unit, place.body, OP_IS, value);
    Shape shape = term->is.shape;
    is->test.kind = shape.kind;
    if (shape.kind == SHAPE_NAMED_ATOM) {
        is->test.word = constant_atom(place.unit, shape.atom)->word;
    } else if (shape.kind == SHAPE_TUPLE) {
        is->test.word = shape.length;
    }
    return add_result(place, is);
}

// Bindings

static void bind_items(Place place, const Term *term) {
    size_t count = term->unpack.count;
    IrValue *tuple = translate(place, term->unpack.value, NULL);
    IrValues items = add_unpack(place.unit, place.body, tuple, count, unpack_site(place, term));
    for (size_t i = 0; i < count; i++) {
        items.items[i]->owner = place.function;
        bind(place, term->unpack.variables[i], items.items[i]);
    }
}

// Makes the cell of a recursive thunk, and returns a lambda that gives it.
static const Term *declare_cell(Place place, const Term *lambda, IrValue **cell) {
    const Variable *variable = variable_new(place.scratch, "cell");
    *cell = add_cell(place.unit, place.body, place.function, false, word_value(place.unit, 0));
    bind(place, variable, *cell);
    return term_with_child(place.scratch, lambda, 0,
                           term_variable(place.scratch, NO_SPAN, variable));
}

static void bind_group(Place place, const Term *term) {
    IrValue **cells = NEW_ARRAY(place.scratch, IrValue *, term->letrec.count);
    const Term **lambdas = NEW_ARRAY(place.scratch, const Term *, term->letrec.count);
    for (size_t i = 0; i < term->letrec.count; i++) {
        const Term *lambda = term->letrec.lambdas[i];
        lambdas[i] = is_recursive_thunk(lambda) ? declare_cell(place, lambda, &cells[i]) : lambda;
    }
    IrInstruction *group = body_add(place.unit, place.body, OP_CLOSURES, 0, NULL);
    for (size_t i = 0; i < term->letrec.count; i++) {
        const Variable *variable = term->letrec.variables[i];
        Function *function = declare_function(place, lambdas[i], variable->name);
        PUSH(place.unit->arena, &group->results, function->closure);
        bind(place, variable, function->closure);
    }
    for (size_t i = 0; i < term->letrec.count; i++) {
        define_function(place, group->results.items[i]->function, lambdas[i]);
    }
    for (size_t i = 0; i < term->letrec.count; i++) {
        if (cells[i]) {
            const Term *delay = term->letrec.lambdas[i]->lambda.body;
            IrValue *thunk = translate_function(place, delay, term->letrec.variables[i]->name);
            add_cell_fill(place.unit, place.body, cells[i], thunk);
        }
    }
}

// Translates the bindings with which the term starts, and returns the rest.
static const Term *bind_all(Place place, const Term *term) {
    guard_check_stack();
    for (;;) {
        if (term->kind == TERM_LET) {
            const Variable *variable = term->let.variable;
            bind(place, variable, translate(place, term->let.value, variable->name));
            term = term->let.body;
        } else if (term->kind == TERM_UNPACK) {
            bind_items(place, term);
            term = term->unpack.body;
        } else if (term->kind == TERM_LETREC) {
            bind_group(place, term);
            term = term->letrec.body;
        } else {
            return term;
        }
    }
}

// Control

static IrInstruction *translate_if(Place place, const Term *term, Opcode exit) {
    IrValue *condition = translate(place, term->branch.condition, NULL);
    IrValue *site = site_of(place, term->branch.condition, "a condition needs an integer");
    IrInstruction *branch = add_branch(place.unit, place.body, condition, site);
    place.body = &branch->arms[0];
    translate_end(place, term->branch.then, exit);
    place.body = &branch->arms[1];
    translate_end(place, term->branch.otherwise, exit);
    return branch;
}

static void add_failure(Place place, const Term *term) {
    IrValue *site = site_of(place, term, term->message ? term->message : "reached 'wrong'");
    RunStatus status = term->kind == TERM_WRONG ? RUN_WRONG : RUN_UNDEFINED;
    ADD(place.unit, place.body, OP_FAIL, site)->status = status;
}

// Only the end of a body can fail, so this makes one, in an `if` that always takes it.
static IrValue *translate_failure(Place place, const Term *term) {
    IrValue *one = word_value(place.unit, small_word(1));
    IrInstruction *branch = add_branch(place.unit, place.body, one, one);
    ADD(place.unit, &branch->arms[1], OP_YIELD, one);
    place.body = &branch->arms[0];
    add_failure(place, term);
    return add_result(place, branch);
}

// `name` is for the term's code, if it is a function.
static IrValue *translate(Place place, const Term *term, const char *name) {
    term = bind_all(place, term);
    switch (term->kind) {
    case TERM_INTEGER:
        return constant_integer(place.unit, term->integer);
    case TERM_ATOM:
        return constant_atom(place.unit, term->atom);
    case TERM_VARIABLE:
        return translate_variable(place, term);
    case TERM_LAMBDA:
        return translate_function(place, term, name);
    case TERM_DELAY:
        return translate_delay(place, term, name);
    case TERM_APPLY:
        return translate_apply(place, term);
    case TERM_FORCE:
        return translate_force(place, term);
    case TERM_PRIMITIVE:
        return translate_primitive(place, term);
    case TERM_IS:
        return translate_is(place, term);
    case TERM_TUPLE:
        return translate_tuple(place, term);
    case TERM_IF:
        return add_result(place, translate_if(place, term, OP_YIELD));
    case TERM_WRONG:
    case TERM_UNDEFINED:
        return translate_failure(place, term);
    case TERM_LET:
    case TERM_UNPACK:
    case TERM_LETREC:
        break;
    }
    UNREACHABLE();
}

// Ends the body with the term, whose value it returns or yields.
static void translate_end(Place place, const Term *term, Opcode exit) {
    term = bind_all(place, term);
    if (term->kind == TERM_WRONG || term->kind == TERM_UNDEFINED) {
        add_failure(place, term);
    } else if (term->kind == TERM_IF && exit == OP_RETURN) {
        translate_if(place, term, exit);
    } else if (term->kind == TERM_FORCE && exit == OP_RETURN && place.is_memoized) {
        IrValue *thunk = translate(place, term->operand, NULL);
        add_tail_force(place.unit, place.body, thunk, force_site(place, term));
    } else if ((term->kind == TERM_APPLY || term->kind == TERM_FORCE) && exit == OP_RETURN) {
        translate(place, term, NULL);
        LAST(&place.body->code)->opcode = OP_TAIL_CALL;
        LAST(&place.body->code)->results.count = 0;
    } else {
        IrValue *value = translate(place, term, NULL);
        ADD(place.unit, place.body, exit, value);
    }
}

void translate_term(Unit *unit, const Term *term) {
    Function *start = function_new(unit, "start");
    start->form = ONE_ARGUMENT;
    start->escapes = true;
    start->closure = variable_in(unit, NULL);
    start->closure->function = start;
    PUSH(unit->arena, &unit->forms, ONE_ARGUMENT);

    Arena *scratch = arena_new();
    const Variable *ignored = variable_new(scratch, "_");
    const Term *lambda = term_rename(scratch, term_lambda(scratch, NO_SPAN, ignored, term));
    Map values = {0};
    Survey survey = survey_program(scratch, lambda);
    Place place = {.unit = unit, .scratch = scratch, .values = &values, .survey = &survey};
    define_function(place, start, lambda);
    arena_free(scratch);
}
