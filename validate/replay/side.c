#include "validate/replay/side.h"

#include "semantics/code.h"
#include "support/guard.h"

// A term whose operands are being evaluated or, without a term, an argument that waits for its
// function. Frames never change, so branches can share them.
struct Continuation {
    const Continuation *next;
    const Term *term;
    const Chain *scope;
    const Chain *operands; // those that have values
    ReplayValue *argument;
    size_t depth;  // of the stack
    size_t spread; // frames from this one down that the hints move into branches
};

static const ReplayEvent GO_ON = {.kind = EVENT_NONE};
static const ReplayEvent STUCK = {.kind = EVENT_STUCK};
static const ReplayEvent WRONG = {.kind = EVENT_WRONG};

static ReplayState *state_of(const ReplaySide *side) {
    return side->settings->levels.state;
}

static Arena *arena_of(const ReplaySide *side) {
    return state_of(side)->arena;
}

static void bind(ReplaySide *side, const Variable *variable, ReplayValue *value) {
    side->scope = scope_bind(&side->settings->levels, side->scope, variable, value);
}

static void push(ReplaySide *side, Continuation frame) {
    const Hints *hints = side->settings->hints;
    frame.next = side->stack;
    frame.depth = frame.next ? frame.next->depth + 1 : 1;
    if (hints && frame.term && map_get(&hints->spread, frame.term)) {
        frame.spread = frame.next ? frame.next->spread + 1 : 1;
    }
    side->stack = arena_copy(arena_of(side), &frame, 1, sizeof frame);
}

void side_push_argument(ReplaySide *side, ReplayValue *argument) {
    push(side, (Continuation){.argument = argument});
}

ReplayValue *side_pop_argument(ReplaySide *side) {
    const Continuation *top = side->stack;
    if (!top || top->term) {
        return NULL;
    }
    side->stack = top->next;
    return top->argument;
}

void side_resume(ReplaySide *side, ReplayValue *value) {
    side->term = NULL;
    side->value = value;
}

void side_enter(ReplaySide *side, const ReplayValue *closure, size_t count) {
    side->scope = closure->closure.scope;
    side->term = closure->closure.code;
    if (closure->closure.content) {
        side_resume(side, closure->closure.content);
        return;
    }
    if (side->term->kind == TERM_DELAY) {
        side->term = side->term->operand;
        return;
    }
    for (; count > 0 && side->term->kind == TERM_LAMBDA; count--) {
        bind(side, side->term->lambda.parameter, side_pop_argument(side));
        side->term = side->term->lambda.body;
    }
}

void side_unpack(ReplaySide *side, const Term *unpack, ReplayValue *tuple) {
    for (size_t i = 0; i < unpack->unpack.count; i++) {
        bind(side, unpack->unpack.variables[i], state_field(state_of(side), tuple, i));
    }
    side->term = unpack->unpack.body;
}

static CreationPoint *new_creation_point(ReplaySide *side) {
    if (!side->settings->is_right) {
        return NULL;
    }
    CreationPoint *creation = NEW(arena_of(side), CreationPoint);
    PUSH(arena_of(side), &state_of(side)->trail, (ReplayTrailEntry){.creation = creation});
    return creation;
}

static ReplayValue *close_over(ReplaySide *side, const Term *code, CreationPoint *creation) {
    ReplayValue *closure = state_value(state_of(side), VALUE_CLOSURE);
    closure->known.has_shape = true;
    closure->known.shape.kind = code->kind == TERM_LAMBDA ? SHAPE_FUNCTION : SHAPE_THUNK;
    closure->closure.code = code;
    closure->closure.scope = side->scope;
    closure->closure.creation = creation;
    return closure;
}

static void bind_recursively(ReplaySide *side, const Term *term) {
    CreationPoint *creation = new_creation_point(side);
    for (size_t i = 0; i < term->letrec.count; i++) {
        bind(side, term->letrec.variables[i], close_over(side, term->letrec.lambdas[i], creation));
    }
    const Chain *link = side->scope;
    for (size_t i = 0; i < term->letrec.count; i++, link = link->previous) {
        ((ReplayValue *)link->value)->closure.scope = side->scope;
    }
    side->term = term->letrec.body;
}

