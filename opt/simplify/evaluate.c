// Partial evaluation of each form of term, and of a whole function.
#include <string.h>

#include "opt/simplify/simplifier.h"
#include "support/guard.h"

enum {
    FOLDED_BITS = 1 << 12,     // a wider integer is computed at run time, and is never copied
    MOST_PUSHED_ARGUMENTS = 8, // into both branches of an `if`
    BASE_EFFORT = 5000,
    EFFORT_PER_NODE = 8,
    STEPS_PER_EFFORT = 4,
};

static Operand *value_of(Simplifier *s, const Term *term, Environment env) {
    return simplify_term(s, term, env, NULL);
}

const Argument *simplify_argument(Simplifier *s, Operand *value, Span span, const Argument *next) {
    Argument argument = {value, span, next};
    return arena_copy(s->scratch, &argument, 1, sizeof argument);
}

static void suggest_name(Operand *value, const Variable *variable) {
    if (!value->name && variable->name != TEMPORARY_NAME && strcmp(variable->name, "_") != 0) {
        value->name = variable->name;
    }
}

Environment simplify_bind(Simplifier *s, Environment env, const Variable *variable,
                          Operand *value) {
    value->is_shared |= usage_of(&s->usages, variable)->uses > 1;
    // A temporary that is only handed on stays a temporary.
    if (value->is_shared || value->holds_function || !value->defined_at) {
        suggest_name(value, variable);
    }
    env.scope = chain_push(s->scratch, env.scope, variable, value);
    return env;
}

static Operand *look_up(Simplifier *s, const Variable *variable, Environment env) {
    const Usage *usage = usage_of(&s->usages, variable);
    if (usage->is_bound) {
        Operand *value = chain_at(env.scope, usage->level)->value;
        value->is_shared |= usage->level < env.context->copy_level;
        return value;
    }
    Operand *value = map_get(&s->free_values, variable);
    if (!value) {
        value = residual_value(s, OPERAND_UNKNOWN);
        value->variable = variable;
        map_put(s->scratch, &s->free_values, variable, value);
    }
    return value;
}

// Its result is taken to be an integer.
static Operand *emit_operation(Simplifier *s, const Term *original, bool is_pure,
                               Operand **operands) {
    Operand *result = residual_value(s, OPERAND_UNKNOWN);
    result->known = (OperandFacts){.has_shape = true, .shape = INTEGER_SHAPE};
    residual_emit(s, (Statement){.kind = STATEMENT_OPERATION,
                                 .is_pure = is_pure,
                                 .original = original,
                                 .span = original->span,
                                 .result = result,
                                 .count = term_child_count(original),
                                 .operands = operands});
    return result;
}

static Operand *folded(Simplifier *s, const Term *term, Integer integer) {
    s->stats->folded++;
    return residual_constant(s, term_integer(s->arena, term->span, integer));
}

// NULL unless the operands are constants, and give one.
static Operand *fold(Simplifier *s, const Term *term, Operand *const *operands) {
    const Primitive *row = term->primitive.row;
    Constant constants[PRIMITIVE_MAX_ARITY], result;
    for (size_t i = 0; i < row->arity; i++) {
        if (operands[i]->kind != OPERAND_CONSTANT ||
            !term_as_constant(operands[i]->term, &constants[i])) {
            return NULL;
        }
    }
    if (primitive_apply(s->arena, row, constants, FOLDED_BITS, &result) != PRIMITIVE_DONE) {
        return NULL;
    }
    s->stats->folded++;
    return residual_constant(s, term_constant(s->arena, term->span, result));
}

static Operand *simplify_primitive(Simplifier *s, const Term *term, Environment env) {
    const Primitive *row = term->primitive.row;
    Operand *operands[PRIMITIVE_MAX_ARITY];
    for (size_t i = 0; i < row->arity; i++) {
        operands[i] = value_of(s, term->primitive.operands[i], env);
        if (!operands[i]) {
            return NULL;
        }
    }
    Operand *result = fold(s, term, operands);
    if (!result) {
        result = emit_operation(s, term, fact_cannot_fail(row, operands), operands);
        result->known.shape = shape_of_kind(row->result);
        fact_learn_success(s, row, operands);
    }
    return result;
}

static Operand *simplify_is(Simplifier *s, const Term *term, Environment env) {
    Operand *subject = value_of(s, term->is.value, env);
    if (!subject) {
        return NULL;
    }
    Truth truth = fact_test(subject, term->is.shape);
    if (truth != TRUTH_UNKNOWN) {
        return folded(s, term, integer_small(truth == TRUTH_TRUE));
    }
    Operand *result = emit_operation(s, term, true, &subject);
    result->test.subject = subject;
    result->test.shape = &term->is.shape;
    return result;
}

