// Versions of a function for calls of one pattern. A known function that it hands on unchanged is
// built in, a tuple that it only takes apart is passed item by item, and arguments for the lambda
// that it returns become parameters. Calls of the same pattern share a version, which is how the
// version comes to call itself, and how `x x` becomes `let rec`.
#include "opt/simplify/simplifier.h"

// A long list of arguments must come apart whole, or each call would still allocate the rest.
enum { MOST_PARTS = 8192 };

typedef struct {
    Simplifier *s;
    KnownCall call;
    VECTOR(Part) parts;
    Operands statics, parameters;
    size_t arity;
} Match;

// A version that made a closure and was then specialized to it would go on without end.
static bool is_made_by_version(const Operand *value, const Operand *callee) {
    for (const InlineContext *context = value->context; context; context = context->parent) {
        if (context->is_version && context->callee->term == callee->term) {
            return true;
        }
    }
    return false;
}

static bool is_worth_building_in(KnownCall call, const Operand *value) {
    if (value->holds_function) {
        return !is_made_by_version(value, call.callee);
    }
    // With one call from outside, the version replaces the function.
    const Usage *usage = call.callee->closure.usage;
    return value->kind == OPERAND_CONSTANT && call_is_recursive(call) &&
           usage->uses == usage->recursive_uses + 1;
}

// If the tuple is also needed whole, the version makes it again. That costs nothing where each call
// would have made one.
static bool should_take_apart(const Match *match, const Operand *value, const Usage *usage) {
    if (!usage || !usage->unpack) {
        return false;
    }
    bool is_always_new = call_is_recursive(match->call) &&
                         usage->new_tuples == match->call.callee->closure.usage->recursive_uses;
    if (usage->inspections != usage->uses && !is_always_new) {
        return false;
    }
    Shape shape = {.kind = SHAPE_TUPLE, .length = usage->unpack->unpack.count};
    return value->kind != OPERAND_UNKNOWN && fact_shape(value, shape) == TRUTH_TRUE &&
           match->parts.count + shape.length < MOST_PARTS;
}

// `usage` is that of the variable which receives the value, if there is just one.
static void match_value(Match *match, Operand *value, const Usage *usage, bool is_invariant) {
    Simplifier *s = match->s;
    if (should_take_apart(match, value, usage)) {
        size_t length = value->known.shape.length;
        PUSH(s->scratch, &match->parts, (Part){PART_TUPLE, length});
        for (size_t i = 0; i < length; i++) {
            const Variable *item = usage->unpack->unpack.variables[i];
            match_value(match, value->known.items[i],
                        usage->unpacks == 1 ? usage_of(&s->usages, item) : NULL,
                        !call_is_recursive(match->call));
        }
        return;
    }
    bool is_static = s->options.specializes &&
                     (value == match->call.callee || (usage && usage->uses > 0 && is_invariant &&
                                                      is_worth_building_in(match->call, value)));
    PUSH(s->scratch, &match->parts, (Part){is_static ? PART_STATIC : PART_PARAMETER, 0});
    PUSH(s->scratch, is_static ? &match->statics : &match->parameters, value);
}

// False if the call has too few arguments to run the callee.
static bool match_call(Match *match) {
    const Term *code = match->call.callee->term;
    const Argument *argument = match->call.arguments;
    for (size_t i = 0; i < match->call.count; i++, argument = argument->next) {
        const Usage *usage = NULL;
        if (code->kind == TERM_LAMBDA) {
            usage = usage_of(&match->s->usages, code->lambda.parameter);
            code = code->lambda.body;
            match->arity++;
        }
        // If the recursive calls would go to the general function, only one iteration would gain.
        bool is_stable = usage && (!usage->varies || usage->new_tuples > 0);
        match_value(match, argument->value,
                    is_stable && match->s->options.specializes ? usage : NULL,
                    is_stable && !usage->varies);
    }
    return code->kind != TERM_LAMBDA;
}

static bool changes_nothing(const Match *match) {
    return match->parameters.count == match->arity && match->parts.count == match->arity;
}

typedef VECTOR(uintptr_t) Key;

static Key key_of(const Match *match) {
    Arena *scratch = match->s->scratch;
    Key key = {0};
    PUSH(scratch, &key, (uintptr_t)match->call.callee);
    for (size_t i = 0, statics = 0; i < match->parts.count; i++) {
        Part part = match->parts.items[i];
        PUSH(scratch, &key, part.kind);
        PUSH(scratch, &key,
             part.kind == PART_STATIC ? (uintptr_t)match->statics.items[statics++] : part.length);
    }
    return key;
}