// A goal is known by the addresses of its values, so equal thunks must be one object.
static ReplayValue *evaluated_thunk(ReplaySide *side, const Term *delay, ReplayValue *content) {
    if (!content->evaluated_thunk) {
        content->evaluated_thunk = close_over(side, delay, NULL);
        content->evaluated_thunk->closure.content = content;
    }
    return content->evaluated_thunk;
}

static bool holds_value(const Term *term) {
    return term_is_memoized(term) &&
           (term->operand->kind == TERM_VARIABLE || term->operand->kind == TERM_LAMBDA);
}

static ReplayValue *value_of_inert(ReplaySide *side, const Term *term) {
    guard_check_stack();
    ReplayState *state = state_of(side);
    state_spend(state, 1);
    switch (term->kind) {
    case TERM_INTEGER:
        return state_integer(state, term->integer);
    case TERM_ATOM:
        return state_atom(state, term->atom);
    case TERM_VARIABLE:
        return scope_look_up(&side->settings->levels, side->scope, term->variable);
    case TERM_TUPLE: {
        ReplayValue **items = NEW_ARRAY(state->arena, ReplayValue *, term->tuple.count);
        for (size_t i = 0; i < term->tuple.count; i++) {
            items[i] = value_of_inert(side, term->tuple.items[i]);
        }
        return state_tuple(state, term->tuple.count, items);
    }
    case TERM_LAMBDA:
    case TERM_DELAY:
        return holds_value(term) && !side->settings->is_right
                   ? evaluated_thunk(side, term, value_of_inert(side, term->operand))
                   : close_over(side, term, new_creation_point(side));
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
        break;
    }
    UNREACHABLE();
}

static bool is_hinted_needed(const ReplaySide *side, const Term *term) {
    const SideSettings *settings = side->settings;
    return term->kind == TERM_DELAY && settings->is_deterministic && settings->hints &&
           !side->needed && map_get(&settings->hints->needed, term);
}

// A thunk may be evaluated where it is made if forcing it is the next event. A copy of the side
// looks ahead to see that, and enters every function and other thunk that it knows.
static ReplayEvent evaluate_early(ReplaySide *side, const Term *delay) {
    ReplaySide ahead = *side;
    ReplayValue *thunk = close_over(side, delay, NULL);
    ahead.needed = thunk;
    side_resume(&ahead, thunk);
    ReplayEvent next = side_run(&ahead);
    if (next.kind != EVENT_FORCE || next.subject != thunk) {
        return STUCK;
    }
    push(side, (Continuation){.term = delay});
    side->term = delay->operand;
    return GO_ON;
}

// `f (delay e)` is `let t = delay e in f t`.
static const Term *name_argument(Arena *arena, const Term *call) {
    const Variable *name = variable_new(arena, "argument");
    return term_let(arena, NO_SPAN, name, call->apply.argument,
                    term_with_child(arena, call, 1, term_variable(arena, NO_SPAN, name)));
}

static ReplayEvent evaluate_step(ReplaySide *side) {
    const Term *term = side->term;
    const Hints *hints = side->is_at_goal ? NULL : side->settings->hints;
    const JoinPoint *join_point = hints ? map_get(&hints->join_points, term) : NULL;
    side->is_at_goal = false;
    if (join_point) {
        return (ReplayEvent){.kind = EVENT_CALL, .join_point = join_point};
    }
    if (term->kind == TERM_WRONG || term->kind == TERM_UNDEFINED) {
        return (ReplayEvent){.kind = term->kind == TERM_WRONG ? EVENT_WRONG : EVENT_UNDEFINED};
    }
    if (is_hinted_needed(side, term)) {
        return evaluate_early(side, term);
    }
    if (term->kind == TERM_LETREC) {
        bind_recursively(side, term);
    } else if (term->kind == TERM_APPLY && is_hinted_needed(side, term->apply.argument)) {
        side->term = name_argument(arena_of(side), term);
    } else if (term->kind == TERM_APPLY && term_is_inert(term->apply.argument)) {
        side_push_argument(side, value_of_inert(side, term->apply.argument));
        side->term = term->apply.function;
    } else if (operand_count(term) > 0) {
        push(side, (Continuation){.term = term, .scope = side->scope});
        side->term = term_child(term, 0);
    } else {
        side_resume(side, value_of_inert(side, term));
    }
    return GO_ON;
}

