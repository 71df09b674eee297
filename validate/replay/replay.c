#include "validate/replay/replay.h"

#include "core/guard.h"
#include "validate/replay/side.h"

enum { BASE_FUEL = 1000000, FUEL_PER_NODE = 200 };

typedef VECTOR(Value *) Values;

// Two functions or thunks that are assumed to agree, until the right one's birth is reached. With a
// pattern, the right function is the left one specialized to it.
typedef struct Goal {
    Value *left, *right;
    const CallPattern *pattern;
    Values statics;
    struct Goal *next;
} Goal;

typedef struct {
    World world;
    Role left, right;
    const Hints *hints;
    Map assumed;
} Replay;

static bool runs_agree(Replay *replay, Side left, Side right);

static Value *fresh(Replay *replay) {
    return world_value(&replay->world, VALUE_UNKNOWN);
}

static bool assume(Replay *replay, Goal goal) {
    Arena *arena = replay->world.arena;
    size_t count = 3 + goal.statics.count;
    const void **key = NEW_ARRAY(arena, const void *, count);
    key[0] = goal.left, key[1] = goal.right, key[2] = goal.pattern;
    for (size_t i = 0; i < goal.statics.count; i++) {
        key[3 + i] = goal.statics.items[i];
    }
    if (map_get_bytes(&replay->assumed, key, count * sizeof *key)) {
        return true;
    }
    map_put_bytes(arena, &replay->assumed, key, count * sizeof *key, replay);
    Birth *birth = goal.right->closure.birth;
    goal.next = birth->goals;
    birth->goals = arena_copy(arena, &goal, 1, sizeof goal);
    return !birth->passed;
}

static bool is_code(const Value *value) {
    return value->kind == VALUE_CLOSURE || value->kind == VALUE_PARTIAL;
}

static bool values_agree(Replay *replay, Value *left, Value *right);

static bool tuples_agree(Replay *replay, Value *left, Value *right) {
    if (right->tuple.twin == left) {
        return true;
    }
    right->tuple.twin = left;
    for (size_t i = 0; i < left->known.shape.length; i++) {
        if (!values_agree(replay, left->tuple.items[i], right->tuple.items[i])) {
            return false;
        }
    }
    return true;
}

static bool values_agree(Replay *replay, Value *left, Value *right) {
    guard_check_stack();
    if (!left || !right || !world_spend(&replay->world, 1)) {
        return false;
    }
    if (right->kind == VALUE_CONSTANT || right->kind == VALUE_UNKNOWN) {
        return left == right;
    }
    if (world_has_shape(left, right->known.shape) != TRUTH_TRUE) {
        return false;
    }
    if (right->kind == VALUE_CLOSURE) {
        return is_code(left) && assume(replay, (Goal){.left = left, .right = right});
    }
    if (left->kind != right->kind) {
        return false;
    }
    if (right->kind == VALUE_TUPLE) {
        return tuples_agree(replay, left, right);
    }
    return values_agree(replay, left->partial.function, right->partial.function) &&
           values_agree(replay, left->partial.argument, right->partial.argument);
}

// A walk along a pattern, which takes arguments apart or puts them together.
typedef struct {
    Replay *replay;
    const CallPattern *pattern;
    size_t next_part, next_static;
    Values parameters, statics;
} Walk;

static bool take_apart(Walk *walk, Value *value) {
    guard_check_stack();
    World *world = &walk->replay->world;
    if (!value || walk->next_part == walk->pattern->count || !world_spend(world, 1)) {
        return false;
    }
    Part part = walk->pattern->parts[walk->next_part++];
    if (part.kind != PART_TUPLE) {
        Values *values = part.kind == PART_STATIC ? &walk->statics : &walk->parameters;
        PUSH(world->arena, values, value);
        return true;
    }
    bool fits = world_has_shape(value, (Shape){SHAPE_TUPLE, .length = part.length}) == TRUTH_TRUE;
    for (size_t i = 0; fits && i < part.length; i++) {
        fits = take_apart(walk, world_field(world, value, i));
    }
    return fits;
}

// Only for a pattern that take_apart has accepted. Parameters become new unknowns.
static Value *put_together(Walk *walk) {
    guard_check_stack();
    World *world = &walk->replay->world;
    Part part = walk->pattern->parts[walk->next_part++];
    if (part.kind == PART_STATIC) {
        return walk->statics.items[walk->next_static++];
    }
    if (part.kind != PART_TUPLE) {
        PUSH(world->arena, &walk->parameters, fresh(walk->replay));
        return LAST(&walk->parameters);
    }
    Value **items = NEW_ARRAY(world->arena, Value *, part.length);
    for (size_t i = 0; i < part.length; i++) {
        items[i] = put_together(walk);
    }
    return world_tuple(world, part.length, items);
}

