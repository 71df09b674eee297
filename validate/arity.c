#include "validate/arity.h"

#include "core/scope.h"
#include "support/guard.h"
#include "support/map.h"

enum { MOST_LAYERS = 16 };

// The lambdas and delays that surely wrap a term's result, the outermost first.
typedef struct {
    unsigned count;
    unsigned delays; // a bit for each layer that is one
    bool is_stuck;   // what is under them never returns, so it fits any further layers
} Layers;

static Layers wrap(Layers inner, bool is_delay) {
    bool is_full = inner.count == MOST_LAYERS;
    return (Layers){inner.count + !is_full, inner.delays << 1 | is_delay,
                    inner.is_stuck && !is_full};
}

static Layers unwrap(Layers outer, bool is_delay) {
    if (outer.count == 0) {
        return outer;
    }
    return (outer.delays & 1) == is_delay
               ? (Layers){outer.count - 1, outer.delays >> 1, outer.is_stuck}
               : (Layers){.is_stuck = true};
}

static Layers either(Layers a, Layers b) {
    unsigned shared = 0;
    while (shared < a.count && shared < b.count && ((a.delays ^ b.delays) >> shared & 1) == 0) {
        shared++;
    }
    return a.is_stuck && shared == a.count   ? b
           : b.is_stuck && shared == b.count ? a
                                             : (Layers){shared, a.delays, false};
}

// `known` has the layers of the variables that a `let` binds.
static Layers layers_of(Arena *arena, Map *known, const Term *term) {
    guard_check_stack();
    switch (term->kind) {
    case TERM_VARIABLE: {
        const Layers *layers = map_get(known, term->variable);
        return layers ? *layers : (Layers){0};
    }
    case TERM_LAMBDA:
        return wrap(layers_of(arena, known, term->lambda.body), false);
    case TERM_DELAY:
        return wrap(layers_of(arena, known, term->operand), true);
    case TERM_APPLY:
        return unwrap(layers_of(arena, known, term->apply.function), false);
    case TERM_FORCE:
        return unwrap(layers_of(arena, known, term->operand), true);
    case TERM_LET: {
        Layers value = layers_of(arena, known, term->let.value);
        map_put(arena, known, term->let.variable, arena_copy(arena, &value, 1, sizeof value));
        return layers_of(arena, known, term->let.body);
    }
    case TERM_UNPACK:
        return layers_of(arena, known, term->unpack.body);
    case TERM_LETREC:
        return layers_of(arena, known, term->letrec.body);
    case TERM_IF:
        return either(layers_of(arena, known, term->branch.then),
                      layers_of(arena, known, term->branch.otherwise));
    case TERM_WRONG:
        return (Layers){.is_stuck = true};
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_PRIMITIVE:
    case TERM_IS:
    case TERM_TUPLE:
    case TERM_UNDEFINED:
        return (Layers){0};
    }
    UNREACHABLE();
}

// Given fewer arguments than this, the term returns a function or nothing.
static size_t arity_of(Arena *arena, const Term *term) {
    Layers layers = layers_of(arena, &(Map){0}, term_rename(arena, term));
    size_t arity = 0;
    while (arity < layers.count && (layers.delays >> arity & 1) == 0) {
        arity++;
    }
    return arity;
}

static const Term *expand(Arena *arena, const Term *term, size_t arity) {
    if (arity == 0) {
        return term;
    }
    const Variable *parameter = variable_new(arena, "argument");
    const Term *call = term_apply(arena, NO_SPAN, term, term_variable(arena, NO_SPAN, parameter));
    return term_lambda(arena, NO_SPAN, parameter, expand(arena, call, arity - 1));
}

void supply_all_arguments(Problem *problem) {
    size_t arity = 0;
    const Type *type = problem->options.type;
    for (const Type *rest = type; rest && rest->kind == TYPE_FUNCTION;
         rest = rest->function.output) {
        arity++;
    }
    Arena *scratch = arena_new();
    for (size_t side = 0; !type && side < 2; side++) {
        size_t own = arity_of(scratch, problem->programs[side]);
        arity = own > arity ? own : arity;
    }
    arena_free(scratch);
    for (size_t side = 0; side < 2; side++) {
        problem->programs[side] = expand(problem->arena, problem->programs[side], arity);
    }
    problem->result->arity = arity;
}
