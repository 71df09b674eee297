#include "validate/replay/replay.h"

#include <string.h>

#include "support/guard.h"
#include "validate/replay/side.h"

enum { BASE_FUEL = 1000000, FUEL_PER_NODE = 200 };

// A coinduction hypothesis: two functions or thunks agree. It is assumed at once, and proved when
// the trail is unwound to the point where the right one was made.
//
// With a pattern, the claim is that the right function is the left one specialized to it. With a
// join point, it is that the right function does all that is left of the run `stopped`.
typedef struct Goal {
    ReplayValue *left, *right;
    const CallPattern *pattern;
    ReplayValues statics;
    const JoinPoint *join_point;
    ReplaySide stopped;
    struct Goal *next;
} Goal;

typedef struct {
    ReplayState state;
    SideSettings left, right;
    Map assumed;
} Replay;

static bool runs_agree(Replay *replay, ReplaySide left, ReplaySide right);

static ReplayValue *fresh(Replay *replay) {
    return state_value(&replay->state, VALUE_UNKNOWN);
}

typedef VECTOR(const void *) Key;

// All that a goal's proof depends on.
static Key key_of(Replay *replay, const Goal *goal) {
    Arena *arena = replay->state.arena;
    const void *fixed[] = {goal->left, goal->right, goal->pattern, goal->stopped.term,
                           goal->stopped.stack};
    Key key = {arena_copy(arena, fixed, LENGTH(fixed), sizeof *fixed), LENGTH(fixed),
               LENGTH(fixed)};
    for (size_t i = 0; i < goal->statics.count; i++) {
        PUSH(arena, &key, goal->statics.items[i]);
    }
    const Chain *scope = goal->stopped.scope;
    for (size_t i = 0; scope && i < goal->join_point->bound; i++, scope = scope->previous) {
        PUSH(arena, &key, scope->key);
    }
    PUSH(arena, &key, scope);
    state_spend(&replay->state, key.count);
    return key;
}

static bool assume(Replay *replay, Goal goal) {
    Arena *arena = replay->state.arena;
    Key key = key_of(replay, &goal);
    if (map_get_bytes(&replay->assumed, key.items, key.count * sizeof *key.items)) {
        return true;
    }
    map_put_bytes(arena, &replay->assumed, key.items, key.count * sizeof *key.items, replay);
    CreationPoint *creation = goal.right->closure.creation;
    goal.next = creation->goals;
    creation->goals = arena_copy(arena, &goal, 1, sizeof goal);
    return !creation->is_unwound;
}

static bool is_code(const ReplayValue *value) {
    return value->kind == VALUE_CLOSURE || value->kind == VALUE_PARTIAL;
}

static bool values_agree(Replay *replay, ReplayValue *left, ReplayValue *right);

static bool tuples_agree(Replay *replay, ReplayValue *left, ReplayValue *right) {
    if (right->tuple.matched_with == left) {
        return true;
    }
    right->tuple.matched_with = left;
    for (size_t i = 0; i < left->known.shape.length; i++) {
        if (!values_agree(replay, left->tuple.items[i], right->tuple.items[i])) {
            return false;
        }
    }
    return true;
}