// The hints' next decision, or else the given one. NULL if the hints have run out.
static const Decision *decide(ReplaySide *side, DecisionKind without_hints) {
    static const Decision defaults[] = {
        [DECISION_PARTIAL] = {.kind = DECISION_PARTIAL},
        [DECISION_INLINE] = {.kind = DECISION_INLINE},
        [DECISION_KEEP] = {.kind = DECISION_KEEP},
        [DECISION_BRANCH] = {.kind = DECISION_BRANCH},
    };
    if (side->needed) {
        return &defaults[DECISION_INLINE];
    }
    if (side->settings->policy != POLICY_FOLLOW) {
        return &defaults[without_hints];
    }
    const Decision *decision = side->decisions;
    side->decisions = decision ? decision->next : NULL;
    return decision;
}

// The lambda that takes a value's next argument, if it is known.
static const Term *waiting_lambda(const ReplayValue *function) {
    if (function->kind == VALUE_CLOSURE && function->closure.code->kind == TERM_LAMBDA) {
        return function->closure.code;
    }
    return function->kind == VALUE_PARTIAL ? function->partial.next : NULL;
}

static ReplayEvent suspend(ReplaySide *side, ReplayValueKind kind, ReplayValue *function,
                           const Term *next) {
    ReplayValue *value = state_value(state_of(side), kind);
    value->partial.function = function;
    value->partial.argument = side_pop_argument(side);
    value->partial.next = next;
    if (kind == VALUE_PARTIAL) {
        value->known = function->known;
    } else {
        side->postponed = value;
    }
    side_resume(side, value);
    return GO_ON;
}

// Puts a suspended call's arguments back on the stack.
static ReplayEvent make_call(ReplaySide *side, ReplayValue *function, const Decision *decision) {
    size_t count = 1;
    for (; function->kind != VALUE_CLOSURE; function = function->partial.function, count++) {
        side_push_argument(side, function->partial.argument);
        state_spend(state_of(side), 1);
    }
    if (decision->kind == DECISION_INLINE) {
        side_enter(side, function, count);
        return GO_ON;
    }
    return (ReplayEvent){.kind = EVENT_CALL, .subject = function, .decision = decision};
}

// Makes equal calls give one closure, so that a goal about it can come round again. With
// DECISION_SHARE, the function's body is that closure's code. With DECISION_TIE, the call is read
// as `force (knot ())`, where the knot is `\_. delay body`.
static ReplayEvent tie_knot(ReplaySide *side, ReplayValue *function, DecisionKind kind) {
    ReplayState *state = state_of(side);
    const Term *body = function->closure.code->lambda.body;
    if (kind == DECISION_SHARE && body->kind != TERM_LAMBDA && body->kind != TERM_DELAY) {
        return STUCK;
    }
    uintptr_t key[] = {(uintptr_t)function, (uintptr_t)side->stack->argument, kind};
    ReplayValue *knot = map_get_bytes(&state->knots, key, sizeof key);
    side_enter(side, function, 1);
    if (!knot) {
        const Term *code = kind == DECISION_SHARE
                               ? body
                               : term_lambda(state->arena, NO_SPAN, variable_new(state->arena, "_"),
                                             term_delay(state->arena, NO_SPAN, body));
        knot = value_of_inert(side, code);
        map_put_bytes(state->arena, &state->knots, key, sizeof key, knot);
    }
    if (kind == DECISION_TIE) {
        push(side, (Continuation){.term = term_force(state->arena, NO_SPAN, body)});
        side_push_argument(side, state_tuple(state, 0, NULL));
    }
    side_resume(side, knot);
    return GO_ON;
}

