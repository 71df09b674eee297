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

static const Effect GO_ON = {.kind = EVENT_NONE};
static const Effect STUCK = {.kind = EVENT_STUCK};
static const Effect WRONG = {.kind = EVENT_WRONG};

static World *world_of(const Execution *side) {
    return side->role->names.world;
}

static Arena *arena_of(const Execution *side) {
    return world_of(side)->arena;
}

static void bind(Execution *side, const Variable *variable, ReplayValue *value) {
    side->scope = scope_bind(&side->role->names, side->scope, variable, value);
}

static void push(Execution *side, Continuation frame) {
    const Hints *hints = side->role->hints;
    frame.next = side->stack;
    frame.depth = frame.next ? frame.next->depth + 1 : 1;
    if (hints && frame.term && map_get(&hints->spread, frame.term)) {
        frame.spread = frame.next ? frame.next->spread + 1 : 1;
    }
    side->stack = arena_copy(arena_of(side), &frame, 1, sizeof frame);
}

void side_push_argument(Execution *side, ReplayValue *argument) {
    push(side, (Continuation){.argument = argument});
}

ReplayValue *side_pop_argument(Execution *side) {
    const Continuation *top = side->stack;
    if (!top || top->term) {
        return NULL;
    }
    side->stack = top->next;
    return top->argument;
}

void side_resume(Execution *side, ReplayValue *value) {
    side->term = NULL;
    side->value = value;
}

