// A block becomes a term from its last statement to its first. By then it is known which results
// are used, so dead bindings never appear, and a function is written only if the output names it.
#include <string.h>

#include "opt/simplify/simplifier.h"
#include "support/guard.h"

const char TEMPORARY_NAME[] = "t";

Operand *residual_value(Simplifier *s, OperandKind kind) {
    Operand *value = NEW(s->scratch, Operand);
    value->kind = kind;
    return value;
}

Operand *residual_constant(Simplifier *s, const Term *term) {
    Operand *value = residual_value(s, OPERAND_CONSTANT);
    value->term = term;
    value->known.has_shape = true;
    if (term->kind == TERM_INTEGER) {
        value->known.shape = INTEGER_SHAPE;
        value->known.truth = integer_sign(term->integer) ? TRUTH_TRUE : TRUTH_FALSE;
    } else if (term->kind == TERM_ATOM) {
        value->known.shape = (Shape){.kind = SHAPE_NAMED_ATOM, .atom = term->atom};
    } else {
        value->known.shape = (Shape){.kind = SHAPE_TUPLE, .length = 0};
    }
    return value;
}

Operand *residual_tuple(Simplifier *s, Span span, size_t count, Operand **items,
                        const InlineContext *context) {
    if (count == 0) {
        return residual_constant(s, term_tuple(s->arena, span, 0, NULL));
    }
    Operand *tuple = residual_value(s, OPERAND_TUPLE);
    tuple->context = context;
    tuple->known = (OperandFacts){true, {SHAPE_TUPLE, .length = count}, .items = items};
    for (size_t i = 0; i < count; i++) {
        tuple->holds_function |= items[i]->holds_function;
    }
    residual_emit(s, (Statement){.kind = STATEMENT_TUPLE,
                                 .is_pure = true,
                                 .span = span,
                                 .result = tuple,
                                 .count = count,
                                 .operands = items});
    return tuple;
}

Statement *residual_emit(Simplifier *s, Statement statement) {
    statement.position = s->statements.count;
    statement.operands =
        arena_copy(s->scratch, statement.operands, statement.count, sizeof *statement.operands);
    Statement *emitted = arena_copy(s->scratch, &statement, 1, sizeof statement);
    PUSH(s->scratch, &s->statements, emitted);
    if (statement.result) {
        statement.result->defined_at = emitted;
    }
    if (!statement.is_pure || statement.kind == STATEMENT_BRANCH) {
        s->block.last_event = emitted;
    }
    s->block.may_fail |= !statement.is_pure;
    s->growth += statement.kind == STATEMENT_FACT ? 0 : (ptrdiff_t)statement.count;
    return emitted;
}

Decision *residual_decide(Simplifier *s, DecisionKind kind) {
    Decision *decision = NEW(s->arena, Decision);
    decision->kind = kind;
    *s->block.next_decision = decision;
    s->block.next_decision = &decision->next;
    return decision;
}

const Variable *residual_binder(Simplifier *s, Operand *value) {
    if (!value->variable) {
        const char *name = value->name ? value->name : TEMPORARY_NAME;
        value->variable = variable_new(s->arena, value->references ? name : "_");
    }
    return value->variable;
}

static const Term *refer(Simplifier *s, Operand *value, Span span) {
    if (value->kind == OPERAND_CONSTANT) {
        return value->term;
    }
    if (value->kind == OPERAND_EVALUATED) {
        guard_check_stack();
        return term_thunk(s->arena, value->term->span, refer(s, thunk_content(value), span), true);
    }
    bool is_function = value->kind != OPERAND_UNKNOWN && value->kind != OPERAND_TUPLE;
    if (value->references++ == 0 && is_function) {
        PUSH(s->scratch, &value->defined_at->functions, value);
    }
    return term_variable(s->arena, span, residual_binder(s, value));
}

// A call whose result is the block's stays in tail position.
static const Term *bind(Simplifier *s, Operand *value, const Term *definition, const Term *body) {
    if (body->kind == TERM_VARIABLE && body->variable == value->variable) {
        return definition;
    }
    return term_let(s->arena, definition->span, residual_binder(s, value), definition, body);
}

// The list may grow in the loop, since one function's body may use another of the same statement. A
// thunk is bound before the functions that are specialized to it, since a `let rec` cannot bind it.
static const Term *bind_functions(Simplifier *s, Statement *statement, const Term *body) {
    Operands *functions = &statement->functions;
    Operand *first = functions->items[0], *thunk = NULL;
    size_t references = first->references;
    const Term *delay = NULL;
    VECTOR(const Term *) lambdas = {0};
    VECTOR(const Variable *) variables = {0};
    for (size_t i = 0; i < functions->count; i++) {
        Operand *function = functions->items[i];
        const Term *code = function->kind == OPERAND_KNOT ? thunk_write_knot(s, function)
                                                          : simplify_function(s, function);
        if (code->kind == TERM_DELAY) {
            thunk = function;
            delay = code;
        } else {
            PUSH(s->scratch, &lambdas, code);
            PUSH(s->scratch, &variables, function->variable);
        }
    }
    size_t count = lambdas.count;
    if (count == 1 && !thunk && first->references == references && !first->is_recursive_thunk) {
        body = bind(s, first, lambdas.items[0], body);
    } else if (count > 0) {
        body = term_letrec(s->arena, lambdas.items[0]->span, count,
                           arena_copy(s->arena, variables.items, count, sizeof *variables.items),
                           arena_copy(s->arena, lambdas.items, count, sizeof *lambdas.items), body);
    }
    return thunk ? bind(s, thunk, delay, body) : body;
}

