#include "core/term.h"

#include <string.h>

#include "support/guard.h"

const Variable *variable_new(Arena *arena, const char *name) {
    Variable *variable = NEW(arena, Variable);
    variable->name = name;
    return variable;
}

static const Term *make(Arena *arena, Span span, Term fields) {
    Term *term = NEW(arena, Term);
    *term = fields;
    term->span = span;
    uint64_t size = 1;
    for (size_t i = 0, count = term_child_count(term); i < count; i++) {
        size += term_child(term, i)->size;
    }
    term->size = size < UINT32_MAX ? (uint32_t)size : UINT32_MAX;
    return term;
}

const Term *term_integer(Arena *arena, Span span, Integer value) {
    return make(arena, span, (Term){.kind = TERM_INTEGER, .integer = value});
}

const Term *term_atom(Arena *arena, Span span, const char *name) {
    return make(arena, span, (Term){.kind = TERM_ATOM, .atom = name});
}

const Term *term_variable(Arena *arena, Span span, const Variable *variable) {
    return make(arena, span, (Term){.kind = TERM_VARIABLE, .variable = variable});
}

const Term *term_lambda(Arena *arena, Span span, const Variable *parameter, const Term *body) {
    return make(arena, span, (Term){.kind = TERM_LAMBDA, .lambda = {parameter, body}});
}

const Term *term_apply(Arena *arena, Span span, const Term *function, const Term *argument) {
    return make(arena, span, (Term){.kind = TERM_APPLY, .apply = {function, argument}});
}

const Term *term_primitive(Arena *arena, Span span, const Primitive *row,
                           const Term *const *operands) {
    operands = arena_copy(arena, operands, row->arity, sizeof *operands);
    return make(arena, span, (Term){.kind = TERM_PRIMITIVE, .primitive = {row, operands}});
}

const Term *term_binary(Arena *arena, Span span, Operator op, const Term *left, const Term *right) {
    return term_primitive(arena, span, primitive_of_operator(op), (const Term *[]){left, right});
}

const Term *term_if(Arena *arena, Span span, const Term *condition, const Term *then,
                    const Term *otherwise) {
    return make(arena, span, (Term){.kind = TERM_IF, .branch = {condition, then, otherwise}});
}

const Term *term_is(Arena *arena, Span span, const Term *value, Shape shape) {
    return make(arena, span, (Term){.kind = TERM_IS, .is = {value, shape}});
}

const Term *term_tuple(Arena *arena, Span span, size_t count, const Term *const *items) {
    return make(arena, span, (Term){.kind = TERM_TUPLE, .tuple = {count, items}});
}

const Term *term_let(Arena *arena, Span span, const Variable *variable, const Term *value,
                     const Term *body) {
    return make(arena, span, (Term){.kind = TERM_LET, .let = {variable, value, body}});
}

const Term *term_unpack(Arena *arena, Span span, size_t count, const Variable *const *variables,
                        const Term *value, const Term *body) {
    return make(arena, span,
                (Term){.kind = TERM_UNPACK, .unpack = {count, variables, value, body, NULL}});
}

const Term *term_letrec(Arena *arena, Span span, size_t count, const Variable *const *variables,
                        const Term *const *lambdas, const Term *body) {
    return make(arena, span,
                (Term){.kind = TERM_LETREC, .letrec = {count, variables, lambdas, body}});
}

const Term *term_thunk(Arena *arena, Span span, const Term *body, bool is_memoized) {
    return make(arena, span,
                (Term){.kind = TERM_DELAY, .operand = body, .is_memoized = is_memoized});
}

const Term *term_delay(Arena *arena, Span span, const Term *body) {
    return term_thunk(arena, span, body, false);
}

const Term *term_force(Arena *arena, Span span, const Term *thunk) {
    return make(arena, span, (Term){.kind = TERM_FORCE, .operand = thunk});
}