static Operand *simplify_tuple(Simplifier *s, const Term *term, Environment env) {
    Operand **items = NEW_ARRAY(s->scratch, Operand *, term->tuple.count);
    for (size_t i = 0; i < term->tuple.count; i++) {
        items[i] = value_of(s, term->tuple.items[i], env);
        if (!items[i]) {
            return NULL;
        }
    }
    return residual_tuple(s, term->span, term->tuple.count, items, env.context);
}

Operand *simplify_closure(Simplifier *s, const Term *code, Environment env, Statement *defined_at) {
    Operand *closure = residual_value(s, OPERAND_CLOSURE);
    closure->holds_function = true;
    closure->known.has_shape = true;
    closure->known.shape.kind = code->kind == TERM_LAMBDA ? SHAPE_FUNCTION : SHAPE_THUNK;
    closure->defined_at = defined_at;
    closure->context = env.context;
    closure->term = code;
    closure->closure.scope = env.scope;
    closure->closure.repeats = s->repeats;
    return closure;
}

static Statement *new_closure_point(Simplifier *s) {
    return residual_emit(s, (Statement){.kind = STATEMENT_FUNCTIONS, .is_pure = true});
}

static Environment bind_recursively(Simplifier *s, const Term *term, Environment env) {
    Statement *defined_at = new_closure_point(s);
    for (size_t i = 0; i < term->letrec.count; i++) {
        const Variable *variable = term->letrec.variables[i];
        env = simplify_bind(s, env, variable,
                            simplify_closure(s, term->letrec.lambdas[i], env, defined_at));
    }
    const Chain *link = env.scope;
    for (size_t i = 0; i < term->letrec.count; i++, link = link->previous) {
        Operand *closure = link->value;
        closure->closure.scope = env.scope;
        closure->closure.usage = usage_of(&s->usages, link->key);
        closure->is_recursive_thunk = usage_is_recursive_thunk(&s->usages, closure->term);
        closure->is_loop_breaker = closure->is_recursive_thunk;
    }
    return env;
}

static Operand **items_of(Simplifier *s, const Term *unpack, Operand *tuple) {
    Shape shape = {.kind = SHAPE_TUPLE, .length = unpack->unpack.count};
    Truth fits = fact_shape(tuple, shape);
    if (fits == TRUTH_TRUE && (tuple->known.items || shape.length == 0)) {
        s->stats->folded++;
        return tuple->known.items;
    }
    Operand **items = NEW_ARRAY(s->scratch, Operand *, shape.length);
    for (size_t i = 0; i < shape.length; i++) {
        items[i] = residual_value(s, OPERAND_UNKNOWN);
    }
    residual_emit(s, (Statement){.kind = STATEMENT_UNPACK,
                                 .is_pure = fits == TRUTH_TRUE,
                                 .original = unpack,
                                 .span = unpack->span,
                                 .count = 1,
                                 .operands = &tuple,
                                 .items = items});
    if (fits != TRUTH_FALSE) {
        fact_learn_shape(s, tuple, shape);
        fact_learn_items(s, tuple, items);
    }
    return items;
}

static Operand *simplify_binding(Simplifier *s, const Term *term, Environment env,
                                 const Argument *arguments) {
    Operand *value = value_of(s, term_child(term, 0), env);
    if (!value) {
        return NULL;
    }
    if (term->kind == TERM_LET) {
        suggest_name(value, term->let.variable);
        return simplify_term(s, term->let.body, simplify_bind(s, env, term->let.variable, value),
                             arguments);
    }
    Operand **items = items_of(s, term, value);
    for (size_t i = 0; i < term->unpack.count; i++) {
        items[i]->is_shared |= value->is_shared;
        env = simplify_bind(s, env, term->unpack.variables[i], items[i]);
    }
    return simplify_term(s, term->unpack.body, env, arguments);
}

// Only one branch returns, so the rest of the block goes there, and keeps what the test showed.
static Operand *simplify_guard(Simplifier *s, const Term *term, Operand *condition, Environment env,
                               const Argument *arguments) {
    bool holds = !term_stops(term->branch.then);
    Decision *decision = residual_decide(s, DECISION_BRANCH);
    decision->frames = ALL_FRAMES;
    s->block.next_decision = holds ? &decision->then : &decision->otherwise;
    residual_emit(s, (Statement){.kind = STATEMENT_GUARD,
                                 .original = term,
                                 .span = term->span,
                                 .count = 1,
                                 .operands = &condition});
    fact_learn_shape(s, condition, INTEGER_SHAPE);
    fact_learn_truth(s, condition, holds);
    return simplify_term(s, holds ? term->branch.then : term->branch.otherwise, env, arguments);
}