static Values passed_parameters(Walk *walk) {
    World *world = &walk->replay->world;
    if (walk->parameters.count == 0) {
        PUSH(world->arena, &walk->parameters, world_tuple(world, 0, NULL));
    }
    return walk->parameters;
}

static bool specialized_calls_agree(Replay *replay, Side *left, Side *right, Goal goal) {
    Walk walk = {.replay = replay, .pattern = goal.pattern};
    bool agree = goal.pattern && goal.pattern->arguments > 0 && goal.right->kind == VALUE_CLOSURE &&
                 goal.right->closure.code->kind == TERM_LAMBDA;
    for (size_t i = 0; agree && i < goal.pattern->arguments; i++) {
        agree = take_apart(&walk, side_pop_argument(left));
    }
    Values parameters = passed_parameters(&walk);
    for (size_t i = 0; agree && i < parameters.count; i++) {
        agree = values_agree(replay, parameters.items[i], side_pop_argument(right));
    }
    goal.statics = walk.statics;
    return agree && assume(replay, goal);
}

static void call_with(Side *side, const Value *closure, Values arguments) {
    for (size_t i = arguments.count; i-- > 0;) {
        side_push_argument(side, arguments.items[i]);
    }
    side_enter(side, closure, arguments.count);
}

// Both closures are entered before anything else: that progress is what allows a goal to be
// assumed in its own proof. A partial application leans only on its parts, which are smaller.
static bool prove(Replay *replay, const Goal *goal) {
    Arena *arena = replay->world.arena;
    const Term *code = goal->right->closure.code;
    Side left = {.role = &replay->left}, right = {.role = &replay->right};
    left.decisions = replay->hints ? map_get(&replay->hints->functions, code) : NULL;
    Values arguments = {0}, parameters = {0};
    if (goal->pattern) {
        Walk walk = {.replay = replay, .pattern = goal->pattern, .statics = goal->statics};
        for (size_t i = 0; i < goal->pattern->arguments; i++) {
            PUSH(arena, &arguments, put_together(&walk));
        }
        parameters = passed_parameters(&walk);
    } else if (code->kind == TERM_LAMBDA) {
        PUSH(arena, &arguments, fresh(replay));
        parameters = arguments;
    }
    if (goal->left->kind == VALUE_CLOSURE) {
        call_with(&left, goal->left, arguments);
    } else {
        side_push_argument(&left, parameters.items[0]);
        side_resume(&left, goal->left);
    }
    call_with(&right, goal->right, parameters);
    return runs_agree(replay, left, right);
}

// Takes back facts, newest first, and proves each birth's goals on the way.
static bool unwind(Replay *replay, size_t height) {
    World *world = &replay->world;
    while (world->trail.count > height) {
        TrailEntry entry = LAST(&world->trail);
        while (entry.birth && entry.birth->goals) {
            const Goal *goal = entry.birth->goals;
            entry.birth->goals = goal->next;
            if (!prove(replay, goal)) {
                return false;
            }
        }
        if (entry.birth) {
            entry.birth->passed = true;
        } else {
            entry.value->known = entry.before;
        }
        world->trail.count--;
    }
    return true;
}

// Whether the branch can be taken. If so, its condition is assumed.
static bool enter_branch(Replay *replay, Value *condition, bool then) {
    if (world_truth(condition) == (then ? TRUTH_FALSE : TRUTH_TRUE)) {
        return false;
    }
    world_assume_truth(&replay->world, condition, then ? TRUTH_TRUE : TRUTH_FALSE);
    return true;
}

static bool branches_agree(Replay *replay, Side *left, Event a, Side *right, Event b) {
    if (a.subject != b.subject) {
        return false;
    }
    world_assume_shape(&replay->world, a.subject, INTEGER_SHAPE);
    size_t height = replay->world.trail.count;
    for (int then = 1; then >= 0; then--) {
        if (enter_branch(replay, a.subject, then) &&
            !(runs_agree(replay, side_branch(left, a, then), side_branch(right, b, then)) &&
              unwind(replay, height))) {
            return false;
        }
    }
    side_join(left, a);
    side_join(right, b);
    return true;
}

static Event next_event(Replay *replay, Side *side, bool drops_all);

