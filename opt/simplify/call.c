// What becomes of a call. A function that is used once moves to its call; a small one is copied,
// within the budgets; any other is specialized if that helps, or else called.
#include "opt/simplify/simplifier.h"
#include "support/guard.h"

// In nodes.
enum {
    TINY = 12,               // no larger than the call
    SMALL = 40,              // worth copying anywhere
    SMALL_ON_DATA = 80,      // where an argument is a constant or a tuple
    SMALL_ON_CODE = 200,     // where an argument is a function
    SITE_EFFORT = 1000,      // for one call of the source, with all that is inlined within it
    LARGEST_FUNCTION = 2500, // a function grows no further, so that the back end can optimize it
};

enum { MOST_RAISED_ARGUMENTS = 4, MOST_SEARCHED_PARTS = 16 };

bool call_is_recursive(KnownCall call) {
    const Usage *usage = call.callee->closure.usage;
    return usage && usage->recursive_uses > 0;
}

static bool contains(const Operand *value, const Operand *wanted, size_t *allowance) {
    if (value == wanted || value == wanted->evaluated_thunk) {
        return true;
    }
    size_t length = value->kind == OPERAND_TUPLE ? value->known.shape.length : 0;
    for (size_t i = 0; i < length && *allowance > 0; i++) {
        --*allowance;
        if (contains(value->known.items[i], wanted, allowance)) {
            return true;
        }
    }
    return false;
}

bool call_passes_callee(KnownCall call) {
    size_t allowance = MOST_SEARCHED_PARTS;
    for (size_t i = 0; i < call.count; i++, call.arguments = call.arguments->next) {
        if (contains(call.arguments->value, call.callee, &allowance)) {
            return true;
        }
    }
    return false;
}

// Whether the call was written within the callee's own code.
static bool is_inside(const Operand *callee, const InlineContext *context) {
    for (; context; context = context->is_version ? NULL : context->parent) {
        if (context->callee == callee) {
            return true;
        }
    }
    return callee->is_being_written;
}

static size_t size_allowed(KnownCall call) {
    size_t allowed = SMALL;
    for (size_t i = 0; i < call.count; i++, call.arguments = call.arguments->next) {
        if (call.arguments->value->holds_function) {
            return SMALL_ON_CODE;
        }
        allowed = call.arguments->value->kind == OPERAND_UNKNOWN ? allowed : SMALL_ON_DATA;
    }
    return allowed;
}

// Half of the budget is kept for tiny functions, which gain the most.
bool call_fits_growth(const Simplifier *s, size_t size) {
    return s->options.growth > 0 &&
           s->growth + (ptrdiff_t)size <= (ptrdiff_t)s->options.growth / (size > TINY ? 2 : 1);
}

static bool has_room_for(const Simplifier *s, size_t own_size) {
    return own_size == 0 || s->own_size + own_size <= LARGEST_FUNCTION;
}

static CallOutcome decide_copy(const Simplifier *s, KnownCall call, const InlineContext *origin) {
    size_t size = call.callee->term->size;
    // A function of a `let rec` group shows its true size only after the first round.
    bool is_early = call.callee->closure.usage && !s->options.specializes;
    if (is_early || call.callee->is_loop_breaker || call_is_recursive(call) ||
        is_inside(call.callee, origin) || call_passes_callee(call)) {
        return OUTCOME_RECURSIVE;
    }
    if (call.context->depth >= s->options.depth) {
        return OUTCOME_TOO_DEEP;
    }
    if (size > size_allowed(call) || (size > TINY && !has_room_for(s, size))) {
        return OUTCOME_TOO_LARGE;
    }
    if (call.context->site_effort && size > *call.context->site_effort) {
        return OUTCOME_SITE_SPENT;
    }
    if (size > s->effort) {
        return OUTCOME_EFFORT_SPENT;
    }
    return call_fits_growth(s, size) ? OUTCOME_INLINED : OUTCOME_GROWTH_SPENT;
}

static bool should_copy(Simplifier *s, KnownCall call, const InlineContext *origin) {
    if (!s->options.inlines) {
        return false;
    }
    CallOutcome outcome = decide_copy(s, call, origin);
    stats_record(s->stats, outcome, call.callee->name);
    return outcome == OUTCOME_INLINED;
}

static Operand *inline_copy(Simplifier *s, KnownCall call) {
    InlineContext *context = NEW(s->scratch, InlineContext);
    *context = (InlineContext){.parent = call.context,
                               .callee = call.callee,
                               .depth = call.context->depth + 1,
                               .copy_level = chain_length(call.callee->closure.scope),
                               .site_effort = call.context->site_effort};
    if (!context->site_effort) {
        context->site_effort = NEW(s->scratch, size_t);
        *context->site_effort = SITE_EFFORT;
    }
    spend(context->site_effort, call.callee->term->size);
    spend(&s->effort, call.callee->term->size);
    call.callee->is_shared = true;
    call.context = context;
    residual_decide(s, DECISION_INLINE);
    return simplify_body(s, call);
}