// A version with nothing built in counts as no growth: a function has few of those, and they
// usually replace it.
static CallOutcome pay_for_version(Simplifier *s, const Match *match) {
    size_t size = match->call.callee->term->size;
    size_t growth = match->statics.count ? size : 0;
    if (match->call.context->depth >= s->options.depth) {
        return OUTCOME_TOO_DEEP;
    }
    if (size > s->effort) {
        return OUTCOME_EFFORT_SPENT;
    }
    if (!call_fits_growth(s, growth)) {
        return OUTCOME_GROWTH_SPENT;
    }
    spend(&s->effort, size);
    s->growth += (ptrdiff_t)growth;
    return match->call.count > match->arity ? OUTCOME_RAISED : OUTCOME_SPECIALIZED;
}

// A fixed point is named after the lambda that hides its self-application.
static const char *name_of_version(KnownCall call) {
    const Operand *around = call.context->callee;
    return call_passes_callee(call) && around && around->name ? around->name : call.callee->name;
}

// The version is defined right after the last of the values that are built into it.
static Operand *new_version(Simplifier *s, const Match *match) {
    Operand *callee = match->call.callee, *version = residual_value(s, OPERAND_VERSION);
    CallPattern pattern = {
        match->call.count, match->parts.count,
        arena_copy(s->arena, match->parts.items, match->parts.count, sizeof(Part))};
    InlineContext context = {.parent = match->call.context,
                             .callee = callee,
                             .is_version = true,
                             .depth = match->call.context->depth + 1,
                             .copy_level = chain_length(callee->closure.scope)};
    version->name = name_of_version(match->call);
    version->term = callee->term;
    version->context = arena_copy(s->scratch, &context, 1, sizeof context);
    version->version.callee = callee;
    version->version.pattern = arena_copy(s->arena, &pattern, 1, sizeof pattern);
    version->version.statics = match->statics.items;
    version->defined_at = callee->defined_at;
    callee->is_shared = true;
    for (size_t i = 0; i < match->statics.count; i++) {
        Operand *value = match->statics.items[i];
        value->is_shared = true;
        if (value->defined_at && value->defined_at->position > version->defined_at->position) {
            version->defined_at = value->defined_at;
        }
    }
    return version;
}

static Operand *version_for(Simplifier *s, const Match *match) {
    Key key = key_of(match);
    Operand *version = map_get_bytes(&s->versions, key.items, key.count * sizeof *key.items);
    if (version) {
        return version;
    }
    CallOutcome outcome = pay_for_version(s, match);
    stats_record(s->stats, outcome, match->call.callee->name);
    if (outcome == OUTCOME_RAISED || outcome == OUTCOME_SPECIALIZED) {
        version = new_version(s, match);
        map_put_bytes(s->scratch, &s->versions, key.items, key.count * sizeof *key.items, version);
    }
    return version;
}

Specialized specialize_call(Simplifier *s, KnownCall call) {
    Match match = {.s = s, .call = call};
    if (call.count > MOST_ARGUMENTS || call.callee->is_loop_breaker || !match_call(&match) ||
        changes_nothing(&match)) {
        return (Specialized){0};
    }
    if (match.parameters.count == 0) {
        PUSH(s->scratch, &match.parameters, residual_tuple(s, NO_SPAN, 0, NULL, NULL));
    }
    return (Specialized){version_for(s, &match), match.parameters};
}

// The inverse of a match: the callee's arguments, made from the version's parameters.
typedef struct {
    const Operand *version;
    const Part *part;
    Operand **next_static;
    Operands *parameters;
} Unfolding;

static Operand *unfold_part(Simplifier *s, Unfolding *unfolding) {
    Part part = *unfolding->part++;
    if (part.kind == PART_STATIC) {
        return *unfolding->next_static++;
    }
    if (part.kind == PART_PARAMETER) {
        PUSH(s->scratch, unfolding->parameters, residual_value(s, OPERAND_UNKNOWN));
        return LAST(unfolding->parameters);
    }
    Operand **items = NEW_ARRAY(s->scratch, Operand *, part.length);
    for (size_t i = 0; i < part.length; i++) {
        items[i] = unfold_part(s, unfolding);
    }
    const Operand *version = unfolding->version;
    return residual_tuple(s, version->term->span, part.length, items, version->context);
}

static const Argument *unfold_arguments(Simplifier *s, Unfolding *unfolding, size_t count) {
    if (count == 0) {
        return NULL;
    }
    Operand *value = unfold_part(s, unfolding);
    return simplify_argument(s, value, unfolding->version->term->span,
                             unfold_arguments(s, unfolding, count - 1));
}

KnownCall specialize_unfold(Simplifier *s, const Operand *version, Operands *parameters) {
    const CallPattern *pattern = version->version.pattern;
    Unfolding unfolding = {version, pattern->parts, version->version.statics, parameters};
    const Argument *arguments = unfold_arguments(s, &unfolding, pattern->arguments);
    if (parameters->count == 0) {
        PUSH(s->scratch, parameters, residual_value(s, OPERAND_UNKNOWN));
    }
    return (KnownCall){version->version.callee, arguments, pattern->arguments, version->context};
}