// An `if` whose branches both return at once is no event. Its value becomes an unknown that the
// other side does not have.
static bool skip_branches(Replay *replay, Side *side, Event event) {
    bool harmless = world_has_shape(event.subject, INTEGER_SHAPE) == TRUTH_TRUE;
    size_t height = replay->world.trail.count;
    for (int then = 1; harmless && then >= 0; then--) {
        if (enter_branch(replay, event.subject, then)) {
            Side branch = side_branch(side, event, then);
            harmless =
                next_event(replay, &branch, true).kind == EVENT_RETURN && unwind(replay, height);
        }
    }
    side_join(side, event);
    side_resume(side, fresh(replay));
    return harmless;
}

static Event next_event(Replay *replay, Side *side, bool drops_all) {
    guard_check_stack();
    Event event = side_run(side);
    while (event.kind == EVENT_BRANCH && (drops_all || event.decision->kind == DECISION_DROP)) {
        event = skip_branches(replay, side, event) ? side_run(side) : (Event){.kind = EVENT_STUCK};
    }
    return event;
}

static bool calls_agree(Replay *replay, Side *left, Event a, Side *right, Event b) {
    if (a.decision && a.decision->kind == DECISION_SPECIALIZE) {
        Goal goal = {.left = a.subject, .right = b.subject, .pattern = a.decision->pattern};
        return specialized_calls_agree(replay, left, right, goal);
    }
    return values_agree(replay, a.subject, b.subject) &&
           values_agree(replay, side_pop_argument(left), side_pop_argument(right));
}

static bool operations_agree(Replay *replay, Side *left, Event a, Side *right, Event b) {
    Operator op = a.term->binary.op;
    if (op != b.term->binary.op || a.subject != b.subject || a.operand != b.operand) {
        return false;
    }
    world_assume_success(&replay->world, op, a.subject, a.operand);
    Value *result = world_operate(&replay->world, op, a.subject, a.operand);
    side_resume(left, result);
    side_resume(right, result);
    return true;
}

static bool unpacks_agree(Replay *replay, Side *left, Event a, Side *right, Event b) {
    size_t length = a.term->unpack.count;
    if (length != b.term->unpack.count || a.subject != b.subject) {
        return false;
    }
    world_assume_shape(&replay->world, a.subject, (Shape){SHAPE_TUPLE, .length = length});
    side_unpack(left, a.term, a.subject);
    side_unpack(right, b.term, b.subject);
    return true;
}

// Both sides did the same thing, so they go on with the same value, whatever it is.
static bool share_result(Replay *replay, Side *left, Side *right) {
    Value *result = fresh(replay);
    side_resume(left, result);
    side_resume(right, result);
    return true;
}

static bool steps_agree(Replay *replay, Side *left, Event a, Side *right, Event b) {
    switch (a.kind) {
    case EVENT_OPERATE:
        return operations_agree(replay, left, a, right, b);
    case EVENT_UNPACK:
        return unpacks_agree(replay, left, a, right, b);
    case EVENT_CALL:
        return calls_agree(replay, left, a, right, b) && share_result(replay, left, right);
    case EVENT_FORCE:
        return values_agree(replay, a.subject, b.subject) && share_result(replay, left, right);
    case EVENT_BRANCH:
        return branches_agree(replay, left, a, right, b) && share_result(replay, left, right);
    default:
        return false;
    }
}

static bool runs_agree(Replay *replay, Side left, Side right) {
    size_t height = replay->world.trail.count;
    for (;;) {
        Event a = next_event(replay, &left, false), b = next_event(replay, &right, false);
        if (a.kind != b.kind) {
            return false;
        }
        if (a.kind == EVENT_WRONG || a.kind == EVENT_UNDEFINED) {
            return unwind(replay, height);
        }
        if (a.kind == EVENT_RETURN) {
            return values_agree(replay, a.subject, b.subject) && unwind(replay, height);
        }
        if (!steps_agree(replay, &left, a, &right, b)) {
            return false;
        }
    }
}

bool replay_proves(const Term *before, const Term *after, const Hints *hints) {
    Replay replay = {.hints = hints};
    replay.world.arena = arena_new();
    replay.world.fuel = BASE_FUEL + FUEL_PER_NODE * ((size_t)before->size + after->size);
    replay.left = (Role){.world = &replay.world, .policy = hints ? POLICY_FOLLOW : POLICY_HOLD};
    replay.right = (Role){
        .world = &replay.world, .policy = hints ? POLICY_KEEP : POLICY_HOLD, .is_right = true};
    Side left = {.role = &replay.left, .term = before, .decisions = hints ? hints->program : NULL};
    bool proved = runs_agree(&replay, left, (Side){.role = &replay.right, .term = after});
    arena_free(replay.world.arena);
    return proved;
}