static size_t own_size_of(const Simplifier *s, const Operand *closure) {
    const Term *code = closure->term;
    // The last statement's lambda is written at its call, as a `let` in all but name.
    bool is_redex = closure->defined_at == LAST(&s->statements) && !closure->name;
    return code->kind == TERM_DELAY || is_redex
               ? 0
               : usage_of(&s->usages, code->lambda.parameter)->own_size;
}

static bool should_move(const Simplifier *s, KnownCall call) {
    const Operand *callee = call.callee;
    if (callee->kind != OPERAND_CLOSURE || callee->is_loop_breaker ||
        (term_is_memoized(callee->term) && callee->closure.repeats != s->repeats)) {
        return false;
    }
    return !callee->is_shared && callee->references == 0 && !call_is_recursive(call) &&
           s->options.inlines && s->options.depth > 0 && has_room_for(s, own_size_of(s, callee));
}

// The code is not copied, so it is read as if it stood where it was written.
static Operand *inline_move(Simplifier *s, KnownCall call) {
    if (call.callee->name) {
        stats_record(s->stats, OUTCOME_INLINED, call.callee->name);
    } else {
        s->stats->folded++;
    }
    call.callee->is_shared = true;
    call.context = call.callee->context;
    residual_decide(s, DECISION_INLINE);
    return simplify_body(s, call);
}

Statement *call_emit(Simplifier *s, Operand *function, Operands arguments, Span span) {
    Operand **operands = NEW_ARRAY(s->scratch, Operand *, 1 + arguments.count);
    operands[0] = function;
    for (size_t i = 0; i < arguments.count; i++) {
        operands[1 + i] = arguments.items[i];
    }
    return residual_emit(s, (Statement){.kind = STATEMENT_CALL,
                                        .span = span,
                                        .result = residual_value(s, OPERAND_UNKNOWN),
                                        .count = 1 + arguments.count,
                                        .operands = operands});
}

// Whether more arguments would reach a lambda inside the callee. Only a call that has them already
// gets them, so the work before that lambda was not shared.
static bool can_raise(const Simplifier *s, KnownCall call) {
    const Usage *parameter = usage_of(&s->usages, call.callee->term->lambda.parameter);
    return s->options.raises && !call.callee->is_loop_breaker &&
           (parameter->returns_function || call_passes_callee(call));
}

static KnownCall with_further_arguments(KnownCall call) {
    const Argument *argument = call.arguments;
    size_t count = 0;
    for (; argument && count < call.count + MOST_RAISED_ARGUMENTS; argument = argument->next) {
        count++;
    }
    call.count = count;
    return call;
}

// Each argument has a decision. The first `decided` ones have theirs.
static Operand *write_call(Simplifier *s, KnownCall call, size_t decided, Specialized specialized) {
    for (size_t i = decided + 1; i < call.count; i++) {
        residual_decide(s, DECISION_POSTPONE);
    }
    Decision *decision =
        residual_decide(s, specialized.version ? DECISION_SPECIALIZE : DECISION_KEEP);
    Operands plain = {0};
    const Argument *rest = call.arguments;
    Span span = NO_SPAN;
    for (size_t i = 0; i < call.count; i++, rest = rest->next) {
        PUSH(s->scratch, &plain, rest->value);
        span = rest->span;
    }
    Statement *statement = NULL;
    if (specialized.version) {
        decision->pattern = specialized.version->version.pattern;
        statement = call_emit(s, specialized.version, specialized.parameters, span);
    } else {
        statement = call_emit(s, call.callee, plain, span);
    }
    statement->decision = decision;
    if (!rest && can_raise(s, call)) {
        statement->call = arena_copy(s->scratch, &call, 1, sizeof call);
    }
    return simplify_call(s, statement->result, rest, call.context);
}

static Operand *keep_call(Simplifier *s, KnownCall call) {
    KnownCall longer = can_raise(s, call) ? with_further_arguments(call) : call;
    Specialized specialized = specialize_call(s, longer);
    return write_call(s, specialized.version ? longer : call, call.count - 1, specialized);
}

static const Argument *append(Simplifier *s, const Argument *first, const Argument *rest) {
    guard_check_stack();
    return first ? simplify_argument(s, first->value, first->span, append(s, first->next, rest))
                 : rest;
}