// Waiting arguments move into both branches, where the function may be known.
static size_t share_with_branches(const Argument *arguments) {
    size_t count = 0;
    for (; arguments && count <= MOST_PUSHED_ARGUMENTS; arguments = arguments->next, count++) {
        arguments->value->is_shared = true;
    }
    return count <= MOST_PUSHED_ARGUMENTS ? count : 0;
}

static Operand *simplify_branches(Simplifier *s, const Term *term, Operand *condition,
                                  Environment env, const Argument *arguments) {
    Statement statement = {.kind = STATEMENT_BRANCH,
                           .is_pure = fact_shape(condition, INTEGER_SHAPE) == TRUTH_TRUE,
                           .span = term->span,
                           .result = residual_value(s, OPERAND_UNKNOWN),
                           .count = 1,
                           .operands = &condition,
                           .decision = residual_decide(s, DECISION_BRANCH)};
    Decision *decision = statement.decision;
    decision->frames = share_with_branches(arguments);
    fact_learn_shape(s, condition, INTEGER_SHAPE);
    for (size_t i = 0; i < 2; i++) {
        Block outer = residual_open(s, i == 0 ? &decision->then : &decision->otherwise);
        fact_learn_truth(s, condition, i == 0);
        Operand *value =
            simplify_term(s, term_child(term, 1 + i), env, decision->frames ? arguments : NULL);
        statement.is_pure &= !s->block.may_fail;
        statement.branches[i] = residual_close(s, value, outer);
    }
    residual_emit(s, statement);
    return simplify_call(s, statement.result, decision->frames ? NULL : arguments, env.context);
}

static Operand *simplify_if(Simplifier *s, const Term *term, Environment env,
                            const Argument *arguments) {
    Operand *condition = value_of(s, term->branch.condition, env);
    if (!condition) {
        return NULL;
    }
    if (condition->known.truth != TRUTH_UNKNOWN) {
        s->stats->folded++;
        residual_decide(s, DECISION_PICK);
        bool holds = condition->known.truth == TRUTH_TRUE;
        return simplify_term(s, holds ? term->branch.then : term->branch.otherwise, env, arguments);
    }
    if (term_stops(term->branch.then) || term_stops(term->branch.otherwise)) {
        return simplify_guard(s, term, condition, env, arguments);
    }
    return simplify_branches(s, term, condition, env, arguments);
}

// An argument that is a value already can wait while its function is computed.
static Operand *simplify_apply(Simplifier *s, const Term *term, Environment env,
                               const Argument *arguments) {
    bool can_wait = term_is_inert(term->apply.argument);
    Operand *function = can_wait ? NULL : value_of(s, term->apply.function, env);
    Operand *argument = can_wait || function ? value_of(s, term->apply.argument, env) : NULL;
    if (!argument) {
        return NULL;
    }
    arguments = simplify_argument(s, argument, term->span, arguments);
    return can_wait ? simplify_term(s, term->apply.function, env, arguments)
                    : simplify_call(s, function, arguments, env.context);
}

// The forms whose value is known before any waiting argument is looked at.
static Operand *simplify_operation(Simplifier *s, const Term *term, Environment env) {
    switch (term->kind) {
    case TERM_INTEGER:
        return integer_bits(term->integer) > FOLDED_BITS ? emit_operation(s, term, true, NULL)
                                                         : residual_constant(s, term);
    case TERM_ATOM:
        return residual_constant(s, term);
    case TERM_VARIABLE:
        return look_up(s, term->variable, env);
    case TERM_PRIMITIVE:
        return simplify_primitive(s, term, env);
    case TERM_IS:
        return simplify_is(s, term, env);
    case TERM_TUPLE:
        return simplify_tuple(s, term, env);
    case TERM_LAMBDA:
    case TERM_DELAY:
        return term_is_memoized(term) ? thunk_make(s, term, env, new_closure_point(s))
                                      : simplify_closure(s, term, env, new_closure_point(s));
    case TERM_WRONG:
    case TERM_UNDEFINED:
        residual_emit(s, (Statement){.kind = STATEMENT_STOP, .original = term});
        return NULL;
    case TERM_APPLY:
    case TERM_IF:
    case TERM_LET:
    case TERM_UNPACK:
    case TERM_LETREC:
    case TERM_FORCE:
        break;
    }
    UNREACHABLE();
}