const Term *term_wrong(Arena *arena, Span span, const char *message) {
    return make(arena, span, (Term){.kind = TERM_WRONG, .message = message});
}

const Term *term_undefined(Arena *arena, Span span, const char *message) {
    return make(arena, span, (Term){.kind = TERM_UNDEFINED, .message = message});
}

const Term *term_unpack_saying(Arena *arena, const Term *unpack, const char *message) {
    if (!message) {
        return unpack;
    }
    Term *copy = arena_copy(arena, unpack, 1, sizeof *unpack);
    copy->unpack.message = message;
    return copy;
}

const Term *term_constant(Arena *arena, Span span, Constant constant) {
    return constant.atom ? term_atom(arena, span, constant.atom)
                         : term_integer(arena, span, constant.integer);
}

bool term_as_constant(const Term *term, Constant *constant) {
    *constant = (Constant){0};
    if (term->kind == TERM_ATOM) {
        constant->atom = term->atom;
    } else if (term->kind == TERM_INTEGER) {
        constant->integer = term->integer;
    }
    return term->kind == TERM_ATOM || term->kind == TERM_INTEGER;
}

const Term *term_fold(Arena *arena, const Term *term, size_t max_bits) {
    Constant operands[PRIMITIVE_MAX_ARITY], result;
    bool folds = term->kind == TERM_PRIMITIVE;
    for (size_t i = 0; folds && i < term->primitive.row->arity; i++) {
        folds = term_as_constant(term->primitive.operands[i], &operands[i]);
    }
    return folds && primitive_apply(arena, term->primitive.row, operands, max_bits, &result) ==
                        PRIMITIVE_DONE
               ? term_constant(arena, term->span, result)
               : NULL;
}

bool term_is_operator(const Term *term) {
    return term->kind == TERM_PRIMITIVE && term->primitive.row->is_operator;
}

Operator term_operator(const Term *term) {
    assert(term_is_operator(term));
    return term->primitive.row->op;
}

Shape shape_of_kind(ConstantKind kind) {
    return (Shape){.kind = kind == CONSTANT_INTEGER ? SHAPE_INTEGER : SHAPE_ATOM};
}

bool shape_equal(Shape a, Shape b) {
    if (a.kind != b.kind) {
        return false;
    }
    if (a.kind == SHAPE_NAMED_ATOM) {
        return strcmp(a.atom, b.atom) == 0;
    }
    return a.kind != SHAPE_TUPLE || a.length == b.length;
}

bool term_is_inert(const Term *term) {
    guard_check_stack();
    switch (term->kind) {
    case TERM_TUPLE:
        for (size_t i = 0; i < term->tuple.count; i++) {
            if (!term_is_inert(term->tuple.items[i])) {
                return false;
            }
        }
        return true;
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_VARIABLE:
    case TERM_LAMBDA:
    case TERM_DELAY:
        return true;
    case TERM_APPLY:
    case TERM_PRIMITIVE:
    case TERM_IF:
    case TERM_IS:
    case TERM_LET:
    case TERM_UNPACK:
    case TERM_LETREC:
    case TERM_FORCE:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        return false;
    }
    UNREACHABLE();
}

size_t term_child_count(const Term *term) {
    switch (term->kind) {
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_VARIABLE:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        break;
    case TERM_LAMBDA:
    case TERM_IS:
    case TERM_DELAY:
    case TERM_FORCE:
        return 1;
    case TERM_APPLY:
    case TERM_LET:
    case TERM_UNPACK:
        return 2;
    case TERM_PRIMITIVE:
        return term->primitive.row->arity;
    case TERM_IF:
        return 3;
    case TERM_TUPLE:
        return term->tuple.count;
    case TERM_LETREC:
        return term->letrec.count + 1;
    }
    return 0;
}

