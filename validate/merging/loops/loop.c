#include "validate/merging/loops/loop.h"

#include "validate/merging/evaluate.h"
#include "validate/merging/path.h"

enum {
    MOST_ROUNDS = 12,     // of guessing a loop's schemas
    MOST_UNROLLED = 5000, // nested calls of a recursion whose branches are all decided
};

// The first call on the stack that has some skeleton.
struct Activation {
    size_t depth, forks;
    size_t repeats; // how many later calls on the stack have the skeleton too

    // While the body of its loop is evaluated.
    const Loop *loop;
    Formals *formals;
    HoleOrder order;
    GuardedCases misfits; // recursive calls that are no instances of the schema
};

static Activation *activation_of(const Merger *merger, uint64_t skeleton) {
    return map_get_bytes(&merger->stack.outermost, &skeleton, sizeof skeleton);
}

static void set_activation(Merger *merger, uint64_t skeleton, const Activation *activation) {
    map_put_bytes(merger->arena, &merger->stack.outermost, &skeleton, sizeof skeleton, activation);
}

static const Expression *permute(Merger *merger, const Expression *holes, const size_t *order,
                                 bool scatters) {
    if (!order || !holes) {
        return holes;
    }
    const Expression **items = NEW_ARRAY(merger->arena, const Expression *, holes->count);
    for (size_t i = 0; i < holes->count; i++) {
        items[scatters ? order[i] : i] = holes->parts[scatters ? i : order[i]];
    }
    return expression_tuple(merger, holes->count, items);
}

// The inverse of holes_gather.
static const Expression *holes_scatter(Merger *merger, const Expression *holes,
                                       const size_t *order) {
    return permute(merger, holes, order, true);
}

const Expression *holes_gather(Merger *merger, const Expression *holes, const size_t *order) {
    return permute(merger, holes, order, false);
}

static const Expression *resume_with_result(Merger *merger, const Loop *loop, Guarded outcome) {
    const Expression *holes = path_resume(merger, outcome);
    return holes ? schema_fill(merger, &loop->results, holes) : NULL;
}

static const Expression *call_recursively(Merger *merger, Activation *activation,
                                          const Expression *call) {
    const Loop *loop = activation->loop;
    CallStack *stack = &merger->stack;
    stack->lowest_called =
        activation->depth < stack->lowest_called ? activation->depth : stack->lowest_called;
    Guarded instance = schema_match(merger, &loop->calls, call);
    Bdd here = instance.guard == merger->yes ? merger->no : path_condition(merger);
    if (condition_implies(merger, here, instance.guard) != merger->yes) {
        PUSH(merger->arena, &activation->misfits, (Guarded){here, call});
        return NULL;
    }
    if (!loop->results.root) {
        return NULL;
    }
    const size_t *order = activation->order.results;
    const Domain **domains = NEW_ARRAY(merger->arena, const Domain *, loop->results.count);
    for (size_t i = 0; i < loop->results.count; i++) {
        domains[order ? order[i] : i] = loop->results.domains[i];
    }
    Formals *formals = activation->formals;
    const Expression *holes = holes_scatter(merger, instance.value, activation->order.calls);
    Guarded outcome = application_make(
        merger,
        (Application){formals, .arguments = holes, .dependence = formals_alone(merger, formals)},
        (ResultDomains){loop->results.count, domains, true});
    outcome.guard = condition_or(merger, outcome.guard, termination_assume(merger, formals, holes));
    outcome.value = holes_gather(merger, outcome.value, order);
    return resume_with_result(merger, loop, outcome);
}

// One evaluation of a loop's body.
typedef struct {
    Guarded result;
    Guarded holes; // of the result; the guard is NULL if it does not always fit the schema
    GuardedCases misfits;
    bool is_self_contained;
} Iteration;

static Iteration iterate(Merger *merger, const Loop *loop, Formals *formals, HoleOrder order) {
    CallStack *stack = &merger->stack;
    Activation activation = {
        .depth = stack->depth, .loop = loop, .formals = formals, .order = order};
    Activation *hidden = activation_of(merger, loop->skeleton);
    size_t lowest_called = stack->lowest_called;
    set_activation(merger, loop->skeleton, &activation);
    stack->lowest_called = stack->depth++;
    formals_open(merger, formals);
    PathMark mark = path_restart(merger);

    const Expression *call =
        schema_fill(merger, &loop->calls, holes_gather(merger, formals->parameters, order.calls));
    if (call->kind != EXPRESSION_TUPLE || call->parts[0]->kind != EXPRESSION_CLOSURE) {
        merger_give_up(merger, "the calls of a loop have no fixed form");
    }
    const Expression *value =
        merger_unfold(merger, call->parts[0], call->count > 1 ? call->parts[1] : NULL);
    Guarded instance = {merger->no, NULL};
    if (value) {
        instance = schema_match(merger, &loop->results, value);
    }

    Iteration iteration = {path_leave(merger, mark, value), .misfits = activation.misfits};
    if (condition_implies(merger, iteration.result.guard, instance.guard) == merger->yes) {
        iteration.holes =
            (Guarded){iteration.result.guard, holes_scatter(merger, instance.value, order.results)};
    }
    formals_close(merger);
    iteration.is_self_contained = stack->lowest_called == --stack->depth;
    stack->lowest_called =
        lowest_called < stack->lowest_called ? lowest_called : stack->lowest_called;
    set_activation(merger, loop->skeleton, hidden);
    return iteration;
}