static bool values_agree(Replay *replay, ReplayValue *left, ReplayValue *right) {
    guard_check_stack();
    if (!left || !right || !state_spend(&replay->state, 1)) {
        return false;
    }
    if (right->kind == VALUE_CONSTANT || right->kind == VALUE_UNKNOWN) {
        return left == right;
    }
    if (state_has_shape(left, right->known.shape) != TRUTH_TRUE) {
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
    ReplayValues parameters, statics;
} PatternWalk;

static bool take_apart(PatternWalk *walk, ReplayValue *value) {
    guard_check_stack();
    ReplayState *state = &walk->replay->state;
    if (!value || walk->next_part == walk->pattern->count || !state_spend(state, 1)) {
        return false;
    }
    Part part = walk->pattern->parts[walk->next_part++];
    if (part.kind != PART_TUPLE) {
        ReplayValues *values = part.kind == PART_STATIC ? &walk->statics : &walk->parameters;
        PUSH(state->arena, values, value);
        return true;
    }
    bool fits = state_has_shape(value, (Shape){SHAPE_TUPLE, .length = part.length}) == TRUTH_TRUE;
    for (size_t i = 0; fits && i < part.length; i++) {
        fits = take_apart(walk, state_field(state, value, i));
    }
    return fits;
}

// Only for a pattern that take_apart has accepted. Parameters become new unknowns.
static ReplayValue *put_together(PatternWalk *walk) {
    guard_check_stack();
    ReplayState *state = &walk->replay->state;
    Part part = walk->pattern->parts[walk->next_part++];
    if (part.kind == PART_STATIC) {
        return walk->statics.items[walk->next_static++];
    }
    if (part.kind != PART_TUPLE) {
        PUSH(state->arena, &walk->parameters, fresh(walk->replay));
        return LAST(&walk->parameters);
    }
    ReplayValue **items = NEW_ARRAY(state->arena, ReplayValue *, part.length);
    for (size_t i = 0; i < part.length; i++) {
        items[i] = put_together(walk);
    }
    return state_tuple(state, part.length, items);
}

// A function without parameters takes ().
static ReplayValues or_unit(Replay *replay, ReplayValues values) {
    if (values.count == 0) {
        PUSH(replay->state.arena, &values, state_tuple(&replay->state, 0, NULL));
    }
    return values;
}

// The right side must be calling a function that it defined, on just these values.
static bool assume_call(Replay *replay, Goal goal, ReplayValues values, ReplaySide *right) {
    bool agree = goal.right->kind == VALUE_CLOSURE && goal.right->closure.code->kind == TERM_LAMBDA;
    values = or_unit(replay, values);
    for (size_t i = 0; agree && i < values.count; i++) {
        agree = values_agree(replay, values.items[i], side_pop_argument(right));
    }
    return agree && assume(replay, goal);
}

static bool specialized_calls_agree(Replay *replay, ReplaySide *left, ReplaySide *right,
                                    Goal goal) {
    PatternWalk walk = {.replay = replay, .pattern = goal.pattern};
    bool fits = goal.pattern && goal.pattern->arguments > 0;
    for (size_t i = 0; fits && i < goal.pattern->arguments; i++) {
        fits = take_apart(&walk, side_pop_argument(left));
    }
    goal.statics = walk.statics;
    return fits && assume_call(replay, goal, walk.parameters, right);
}

static bool jumps_agree(Replay *replay, ReplaySide *left, ReplaySide *right, Goal goal) {
    goal.stopped = *left;
    left->stack = NULL;
    return assume_call(replay, goal, side_join_arguments(left, goal.join_point), right);
}

static void call_with(ReplaySide *side, const ReplayValue *closure, ReplayValues arguments) {
    for (size_t i = arguments.count; i-- > 0;) {
        side_push_argument(side, arguments.items[i]);
    }
    side_enter(side, closure, arguments.count);
}

// Starts the left side of a goal on new unknowns, and gives the right side's arguments.
static ReplayValues start_left(Replay *replay, const Goal *goal, ReplaySide *left) {
    Arena *arena = replay->state.arena;
    ReplayValues arguments = {0};
    if (goal->join_point) {
        *left = side_generalize(&goal->stopped, goal->join_point);
        return or_unit(replay, side_join_arguments(left, goal->join_point));
    }
    if (goal->pattern) {
        PatternWalk walk = {.replay = replay, .pattern = goal->pattern, .statics = goal->statics};
        for (size_t i = 0; i < goal->pattern->arguments; i++) {
            PUSH(arena, &arguments, put_together(&walk));
        }
        call_with(left, goal->left, arguments);
        return or_unit(replay, walk.parameters);
    }
    ReplayValue *argument = fresh(replay);
    if (goal->right->closure.code->kind == TERM_LAMBDA) {
        PUSH(arena, &arguments, argument);
    }
    if (goal->left->kind == VALUE_CLOSURE) {
        call_with(left, goal->left, arguments);
    } else {
        side_push_argument(left, argument);
        side_resume(left, goal->left);
    }
    return arguments;
}

// Both sides first enter their function. That step makes the coinduction guarded, so the goal may
// be assumed in its own proof. A partial application takes no step, but depends only on its parts,
// which are smaller.
static bool prove(Replay *replay, const Goal *goal) {
    ReplaySide left = {.settings = &replay->left}, right = {.settings = &replay->right};
    call_with(&right, goal->right, start_left(replay, goal, &left));
    left.decisions = map_get(&replay->left.hints->functions, goal->right->closure.code);
    return runs_agree(replay, left, right);
}

// Undoes facts, newest first. At each point where closures were made, it proves the goals about
// them, which may then use only the facts that are older.
static bool unwind(Replay *replay, size_t trail_mark) {
    ReplayState *state = &replay->state;
    while (state->trail.count > trail_mark) {
        ReplayTrailEntry entry = LAST(&state->trail);
        while (entry.creation && entry.creation->goals) {
            const Goal *goal = entry.creation->goals;
            entry.creation->goals = goal->next;
            if (!prove(replay, goal)) {
                return false;
            }
        }
        if (entry.creation) {
            entry.creation->is_unwound = true;
        } else {
            entry.value->known = entry.before;
        }
        state->trail.count--;
    }
    return true;
}

// Whether the branch can be taken. If so, its condition is assumed.
static bool enter_branch(Replay *replay, ReplayValue *condition, bool then) {
    if (state_truth(condition) == (then ? TRUTH_FALSE : TRUTH_TRUE)) {
        return false;
    }
    state_assume_truth(&replay->state, condition, then ? TRUTH_TRUE : TRUTH_FALSE);
    return true;
}

static bool branches_agree(Replay *replay, ReplaySide *left, ReplayEvent a, ReplaySide *right,
                           ReplayEvent b) {
    ReplaySide lefts[2], rights[2];
    side_fork(left, a, lefts);
    side_fork(right, b, rights);
    state_assume_shape(&replay->state, a.subject, INTEGER_SHAPE);
    size_t trail_mark = replay->state.trail.count;
    bool agree = a.subject == b.subject;
    for (size_t i = 0; agree && i < 2; i++) {
        agree = !enter_branch(replay, a.subject, i == 0) ||
                (runs_agree(replay, lefts[i], rights[i]) && unwind(replay, trail_mark));
    }
    return agree;
}

static ReplayEvent next_event(Replay *replay, ReplaySide *side, bool drops_all);

// An `if` whose branches both return at once is no event. Its value becomes an unknown that the
// other side does not have.
static bool skip_branches(Replay *replay, ReplaySide *side, ReplayEvent event) {
    ReplaySide branches[2];
    side_fork(side, event, branches);
    side_resume(side, fresh(replay));
    size_t trail_mark = replay->state.trail.count;
    bool harmless = state_has_shape(event.subject, INTEGER_SHAPE) == TRUTH_TRUE;
    for (size_t i = 0; harmless && i < 2; i++) {
        harmless = !enter_branch(replay, event.subject, i == 0) ||
                   (next_event(replay, &branches[i], true).kind == EVENT_RETURN &&
                    unwind(replay, trail_mark));
    }
    return harmless;
}

static ReplayEvent next_event(Replay *replay, ReplaySide *side, bool drops_all) {
    guard_check_stack();
    ReplayEvent event = side_run(side);
    while (event.kind == EVENT_BRANCH && (drops_all || event.decision->kind == DECISION_DROP)) {
        event = skip_branches(replay, side, event) ? side_run(side)
                                                   : (ReplayEvent){.kind = EVENT_STUCK};
    }
    return event;
}

static bool calls_agree(Replay *replay, ReplaySide *left, ReplayEvent a, ReplaySide *right,
                        ReplayEvent b) {
    if (a.join_point) {
        return jumps_agree(replay, left, right,
                           (Goal){.right = b.subject, .join_point = a.join_point});
    }
    if (a.decision && a.decision->kind == DECISION_SPECIALIZE) {
        Goal goal = {.left = a.subject, .right = b.subject, .pattern = a.decision->pattern};
        return specialized_calls_agree(replay, left, right, goal);
    }
    return values_agree(replay, a.subject, b.subject) &&
           values_agree(replay, side_pop_argument(left), side_pop_argument(right));
}

static bool operations_agree(Replay *replay, ReplaySide *left, ReplayEvent a, ReplaySide *right,
                             ReplayEvent b) {
    const Primitive *row = a.term->primitive.row;
    if (row != b.term->primitive.row ||
        memcmp(a.operands, b.operands, row->arity * sizeof *a.operands) != 0) {
        return false;
    }
    state_assume_success(&replay->state, row, a.operands);
    ReplayValue *result = state_operate(&replay->state, row, a.operands);
    side_resume(left, result);
    side_resume(right, result);
    return true;
}

static bool unpacks_agree(Replay *replay, ReplaySide *left, ReplayEvent a, ReplaySide *right,
                          ReplayEvent b) {
    size_t length = a.term->unpack.count;
    if (length != b.term->unpack.count || a.subject != b.subject) {
        return false;
    }
    state_assume_shape(&replay->state, a.subject, (Shape){SHAPE_TUPLE, .length = length});
    side_unpack(left, a.term, a.subject);
    side_unpack(right, b.term, b.subject);
    return true;
}

// Both sides did the same thing, so they go on with the same value, whatever it is.
static bool share_result(Replay *replay, ReplaySide *left, ReplaySide *right) {
    ReplayValue *result = fresh(replay);
    side_resume(left, result);
    side_resume(right, result);
    return true;
}

static bool steps_agree(Replay *replay, ReplaySide *left, ReplayEvent a, ReplaySide *right,
                        ReplayEvent b) {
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
    case EVENT_NONE:
    case EVENT_STUCK:
    case EVENT_RETURN:
    case EVENT_WRONG:
    case EVENT_UNDEFINED:
        return false;
    }
    UNREACHABLE();
}