// The argument is on the stack.
static ReplayEvent apply(ReplaySide *side, ReplayValue *function) {
    const Term *lambda = waiting_lambda(function);
    bool resumes = function == side->postponed;
    if (!lambda && !resumes) {
        return (ReplayEvent){.kind = EVENT_CALL, .subject = function};
    }
    bool is_partial = lambda && lambda->lambda.body->kind == TERM_LAMBDA;
    const Decision *decision =
        decide(side, is_partial && side->settings->policy == POLICY_PARTIAL ? DECISION_PARTIAL
                                                                            : DECISION_KEEP);
    if (!decision) {
        return STUCK;
    }
    switch (decision->kind) {
    case DECISION_PARTIAL:
        return is_partial ? suspend(side, VALUE_PARTIAL, function, lambda->lambda.body) : STUCK;
    case DECISION_POSTPONE:
        return side->postponed && !resumes ? STUCK : suspend(side, VALUE_POSTPONED, function, NULL);
    case DECISION_KEEP:
    case DECISION_SPECIALIZE:
        side->postponed = resumes ? NULL : side->postponed;
        return make_call(side, function, decision);
    case DECISION_INLINE:
        return resumes ? STUCK : make_call(side, function, decision);
    case DECISION_SHARE:
    case DECISION_TIE:
        return function->kind == VALUE_CLOSURE ? tie_knot(side, function, decision->kind) : STUCK;
    case DECISION_PICK:
    case DECISION_BRANCH:
    case DECISION_DROP:
        return STUCK;
    }
    UNREACHABLE();
}

static ReplayEvent force(ReplaySide *side, ReplayValue *thunk) {
    if (thunk->kind == VALUE_CLOSURE && thunk->closure.code->kind == TERM_DELAY &&
        thunk != side->needed) {
        const Decision *decision = decide(side, DECISION_KEEP);
        if (decision && decision->kind == DECISION_INLINE) {
            side_enter(side, thunk, 0);
            return GO_ON;
        }
    }
    return (ReplayEvent){.kind = EVENT_FORCE, .subject = thunk};
}

static ReplayValue **array_of(ReplaySide *side, const Chain *items) {
    ReplayValue **array = NEW_ARRAY(arena_of(side), ReplayValue *, items->length);
    for (; items; items = items->previous) {
        array[items->length - 1] = items->value;
    }
    return array;
}

static ReplayEvent operate(ReplaySide *side, const Term *term, ReplayValue *const *operands) {
    Truth succeeds = state_succeeds(state_of(side), term->primitive.row, operands);
    if (succeeds == TRUTH_TRUE) {
        side_resume(side, state_operate(state_of(side), term->primitive.row, operands));
        return GO_ON;
    }
    ReplayEvent event = {.kind = EVENT_OPERATE, .operands = operands, .term = term};
    return succeeds == TRUTH_FALSE ? WRONG : event;
}

static ReplayEvent unpack(ReplaySide *side, const Term *term, ReplayValue *tuple) {
    Truth fits = state_has_shape(tuple, (Shape){.kind = SHAPE_TUPLE, .length = term->unpack.count});
    if (fits == TRUTH_TRUE) {
        side_unpack(side, term, tuple);
        return GO_ON;
    }
    ReplayEvent event = {.kind = EVENT_UNPACK, .subject = tuple, .term = term};
    return fits == TRUTH_FALSE ? WRONG : event;
}

static ReplayEvent branch(ReplaySide *side, const Term *term, ReplayValue *condition) {
    if (state_has_shape(condition, INTEGER_SHAPE) == TRUTH_FALSE) {
        return WRONG;
    }
    const Decision *decision = decide(side, DECISION_BRANCH);
    Truth truth = state_truth(condition);
    if (decision && decision->kind == DECISION_PICK && truth != TRUTH_UNKNOWN) {
        side->term = truth == TRUTH_TRUE ? term->branch.then : term->branch.otherwise;
        return GO_ON;
    }
    if (!decision || (decision->kind != DECISION_BRANCH && decision->kind != DECISION_DROP)) {
        return STUCK;
    }
    return (ReplayEvent){
        .kind = EVENT_BRANCH, .subject = condition, .term = term, .decision = decision};
}