void side_enter(Execution *side, const ReplayValue *closure, size_t count) {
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

void side_unpack(Execution *side, const Term *unpack, ReplayValue *tuple) {
    for (size_t i = 0; i < unpack->unpack.count; i++) {
        bind(side, unpack->unpack.variables[i], world_field(world_of(side), tuple, i));
    }
    side->term = unpack->unpack.body;
}

static Birth *new_birth(Execution *side) {
    if (!side->role->is_right) {
        return NULL;
    }
    Birth *birth = NEW(arena_of(side), Birth);
    PUSH(arena_of(side), &world_of(side)->trail, (TrailEntry){.birth = birth});
    return birth;
}

static ReplayValue *close_over(Execution *side, const Term *code, Birth *birth) {
    ReplayValue *closure = world_value(world_of(side), VALUE_CLOSURE);
    closure->known.has_shape = true;
    closure->known.shape.kind = code->kind == TERM_LAMBDA ? SHAPE_FUNCTION : SHAPE_THUNK;
    closure->closure.code = code;
    closure->closure.scope = side->scope;
    closure->closure.birth = birth;
    return closure;
}

static void bind_recursively(Execution *side, const Term *term) {
    Birth *birth = new_birth(side);
    for (size_t i = 0; i < term->letrec.count; i++) {
        bind(side, term->letrec.variables[i], close_over(side, term->letrec.lambdas[i], birth));
    }
    const Chain *link = side->scope;
    for (size_t i = 0; i < term->letrec.count; i++, link = link->previous) {
        ((ReplayValue *)link->value)->closure.scope = side->scope;
    }
    side->term = term->letrec.body;
}

// A goal is known by the addresses of its values, so equal thunks must be one object.
static ReplayValue *ready_thunk(Execution *side, const Term *delay, ReplayValue *content) {
    if (!content->ready) {
        content->ready = close_over(side, delay, NULL);
        content->ready->closure.content = content;
    }
    return content->ready;
}

static bool holds_value(const Term *term) {
    return term_is_memoized(term) &&
           (term->operand->kind == TERM_VARIABLE || term->operand->kind == TERM_LAMBDA);
}

static ReplayValue *value_of_inert(Execution *side, const Term *term) {
    guard_check_stack();
    World *world = world_of(side);
    world_spend(world, 1);
    switch (term->kind) {
    case TERM_INTEGER:
        return world_integer(world, term->integer);
    case TERM_ATOM:
        return world_atom(world, term->atom);
    case TERM_VARIABLE:
        return scope_look_up(&side->role->names, side->scope, term->variable);
    case TERM_TUPLE: {
        ReplayValue **items = NEW_ARRAY(world->arena, ReplayValue *, term->tuple.count);
        for (size_t i = 0; i < term->tuple.count; i++) {
            items[i] = value_of_inert(side, term->tuple.items[i]);
        }
        return world_tuple(world, term->tuple.count, items);
    }
    case TERM_LAMBDA:
    case TERM_DELAY:
        return holds_value(term) && !side->role->is_right
                   ? ready_thunk(side, term, value_of_inert(side, term->operand))
                   : close_over(side, term, new_birth(side));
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

static bool is_hinted_needed(const Execution *side, const Term *term) {
    const Role *role = side->role;
    return term->kind == TERM_DELAY && role->is_deterministic && role->hints && !side->needed &&
           map_get(&role->hints->needed, term);
}

// A thunk may be evaluated where it is made if forcing it is the next event. A copy of the side
// looks ahead to see that, and enters every function and other thunk that it knows.
static Effect evaluate_early(Execution *side, const Term *delay) {
    Execution ahead = *side;
    ReplayValue *thunk = close_over(side, delay, NULL);
    ahead.needed = thunk;
    side_resume(&ahead, thunk);
    Effect next = side_run(&ahead);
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

static Effect evaluate_step(Execution *side) {
    const Term *term = side->term;
    const Hints *hints = side->is_at_goal ? NULL : side->role->hints;
    const JoinPoint *join_point = hints ? map_get(&hints->join_points, term) : NULL;
    side->is_at_goal = false;
    if (join_point) {
        return (Effect){.kind = EVENT_CALL, .join_point = join_point};
    }
    if (term->kind == TERM_WRONG || term->kind == TERM_UNDEFINED) {
        return (Effect){.kind = term->kind == TERM_WRONG ? EVENT_WRONG : EVENT_UNDEFINED};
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
static const Decision *decide(Execution *side, DecisionKind without_hints) {
    static const Decision defaults[] = {
        [DECISION_HOLD] = {.kind = DECISION_HOLD},
        [DECISION_INLINE] = {.kind = DECISION_INLINE},
        [DECISION_KEEP] = {.kind = DECISION_KEEP},
        [DECISION_BRANCH] = {.kind = DECISION_BRANCH},
    };
    if (side->needed) {
        return &defaults[DECISION_INLINE];
    }
    if (side->role->policy != POLICY_FOLLOW) {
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

static Effect suspend(Execution *side, ReplayValueKind kind, ReplayValue *function,
                      const Term *next) {
    ReplayValue *value = world_value(world_of(side), kind);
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
static Effect make_call(Execution *side, ReplayValue *function, const Decision *decision) {
    size_t count = 1;
    for (; function->kind != VALUE_CLOSURE; function = function->partial.function, count++) {
        side_push_argument(side, function->partial.argument);
        world_spend(world_of(side), 1);
    }
    if (decision->kind == DECISION_INLINE) {
        side_enter(side, function, count);
        return GO_ON;
    }
    return (Effect){.kind = EVENT_CALL, .subject = function, .decision = decision};
}

// Makes equal calls give one closure, so that a goal about it can come round again. With
// DECISION_SHARE, the function's body is that closure's code. With DECISION_TIE, the call is read
// as `force (knot ())`, where the knot is `\_. delay body`.
static Effect tie_knot(Execution *side, ReplayValue *function, DecisionKind kind) {
    World *world = world_of(side);
    const Term *body = function->closure.code->lambda.body;
    if (kind == DECISION_SHARE && body->kind != TERM_LAMBDA && body->kind != TERM_DELAY) {
        return STUCK;
    }
    uintptr_t key[] = {(uintptr_t)function, (uintptr_t)side->stack->argument, kind};
    ReplayValue *knot = map_get_bytes(&world->knots, key, sizeof key);
    side_enter(side, function, 1);
    if (!knot) {
        const Term *code = kind == DECISION_SHARE
                               ? body
                               : term_lambda(world->arena, NO_SPAN, variable_new(world->arena, "_"),
                                             term_delay(world->arena, NO_SPAN, body));
        knot = value_of_inert(side, code);
        map_put_bytes(world->arena, &world->knots, key, sizeof key, knot);
    }
    if (kind == DECISION_TIE) {
        push(side, (Continuation){.term = term_force(world->arena, NO_SPAN, body)});
        side_push_argument(side, world_tuple(world, 0, NULL));
    }
    side_resume(side, knot);
    return GO_ON;
}

// The argument is on the stack.
static Effect apply(Execution *side, ReplayValue *function) {
    const Term *lambda = waiting_lambda(function);
    bool resumes = function == side->postponed;
    if (!lambda && !resumes) {
        return (Effect){.kind = EVENT_CALL, .subject = function};
    }
    bool can_hold = lambda && lambda->lambda.body->kind == TERM_LAMBDA;
    const Decision *decision =
        decide(side, can_hold && side->role->policy == POLICY_HOLD ? DECISION_HOLD : DECISION_KEEP);
    if (!decision) {
        return STUCK;
    }
    switch (decision->kind) {
    case DECISION_HOLD:
        return can_hold ? suspend(side, VALUE_PARTIAL, function, lambda->lambda.body) : STUCK;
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

static Effect force(Execution *side, ReplayValue *thunk) {
    if (thunk->kind == VALUE_CLOSURE && thunk->closure.code->kind == TERM_DELAY &&
        thunk != side->needed) {
        const Decision *decision = decide(side, DECISION_KEEP);
        if (decision && decision->kind == DECISION_INLINE) {
            side_enter(side, thunk, 0);
            return GO_ON;
        }
    }
    return (Effect){.kind = EVENT_FORCE, .subject = thunk};
}

static ReplayValue **array_of(Execution *side, const Chain *items) {
    ReplayValue **array = NEW_ARRAY(arena_of(side), ReplayValue *, items->length);
    for (; items; items = items->previous) {
        array[items->length - 1] = items->value;
    }
    return array;
}

static Effect operate(Execution *side, const Term *term, ReplayValue *const *operands) {
    Truth succeeds = world_succeeds(world_of(side), term->primitive.row, operands);
    if (succeeds == TRUTH_TRUE) {
        side_resume(side, world_operate(world_of(side), term->primitive.row, operands));
        return GO_ON;
    }
    Effect event = {.kind = EVENT_OPERATE, .operands = operands, .term = term};
    return succeeds == TRUTH_FALSE ? WRONG : event;
}

static Effect unpack(Execution *side, const Term *term, ReplayValue *tuple) {
    Truth fits = world_has_shape(tuple, (Shape){.kind = SHAPE_TUPLE, .length = term->unpack.count});
    if (fits == TRUTH_TRUE) {
        side_unpack(side, term, tuple);
        return GO_ON;
    }
    Effect event = {.kind = EVENT_UNPACK, .subject = tuple, .term = term};
    return fits == TRUTH_FALSE ? WRONG : event;
}

static Effect branch(Execution *side, const Term *term, ReplayValue *condition) {
    if (world_has_shape(condition, INTEGER_SHAPE) == TRUTH_FALSE) {
        return WRONG;
    }
    const Decision *decision = decide(side, DECISION_BRANCH);
    Truth truth = world_truth(condition);
    if (decision && decision->kind == DECISION_PICK && truth != TRUTH_UNKNOWN) {
        side->term = truth == TRUTH_TRUE ? term->branch.then : term->branch.otherwise;
        return GO_ON;
    }
    if (!decision || (decision->kind != DECISION_BRANCH && decision->kind != DECISION_DROP)) {
        return STUCK;
    }
    return (Effect){.kind = EVENT_BRANCH, .subject = condition, .term = term, .decision = decision};
}

// All of the term's operands have values.
static Effect reduce(Execution *side, const Term *term, const Chain *operands) {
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
        side_resume(side, world_test(world_of(side), last, term->is.shape));
        return GO_ON;
    case TERM_TUPLE:
        side_resume(side, world_tuple(world_of(side), operands->length, array_of(side, operands)));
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

static Effect return_step(Execution *side) {
    if (!side->stack) {
        return (Effect){.kind = EVENT_RETURN, .subject = side->value};
    }
    if (!side->stack->term) {
        return apply(side, side->value);
    }
    Continuation frame = *side->stack;
    side->stack = frame.next;
    side->scope = frame.scope;
    if (frame.term->kind == TERM_DELAY) {
        side_resume(side, ready_thunk(side, frame.term, side->value));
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

Effect side_run(Execution *side) {
    Effect event = GO_ON;
    while (event.kind == EVENT_NONE) {
        event = side->term ? evaluate_step(side) : return_step(side);
        if (!world_spend(world_of(side), 1)) {
            return STUCK;
        }
    }
    return side->postponed ? STUCK : event;
}

// Moves up to `count` frames from one side's stack to the empty stack of another.
static void move_frames(Execution *from, Execution *to, size_t count) {
    guard_check_stack();
    const Continuation *top = from->stack;
    if (top && top->depth <= count) {
        to->stack = top;
        from->stack = NULL;
    } else if (top && count > 0) {
        world_spend(world_of(from), 1);
        from->stack = top->next;
        move_frames(from, to, count - 1);
        push(to, *top);
    }
}

void side_fork(Execution *side, Effect event, Execution branches[2]) {
    Execution fork = {.role = side->role, .scope = side->scope};
    move_frames(side, &fork, event.decision->frames + (side->stack ? side->stack->spread : 0));
    branches[0] = branches[1] = fork;
    branches[0].term = event.term->branch.then;
    branches[0].decisions = event.decision->then;
    branches[1].term = event.term->branch.otherwise;
    branches[1].decisions = event.decision->otherwise;
}

ReplayValues side_join_arguments(Execution *side, const JoinPoint *point) {
    ReplayValues arguments = {0};
    for (size_t i = 0; i < point->parameters.count; i++) {
        PUSH(arena_of(side), &arguments,
             scope_look_up_among(side->scope, point->bound, point->parameters.items[i]));
    }
    return arguments;
}

Execution side_generalize(const Execution *side, const JoinPoint *point) {
    Execution general = *side;
    general.scope = scope_with_unknowns(world_of(side), side->scope, point->bound);
    general.is_at_goal = true;
    return general;
}