// In `let m = f a in \s. … m s …`, applied to `s`, nothing comes between the two calls, so they
// become the one call `f a s`.
static Operand *call_unknown(Simplifier *s, Operand *function, const Argument *arguments,
                             const InlineContext *context) {
    Statement *last = s->block.last_event;
    if (last && last == function->defined_at && last->kind == STATEMENT_CALL && last->call &&
        !function->is_shared) {
        KnownCall call = *last->call;
        call.arguments = append(s, call.arguments, arguments);
        call = with_further_arguments(call);
        Specialized specialized = specialize_call(s, call);
        if (specialized.version) {
            last->kind = STATEMENT_RETRACTED;
            last->decision->kind = DECISION_POSTPONE;
            return write_call(s, call, last->call->count, specialized);
        }
    }
    Operand *argument = arguments->value;
    Statement *statement = call_emit(s, function, (Operands){&argument, 1, 1}, arguments->span);
    return simplify_call(s, statement->result, arguments->next, context);
}

// A closure does not keep an argument that it ignores, so neither may a partial application that
// outlives this call.
static bool should_apply_partially(const Simplifier *s, const Term *lambda,
                                   const Argument *arguments) {
    if (lambda->lambda.body->kind != TERM_LAMBDA) {
        return false;
    }
    if (usage_of(&s->usages, lambda->lambda.parameter)->uses > 0 ||
        arguments->value->kind == OPERAND_CONSTANT) {
        return true;
    }
    for (size_t i = 0; i < MOST_ARGUMENTS && arguments && lambda->kind == TERM_LAMBDA; i++) {
        arguments = arguments->next;
        lambda = lambda->lambda.body;
    }
    return lambda->kind != TERM_LAMBDA;
}

static Operand *apply_partially(Simplifier *s, Operand *function, const Argument *argument,
                                const InlineContext *context) {
    Operand *partial = residual_value(s, OPERAND_PARTIAL);
    partial->holds_function = true;
    partial->known = function->known;
    partial->context = context;
    partial->term = function->term->lambda.body;
    partial->partial.function = function;
    partial->partial.argument = argument;
    residual_emit(s, (Statement){.kind = STATEMENT_FUNCTIONS, .is_pure = true, .result = partial});
    residual_decide(s, DECISION_PARTIAL);
    return partial;
}

// The callee is a closure, or a partial application that has waited for its last argument.
static Operand *call_known(Simplifier *s, KnownCall call) {
    const InlineContext *origin = call.context;
    for (bool is_shared = false; call.callee->kind == OPERAND_PARTIAL; call.count++) {
        Operand *partial = call.callee;
        const Argument *held = partial->partial.argument;
        is_shared |= partial->is_shared;
        held->value->is_shared |= is_shared;
        partial->is_shared = true;
        origin = partial->context;
        call.arguments = simplify_argument(s, held->value, held->span, call.arguments);
        call.callee = partial->partial.function;
        spend(&s->steps, 1);
    }
    return should_copy(s, call, origin) ? inline_copy(s, call) : keep_call(s, call);
}

Operand *simplify_call(Simplifier *s, Operand *function, const Argument *arguments,
                       const InlineContext *context) {
    guard_check_stack();
    if (!function || !arguments) {
        return function;
    }
    bool is_partial = function->kind == OPERAND_PARTIAL;
    if (!is_partial && (function->kind != OPERAND_CLOSURE || function->term->kind != TERM_LAMBDA)) {
        return call_unknown(s, function, arguments, context);
    }
    // Like a closure, a partial application that is used once counts as being where it was written.
    KnownCall call = {function, arguments, 1,
                      is_partial && !function->is_shared ? function->context : context};
    if (thunk_call_is_cyclic(s, call)) {
        return thunk_tie_knot(s, call);
    }
    if (should_move(s, call)) {
        return inline_move(s, call);
    }
    if (should_apply_partially(s, function->term, arguments)) {
        return simplify_call(s, apply_partially(s, function, arguments, call.context),
                             arguments->next, call.context);
    }
    return call_known(s, call);
}

Operand *call_emit_force(Simplifier *s, const Term *original, Operand *thunk) {
    Statement statement = {.kind = STATEMENT_OPERATION,
                           .original = original,
                           .span = original->span,
                           .result = residual_value(s, OPERAND_UNKNOWN),
                           .count = 1,
                           .operands = &thunk};
    return residual_emit(s, statement)->result;
}

Operand *simplify_force(Simplifier *s, const Term *term, Operand *thunk, const Argument *arguments,
                        const InlineContext *context) {
    if (!thunk) {
        return NULL;
    }
    if (thunk->kind == OPERAND_EVALUATED) {
        residual_decide(s, DECISION_INLINE);
        return simplify_call(s, thunk_content(thunk), arguments, context);
    }
    if (thunk->kind == OPERAND_CLOSURE && thunk->term->kind == TERM_DELAY) {
        KnownCall call = {thunk, arguments, 0, context};
        if (should_move(s, call)) {
            return inline_move(s, call);
        }
        if (!thunk->term->is_memoized && should_copy(s, call, context)) {
            return inline_copy(s, call);
        }
        residual_decide(s, DECISION_KEEP);
    }
    return simplify_call(s, call_emit_force(s, term, thunk), arguments, context);
}