const Term *term_child(const Term *term, size_t index) {
    switch (term->kind) {
    case TERM_LAMBDA:
        return term->lambda.body;
    case TERM_APPLY:
        return index == 0 ? term->apply.function : term->apply.argument;
    case TERM_PRIMITIVE:
        return term->primitive.operands[index];
    case TERM_IF:
        if (index == 0) {
            return term->branch.condition;
        }
        return index == 1 ? term->branch.then : term->branch.otherwise;
    case TERM_IS:
        return term->is.value;
    case TERM_TUPLE:
        return term->tuple.items[index];
    case TERM_LET:
        return index == 0 ? term->let.value : term->let.body;
    case TERM_UNPACK:
        return index == 0 ? term->unpack.value : term->unpack.body;
    case TERM_LETREC:
        return index < term->letrec.count ? term->letrec.lambdas[index] : term->letrec.body;
    case TERM_DELAY:
    case TERM_FORCE:
        return term->operand;
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_VARIABLE:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        break;
    }
    UNREACHABLE();
}

Variables term_binders(const Term *term) {
    switch (term->kind) {
    case TERM_LAMBDA:
        return (Variables){1, &term->lambda.parameter};
    case TERM_LET:
        return (Variables){1, &term->let.variable};
    case TERM_UNPACK:
        return (Variables){term->unpack.count, term->unpack.variables};
    case TERM_LETREC:
        return (Variables){term->letrec.count, term->letrec.variables};
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_VARIABLE:
    case TERM_APPLY:
    case TERM_PRIMITIVE:
    case TERM_IF:
    case TERM_IS:
    case TERM_TUPLE:
    case TERM_DELAY:
    case TERM_FORCE:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        return (Variables){0};
    }
    UNREACHABLE();
}

bool term_binds_in(const Term *term, size_t index) {
    if (term->kind == TERM_LET || term->kind == TERM_UNPACK) {
        return index == 1;
    }
    return term->kind == TERM_LAMBDA || term->kind == TERM_LETREC;
}

const Term *term_rebuild(Arena *arena, const Term *model, const Variable *const *binders,
                         const Term *const *children) {
    Span span = model->span;
    Variables bound = term_binders(model);
    if (binders && bound.count) {
        bound.items = arena_copy(arena, binders, bound.count, sizeof *binders);
    }
    switch (model->kind) {
    case TERM_LAMBDA:
        return term_lambda(arena, span, bound.items[0], children[0]);
    case TERM_APPLY:
        return term_apply(arena, span, children[0], children[1]);
    case TERM_PRIMITIVE:
        return term_primitive(arena, span, model->primitive.row, children);
    case TERM_IF:
        return term_if(arena, span, children[0], children[1], children[2]);
    case TERM_IS:
        return term_is(arena, span, children[0], model->is.shape);
    case TERM_TUPLE:
        return term_tuple(arena, span, model->tuple.count,
                          arena_copy(arena, children, model->tuple.count, sizeof *children));
    case TERM_LET:
        return term_let(arena, span, bound.items[0], children[0], children[1]);
    case TERM_UNPACK:
        return make(arena, span,
                    (Term){.kind = TERM_UNPACK,
                           .unpack = {bound.count, bound.items, children[0], children[1],
                                      model->unpack.message}});
    case TERM_LETREC:
        return term_letrec(arena, span, bound.count, bound.items,
                           arena_copy(arena, children, bound.count, sizeof *children),
                           children[bound.count]);
    case TERM_DELAY:
        return term_thunk(arena, span, children[0], model->is_memoized);
    case TERM_FORCE:
        return term_force(arena, span, children[0]);
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_VARIABLE:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        return model;
    }
    UNREACHABLE();
}

const Term *term_with_child(Arena *arena, const Term *model, size_t index, const Term *child) {
    size_t count = term_child_count(model);
    const Term **children = NEW_ARRAY(arena, const Term *, count);
    for (size_t i = 0; i < count; i++) {
        children[i] = i == index ? child : term_child(model, i);
    }
    return term_rebuild(arena, model, NULL, children);
}
