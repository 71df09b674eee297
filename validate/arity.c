#include "validate/problem.h"

#include <string.h>

#include "core/scope.h"
#include "semantics/eval.h"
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

// What a program gives if it returns before it has all the arguments. No script can make it.
static const char TOO_EARLY[] = "too_early";

// Its first `sure` arguments are known to meet a function, or a failure.
static const Term *call(Arena *arena, const Term *term, size_t sure, Variables arguments) {
    if (arguments.count == 0) {
        return term;
    }
    const Term *first = term_variable(arena, NO_SPAN, arguments.items[0]);
    Variables rest = {arguments.count - 1, arguments.items + 1};
    if (sure > 0) {
        return call(arena, term_apply(arena, NO_SPAN, term, first), sure - 1, rest);
    }
    const Variable *partial = variable_new(arena, "partial");
    const Term *use = term_variable(arena, NO_SPAN, partial);
    return term_let(arena, NO_SPAN, partial, term,
                    term_if(arena, NO_SPAN,
                            term_is(arena, NO_SPAN, use, (Shape){.kind = SHAPE_FUNCTION}),
                            call(arena, term_apply(arena, NO_SPAN, use, first), 0, rest),
                            term_atom(arena, NO_SPAN, TOO_EARLY)));
}

static const Term *expand(Arena *arena, const Term *term, size_t sure, size_t arity) {
    const Variable **parameters = NEW_ARRAY(arena, const Variable *, arity);
    for (size_t i = 0; i < arity; i++) {
        parameters[i] = variable_new(arena, "argument");
    }
    term = call(arena, term, sure, (Variables){arity, parameters});
    for (size_t i = arity; i-- > 0;) {
        term = term_lambda(arena, NO_SPAN, parameters[i], term);
    }
    return term;
}

void supply_all_arguments(Problem *problem) {
    size_t typed = 0, own[2];
    const Type *type = problem->options.type;
    for (const Type *rest = type; rest && rest->kind == TYPE_FUNCTION;
         rest = rest->function.output) {
        typed++;
    }
    Arena *scratch = arena_new();
    for (size_t side = 0; side < 2; side++) {
        own[side] = type ? typed : arity_of(scratch, problem->programs[side]);
    }
    arena_free(scratch);
    size_t arity = own[0] > own[1] ? own[0] : own[1];
    arity = problem->options.arity.given ? problem->options.arity.value : arity;
    for (size_t side = 0; side < 2; side++) {
        problem->programs[side] = expand(problem->arena, problem->programs[side], own[side], arity);
    }
    problem->result->arity = arity;
}

bool has_too_many_arguments(const Problem *problem) {
    const Comparison *result = problem->result;
    for (size_t side = 0; result->arity > 0 && result->context_term && side < 2; side++) {
        if (result->behaviour[side].returns) {
            const Term *term =
                term_apply(problem->arena, NO_SPAN, result->context_term, problem->programs[side]);
            Evaluation run = evaluate(problem->arena, term, (EvalOptions){0});
            if (run.status == EVAL_VALUE && run.value->kind == ELEMENT_ATOM &&
                strcmp(run.value->atom, TOO_EARLY) == 0) {
                return true;
            }
        }
    }
    return false;
}