static bool is_used(const Statement *statement) {
    if (statement->kind != STATEMENT_UNPACK) {
        return statement->result->references > 0;
    }
    for (size_t i = 0; i < statement->original->unpack.count; i++) {
        if (statement->items[i]->references > 0) {
            return true;
        }
    }
    return false;
}

static const Term *write_unpack(Simplifier *s, const Statement *statement, const Term *tuple,
                                const Term *body) {
    size_t count = statement->original->unpack.count;
    const Variable **variables = NEW_ARRAY(s->arena, const Variable *, count);
    for (size_t i = 0; i < count; i++) {
        variables[i] = residual_binder(s, statement->items[i]);
    }
    const Term *unpack = term_unpack(s->arena, statement->span, count, variables, tuple, body);
    return term_unpack_saying(s->arena, unpack, statement->original->unpack.message);
}

static const Term *write_guard(Simplifier *s, const Term *original, const Term *condition,
                               const Term *body) {
    return term_stops(original->branch.then)
               ? term_if(s->arena, original->span, condition, original->branch.then, body)
               : term_if(s->arena, original->span, condition, body, original->branch.otherwise);
}

static const Term *write_value(Simplifier *s, const Statement *statement, const Term **operands) {
    Span span = statement->span;
    switch (statement->kind) {
    case STATEMENT_TUPLE:
        return term_tuple(s->arena, span, statement->count,
                          arena_copy(s->arena, operands, statement->count, sizeof *operands));
    case STATEMENT_BRANCH:
        return term_if(s->arena, span, operands[0], statement->branches[0], statement->branches[1]);
    case STATEMENT_CALL:
        for (size_t i = 1; i < statement->count; i++) {
            operands[0] = term_apply(s->arena, span, operands[0], operands[i]);
        }
        return operands[0];
    case STATEMENT_OPERATION:
        return term_rebuild(s->arena, statement->original, NULL, operands);
    case STATEMENT_FUNCTIONS:
    case STATEMENT_FACT:
    case STATEMENT_UNPACK:
    case STATEMENT_GUARD:
    case STATEMENT_STOP:
    case STATEMENT_RETRACTED:
        break;
    }
    UNREACHABLE();
}

static const Term *write_computation(Simplifier *s, const Statement *statement, const Term *body) {
    if (statement->is_pure && !is_used(statement)) {
        s->stats->dropped++;
        if (statement->kind == STATEMENT_BRANCH) {
            statement->decision->kind = DECISION_DROP;
        }
        return body;
    }
    const Term **operands = NEW_ARRAY(s->scratch, const Term *, statement->count);
    for (size_t i = 0; i < statement->count; i++) {
        operands[i] = refer(s, statement->operands[i], statement->span);
    }
    switch (statement->kind) {
    case STATEMENT_UNPACK:
        return write_unpack(s, statement, operands[0], body);
    case STATEMENT_GUARD:
        return write_guard(s, statement->original, operands[0], body);
    case STATEMENT_OPERATION:
    case STATEMENT_TUPLE:
    case STATEMENT_CALL:
    case STATEMENT_BRANCH:
        return bind(s, statement->result, write_value(s, statement, operands), body);
    case STATEMENT_FUNCTIONS:
    case STATEMENT_FACT:
    case STATEMENT_STOP:
    case STATEMENT_RETRACTED:
        break;
    }
    UNREACHABLE();
}

static const Term *write_statement(Simplifier *s, Statement *statement, const Term *body) {
    if (statement->functions.count > 0) {
        body = bind_functions(s, statement, body);
    }
    switch (statement->kind) {
    case STATEMENT_FUNCTIONS:
        return body;
    case STATEMENT_FACT:
        statement->operands[0]->known = *statement->before;
        return body;
    case STATEMENT_STOP:
        return statement->original;
    case STATEMENT_RETRACTED:
        s->has_failed |= is_used(statement);
        return body;
    case STATEMENT_OPERATION:
    case STATEMENT_TUPLE:
    case STATEMENT_CALL:
    case STATEMENT_UNPACK:
    case STATEMENT_BRANCH:
    case STATEMENT_GUARD:
        return write_computation(s, statement, body);
    }
    UNREACHABLE();
}

Block residual_open(Simplifier *s, const Decision **next_decision) {
    Block outer = s->block;
    s->block = (Block){.base = s->statements.count, .next_decision = next_decision};
    return outer;
}

const Term *residual_close(Simplifier *s, Operand *result, Block outer) {
    const Term *body = result ? refer(s, result, NO_SPAN) : LAST(&s->statements)->original;
    while (s->statements.count > s->block.base) {
        body = write_statement(s, LAST(&s->statements), body);
        s->statements.count--;
    }
    s->block = outer;
    return body;
}