Operand *simplify_term(Simplifier *s, const Term *term, Environment env,
                       const Argument *arguments) {
    guard_check_stack();
    s->growth -= !env.context->site_effort;
    spend(&s->steps, 1);
    if (s->steps == 0) {
        s->has_failed = true;
        return simplify_operation(s, term_wrong(s->arena, NO_SPAN, NULL), env);
    }
    switch (term->kind) {
    case TERM_APPLY:
        return simplify_apply(s, term, env, arguments);
    case TERM_IF:
        return simplify_if(s, term, env, arguments);
    case TERM_LET:
    case TERM_UNPACK:
        return simplify_binding(s, term, env, arguments);
    case TERM_LETREC:
        return simplify_term(s, term->letrec.body, bind_recursively(s, term, env), arguments);
    case TERM_FORCE:
        return simplify_force(s, term, value_of(s, term->operand, env), arguments, env.context);
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_VARIABLE:
    case TERM_LAMBDA:
    case TERM_PRIMITIVE:
    case TERM_IS:
    case TERM_TUPLE:
    case TERM_DELAY:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        return simplify_call(s, simplify_operation(s, term, env), arguments, env.context);
    }
    UNREACHABLE();
}

Operand *simplify_body(Simplifier *s, KnownCall call) {
    Environment env = {call.callee->closure.scope, call.context};
    const Term *code = call.callee->term;
    if (code->kind == TERM_DELAY) {
        return simplify_term(s, code->operand, env, call.arguments);
    }
    const Argument *argument = call.arguments;
    for (size_t i = 0; i < call.count && code->kind == TERM_LAMBDA; i++) {
        env = simplify_bind(s, env, code->lambda.parameter, argument->value);
        s->own_size += usage_of(&s->usages, code->lambda.parameter)->own_size;
        argument = argument->next;
        code = code->lambda.body;
    }
    return simplify_term(s, code, env, argument);
}

// Runs a function on unknown parameters.
static Operand *run_function(Simplifier *s, Operand *function, Operands *parameters) {
    if (function->kind == OPERAND_VERSION) {
        return simplify_body(s, specialize_unfold(s, function, parameters));
    }
    KnownCall call = {.callee = function, .context = function->context};
    if (function->term->kind == TERM_LAMBDA) {
        PUSH(s->scratch, parameters, residual_value(s, OPERAND_UNKNOWN));
        suggest_name(LAST(parameters), function->term->lambda.parameter);
        call.arguments = simplify_argument(s, LAST(parameters), function->term->span, NULL);
        call.count = 1;
    }
    return function->kind == OPERAND_PARTIAL
               ? simplify_call(s, function, call.arguments, call.context)
               : simplify_body(s, call);
}

const Term *simplify_function(Simplifier *s, Operand *function) {
    const Decision *decisions = NULL;
    Block outer = residual_open(s, &decisions);
    size_t outer_size = s->own_size;
    s->own_size = 0;
    bool repeats = !term_is_memoized(function->term);
    s->repeats += repeats;
    function->is_being_written = true;
    Operands parameters = {0};
    const Term *code = residual_close(s, run_function(s, function, &parameters), outer);
    function->is_being_written = false;
    s->repeats -= repeats;
    s->own_size = outer_size;

    Span span = function->term->span;
    code = parameters.count == 0 ? term_thunk(s->arena, span, code, function->term->is_memoized)
                                 : code;
    while (parameters.count > 0) {
        code = term_lambda(s->arena, span, residual_binder(s, POP(&parameters)), code);
    }
    map_put(s->arena, &s->hints->functions, code, decisions);
    return code;
}

Stage simplify(Arena *arena, const Term *term, SimplifyOptions options, Stats *stats) {
    Simplifier s = {.arena = arena, .scratch = arena_new(), .options = options, .stats = stats};
    s.usages = usage_analyze(s.scratch, term);
    s.hints = NEW(arena, Hints);
    s.hints->has_decisions = true;
    s.effort = BASE_EFFORT + (size_t)EFFORT_PER_NODE * term->size;
    s.steps = STEPS_PER_EFFORT * s.effort;

    Block outer = residual_open(&s, &s.hints->program);
    Operand *result = value_of(&s, term, (Environment){.context = &(InlineContext){0}});
    const Term *output = residual_close(&s, result, outer);
    arena_free(s.scratch);
    return (Stage){.term = s.has_failed ? NULL : output, .hints = s.hints};
}