// All of the term's operands have values.
static ReplayEvent reduce(ReplaySide *side, const Term *term, const Chain *operands) {
    ReplayValue *last = operands->value;
    switch (term->kind) {
    case TERM_APPLY:
        side_push_argument(side, last);
        return apply(side, operands->previous->value);
    case TERM_PRIMITIVE:
        return operate(side, term, array_of(side, operands));
    case TERM_IF:
        return branch(side, term, last);
    case TERM_UNPACK:
        return unpack(side, term, last);
    case TERM_FORCE:
        return force(side, last);
    case TERM_LET:
        bind(side, term->let.variable, last);
        side->term = term->let.body;
        return GO_ON;
    case TERM_IS:
        side_resume(side, state_test(state_of(side), last, term->is.shape));
        return GO_ON;
    case TERM_TUPLE:
        side_resume(side, state_tuple(state_of(side), operands->length, array_of(side, operands)));
        return GO_ON;
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_VARIABLE:
    case TERM_LAMBDA:
    case TERM_LETREC:
    case TERM_DELAY:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        break;
    }
    UNREACHABLE();
}

static ReplayEvent return_step(ReplaySide *side) {
    if (!side->stack) {
        return (ReplayEvent){.kind = EVENT_RETURN, .subject = side->value};
    }
    if (!side->stack->term) {
        return apply(side, side->value);
    }
    Continuation frame = *side->stack;
    side->stack = frame.next;
    side->scope = frame.scope;
    if (frame.term->kind == TERM_DELAY) {
        side_resume(side, evaluated_thunk(side, frame.term, side->value));
        return GO_ON;
    }
    frame.operands = chain_push(arena_of(side), frame.operands, NULL, side->value);
    if (frame.operands->length == operand_count(frame.term)) {
        return reduce(side, frame.term, frame.operands);
    }
    push(side, frame);
    side->term = term_child(frame.term, frame.operands->length);
    return GO_ON;
}

ReplayEvent side_run(ReplaySide *side) {
    ReplayEvent event = GO_ON;
    while (event.kind == EVENT_NONE) {
        event = side->term ? evaluate_step(side) : return_step(side);
        if (!state_spend(state_of(side), 1)) {
            return STUCK;
        }
    }
    return side->postponed ? STUCK : event;
}

// Moves up to `count` frames from one side's stack to the empty stack of another.
static void move_frames(ReplaySide *from, ReplaySide *to, size_t count) {
    guard_check_stack();
    const Continuation *top = from->stack;
    if (top && top->depth <= count) {
        to->stack = top;
        from->stack = NULL;
    } else if (top && count > 0) {
        state_spend(state_of(from), 1);
        from->stack = top->next;
        move_frames(from, to, count - 1);
        push(to, *top);
    }
}

void side_fork(ReplaySide *side, ReplayEvent event, ReplaySide branches[2]) {
    ReplaySide fork = {.settings = side->settings, .scope = side->scope};
    move_frames(side, &fork, event.decision->frames + (side->stack ? side->stack->spread : 0));
    branches[0] = branches[1] = fork;
    branches[0].term = event.term->branch.then;
    branches[0].decisions = event.decision->then;
    branches[1].term = event.term->branch.otherwise;
    branches[1].decisions = event.decision->otherwise;
}

ReplayValues side_join_arguments(ReplaySide *side, const JoinPoint *point) {
    ReplayValues arguments = {0};
    for (size_t i = 0; i < point->parameters.count; i++) {
        PUSH(arena_of(side), &arguments,
             scope_look_up_among(side->scope, point->bound, point->parameters.items[i]));
    }
    return arguments;
}

ReplaySide side_generalize(const ReplaySide *side, const JoinPoint *point) {
    ReplaySide general = *side;
    general.scope = scope_with_unknowns(state_of(side), side->scope, point->bound);
    general.is_at_goal = true;
    return general;
}