Guarded loop_evaluate(Merger *merger, const Loop *loop, Formals *formals, HoleOrder order,
                      bool *is_self_contained) {
    Iteration iteration = iterate(merger, loop, formals, order);
    *is_self_contained = iteration.is_self_contained;
    return iteration.misfits.count || merger->stack.unwinding ? (Guarded){0} : iteration.holes;
}

static void complete(Merger *merger, Loop *loop, Iteration iteration) {
    loop->body = iteration.holes;
    const FormalsSet *dependence = condition_dependence(merger, loop->body.guard);
    if (loop->body.value) {
        dependence = formals_union(merger, dependence, loop->body.value->dependence);
    }
    loop->dependence = formals_without(merger, dependence, loop->formals);
    loop->is_self_contained = iteration.is_self_contained;
    if (loop->is_self_contained) {
        loop->previous = map_get_bytes(&merger->loops, &loop->skeleton, sizeof loop->skeleton);
        map_put_bytes(merger->arena, &merger->loops, &loop->skeleton, sizeof loop->skeleton, loop);
    }
}

// Starts from this one call and no result, and widens both schemas until the body keeps to them.
// NULL if evaluation is unwinding.
static const Loop *summarize(Merger *merger, const Expression *call, uint64_t skeleton) {
    GuardedCases calls = {0}, results = {0};
    PUSH(merger->arena, &calls, (Guarded){path_condition(merger), call});
    Loop *loop = NEW(merger->arena, Loop);
    loop->skeleton = skeleton;
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        loop->calls = schema_generalize(merger, calls);
        loop->results = schema_generalize(merger, results);
        loop->formals = formals_with_parameters(merger, loop->calls.count, loop->calls.domains);
        Iteration iteration = iterate(merger, loop, loop->formals, (HoleOrder){0});
        if (merger->stack.unwinding) {
            return NULL;
        }
        if (iteration.holes.guard && !iteration.misfits.count) {
            complete(merger, loop, iteration);
            return loop;
        }
        for (size_t i = 0; i < iteration.misfits.count; i++) {
            PUSH(merger->arena, &calls, iteration.misfits.items[i]);
        }
        if (!iteration.holes.guard) {
            PUSH(merger->arena, &results, iteration.result);
        }
    }
    merger_give_up(merger, "the calls or results of a loop have no fixed form");
}

// The holes of a call that is surely one of the loop's, or NULL.
static const Expression *holes_of(Merger *merger, const Loop *loop, const Expression *call) {
    if (!formals_all_open(loop->calls.dependence) || !formals_all_open(loop->results.dependence)) {
        return NULL;
    }
    Guarded instance = schema_match(merger, &loop->calls, call);
    return instance.guard == merger->yes ? instance.value : NULL;
}

static const Expression *call_loop(Merger *merger, const Expression *call, uint64_t skeleton) {
    if (path_condition(merger) == merger->no) {
        return NULL;
    }
    const Loop *loop = map_get_bytes(&merger->loops, &skeleton, sizeof skeleton);
    const Expression *holes = NULL;
    while (loop && !(holes = holes_of(merger, loop, call))) {
        merger_charge(merger, 1);
        loop = loop->previous;
    }
    if (!loop) {
        loop = summarize(merger, call, skeleton);
        holes = loop ? holes_of(merger, loop, call) : NULL;
    }
    if (loop && !holes) {
        merger_give_up(merger, "the calls of a loop have no fixed form");
    }
    if (!loop || !loop->results.root) {
        return NULL;
    }
    Guarded outcome = loop_apply(merger, loop, holes);
    return merger->stack.unwinding ? NULL : resume_with_result(merger, loop, outcome);
}

static const Expression *unfold(Merger *merger, const Expression *closure,
                                const Expression *argument) {
    if (merger->stack.depth++ > MOST_DEPTH) {
        merger_give_up(merger, "a recursion does not repeat itself");
    }
    const Expression *value = merger_unfold(merger, closure, argument);
    merger->stack.depth--;
    return value;
}

static const Expression *make_call(Merger *merger, const Expression *closure,
                                   const Expression *argument) {
    return expression_tuple(merger, argument ? 2 : 1, (const Expression *[]){closure, argument});
}

// A call is unfolded. If it then comes back to itself under an undecided branch, all that was done
// since is dropped, and it is taken as a loop. So no iteration is peeled off, whatever is known of
// the first ones.
const Expression *merger_call(Merger *merger, const Expression *closure,
                              const Expression *argument) {
    // Combining two equal hashes directly would give every self-application the same one.
    uint64_t skeleton =
        hash_combine(hash_combine(0, closure->skeleton), argument ? argument->skeleton : 0);
    Activation *first = activation_of(merger, skeleton);
    if (first && first->loop) {
        return call_recursively(merger, first, make_call(merger, closure, argument));
    }
    if (first && (merger->path.forks > first->forks || first->repeats > MOST_UNROLLED)) {
        merger->stack.unwinding = first;
        return NULL;
    }
    if (first) {
        first->repeats++;
        const Expression *value = unfold(merger, closure, argument);
        first->repeats--;
        return value;
    }
    Activation activation = {.depth = merger->stack.depth, .forks = merger->path.forks};
    set_activation(merger, skeleton, &activation);
    PathMark mark = path_mark(merger);
    const Expression *value = unfold(merger, closure, argument);
    set_activation(merger, skeleton, NULL);
    if (merger->stack.unwinding != &activation) {
        return value;
    }
    merger->stack.unwinding = NULL;
    path_leave(merger, mark, NULL);
    return call_loop(merger, make_call(merger, closure, argument), skeleton);
}