static bool runs_agree(Replay *replay, ReplaySide left, ReplaySide right) {
    size_t trail_mark = replay->state.trail.count;
    for (;;) {
        ReplayEvent a = next_event(replay, &left, false), b = next_event(replay, &right, false);
        if (a.kind != b.kind) {
            return false;
        }
        if (a.kind == EVENT_WRONG || a.kind == EVENT_UNDEFINED) {
            return unwind(replay, trail_mark);
        }
        if (a.kind == EVENT_RETURN) {
            return values_agree(replay, a.subject, b.subject) && unwind(replay, trail_mark);
        }
        if (!steps_agree(replay, &left, a, &right, b)) {
            return false;
        }
    }
}

// Definitions that both programs start with, as the very same term, need not be looked into.
static void skip_common_definitions(Replay *replay, ReplaySide *left, ReplaySide *right) {
    while (left->term->kind == TERM_LET && right->term->kind == TERM_LET &&
           left->term->let.variable == right->term->let.variable &&
           left->term->let.value == right->term->let.value &&
           term_is_memoized(left->term->let.value)) {
        ReplayValue *value = fresh(replay);
        ReplaySide *sides[] = {left, right};
        for (size_t i = 0; i < LENGTH(sides); i++) {
            ReplaySide *side = sides[i];
            side->scope =
                scope_bind(&side->settings->levels, side->scope, side->term->let.variable, value);
            side->term = side->term->let.body;
        }
    }
}

bool replay_proves(const Term *before, const Term *after, const Hints *hints, bool all_tables) {
    hints = hints ? hints : &(const Hints){0};
    Replay replay = {.state.arena = arena_new()};
    ReplayState *state = &replay.state;
    state->fuel = BASE_FUEL + FUEL_PER_NODE * ((size_t)before->size + after->size);
    replay.left = (SideSettings){{.state = state},
                                 hints->has_decisions ? POLICY_FOLLOW : POLICY_PARTIAL,
                                 .is_deterministic = !all_tables,
                                 .hints = hints};
    replay.right = (SideSettings){
        {.state = state}, hints->has_decisions ? POLICY_KEEP : POLICY_PARTIAL, .is_right = true};
    ReplaySide left = {.settings = &replay.left, .term = before, .decisions = hints->program};
    ReplaySide right = {.settings = &replay.right, .term = after};
    skip_common_definitions(&replay, &left, &right);
    bool proved = runs_agree(&replay, left, right);
    arena_free(state->arena);
    return proved;
}
