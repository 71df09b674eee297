#include "validate/merging/evaluate.h"

#include "core/scope.h"
#include "support/guard.h"
#include "validate/merging/application.h"
#include "validate/merging/path.h"

// Closures copy what they capture, so environments can live on the C stack.
typedef struct Environment {
    Variables variables;
    const Expression *const *values;
    const struct Environment *outer;
} Environment;

static const Expression *evaluate(Merger *merger, const Term *term, const Environment *environment);

static const Expression *look_up(Merger *merger, const Environment *environment,
                                 const Variable *variable) {
    for (size_t passed = 0;; environment = environment->outer) {
        assert(environment); // the programs are closed
        passed += environment->variables.count;
        for (size_t i = environment->variables.count; i-- > 0;) {
            if (environment->variables.items[i] == variable) {
                merger_charge(merger, passed / 16);
                return expression_prune(merger, environment->values[i]);
            }
        }
    }
}

// The functions of a `let rec` all capture what any of them needs.
static Variables captures_of(Merger *merger, const Term *code) {
    const Variables *known = map_get(&merger->captures, code);
    if (!known) {
        Arena *scratch = arena_new();
        const Term *closed = code;
        if (code->kind == TERM_LETREC) {
            closed = term_letrec(scratch, code->span, code->letrec.count, code->letrec.variables,
                                 code->letrec.lambdas, term_tuple(scratch, code->span, 0, NULL));
        }
        uint64_t size = closed->size;
        Variables free = term_free_variables(scratch, closed);
        free.items = arena_copy(merger->arena, free.items, free.count, sizeof *free.items);
        arena_free(scratch);
        merger_charge(merger, size / 2);
        known = arena_copy(merger->arena, &free, 1, sizeof free);
        map_put(merger->arena, &merger->captures, code, known);
    }
    return *known;
}

// Room for a few values on the C stack, or for more in the arena.
enum { FEW = 8 };

static const Expression **room_for(Merger *merger, size_t count, const Expression *few[FEW]) {
    return count <= FEW ? few : NEW_ARRAY(merger->arena, const Expression *, count);
}

static const Expression *make_closure(Merger *merger, const Term *code,
                                      const Environment *environment) {
    Variables free = captures_of(merger, code);
    const Expression *few[FEW], **captured = room_for(merger, free.count, few);
    for (size_t i = 0; i < free.count; i++) {
        captured[i] = look_up(merger, environment, free.items[i]);
    }
    return expression_closure(merger, code, 0, free.count, captured);
}

static Environment bind_group(Merger *merger, const Expression *member, const Environment *outer,
                              const Expression *few[FEW]) {
    const Term *group = member->code;
    const Expression **closures = room_for(merger, group->letrec.count, few);
    for (size_t i = 0; i < group->letrec.count; i++) {
        closures[i] = expression_closure(merger, group, i, member->count, member->parts);
    }
    return (Environment){{group->letrec.count, group->letrec.variables}, closures, outer};
}

static const Expression *evaluate_with(Merger *merger, const Term *body, const Variable *variable,
                                       const Expression *value, const Environment *outer) {
    return value ? evaluate(merger, body, &(Environment){{1, &variable}, &value, outer}) : NULL;
}

const Expression *merger_unfold(Merger *merger, const Expression *closure,
                                const Expression *argument) {
    const Term *code = closure->code;
    Environment captured = {captures_of(merger, code), closure->parts, NULL}, group = captured;
    const Expression *few[FEW];
    if (code->kind == TERM_DELAY) {
        return evaluate(merger, code->operand, &captured);
    }
    if (code->kind == TERM_LETREC) {
        group = bind_group(merger, closure, &captured, few);
        code = code->letrec.lambdas[closure->member];
    }
    return evaluate_with(merger, code->lambda.body, code->lambda.parameter, argument, &group);
}

// One way of going on, for each of several cases.
typedef const Expression *Branch(Merger *merger, const Expression *value, const void *data);

static const Expression *fork_on(Merger *merger, GuardedCases cases, Branch *branch,
                                 const void *data) {
    if (cases.count == 1) {
        bool goes_on = path_require(merger, cases.items->guard);
        return goes_on ? branch(merger, cases.items->value, data) : NULL;
    }
    if (++merger->path.forks > MOST_FORKS) {
        merger_give_up(merger, "a recursion does not repeat itself");
    }
    GuardedCases results = {cases.items, 0, cases.count};
    Bdd returns = merger->no;
    for (size_t i = 0; i < cases.count && !merger->stack.unwinding; i++) {
        Guarded next = cases.items[i];
        PathMark mark = path_enter(merger, next.guard);
        Guarded outcome = path_leave(merger, mark, branch(merger, next.value, data));
        if (outcome.value) {
            returns = bdd_if(&merger->bdds, next.guard, outcome.guard, returns);
            PUSH(merger->arena, &results, (Guarded){next.guard, outcome.value});
        }
    }
    merger->path.forks--;
    bool goes_on = !merger->stack.unwinding && path_require(merger, returns);
    return goes_on ? expression_merge(merger, results) : NULL;
}

// An admitted table has one greatest output for each argument, or none.
static const Expression *call_opaque(Merger *merger, const Expression *function,
                                     const Expression *argument) {
    const Domain *output = function->alternative->output;
    output = output ? output : domain_any();
    Application application = {function,
                               .arguments = expression_tuple(merger, argument != NULL, &argument),
                               .dependence = function->dependence};
    const Expression *result = path_resume(
        merger, application_make(merger, application, (ResultDomains){1, &output, true}));
    return result ? result->parts[0] : NULL;
}

static const Expression *call_case(Merger *merger, const Expression *function,
                                   const void *argument) {
    return function->kind == EXPRESSION_CLOSURE ? merger_call(merger, function, argument)
                                                : call_opaque(merger, function, argument);
}

static const Expression *call(Merger *merger, const Expression *function,
                              const Expression *argument) {
    if (function->kind == EXPRESSION_CLOSURE) {
        bool fits = (function->code->kind == TERM_DELAY) == !argument;
        return fits ? merger_call(merger, function, argument) : NULL;
    }
    Shape shape = {.kind = argument ? SHAPE_FUNCTION : SHAPE_THUNK};
    return fork_on(merger, expression_select(merger, function, shape), call_case, argument);
}

static const Expression *evaluate_apply(Merger *merger, const Term *term,
                                        const Environment *environment) {
    const Term *head = term->apply.function;
    if (head->kind == TERM_LAMBDA) {
        const Expression *value = evaluate(merger, term->apply.argument, environment);
        return evaluate_with(merger, head->lambda.body, head->lambda.parameter, value, environment);
    }
    const Expression *function = evaluate(merger, head, environment);
    const Expression *argument =
        function ? evaluate(merger, term->apply.argument, environment) : NULL;
    return argument ? call(merger, function, argument) : NULL;
}

typedef struct {
    const Term *term;
    const Environment *environment;
    const Expression *one;
} Conditional;

static const Expression *take_arm(Merger *merger, const Expression *truth, const void *data) {
    const Conditional *conditional = data;
    const Term *term = conditional->term;
    return evaluate(merger, truth == conditional->one ? term->branch.then : term->branch.otherwise,
                    conditional->environment);
}

static const Expression *evaluate_if(Merger *merger, const Term *term,
                                     const Environment *environment) {
    const Expression *test = evaluate(merger, term->branch.condition, environment);
    Constant known;
    if (!test) {
        return NULL;
    }
    if (expression_as_constant(test, &known) && !known.atom) {
        bool holds = integer_sign(known.integer);
        return evaluate(merger, holds ? term->branch.then : term->branch.otherwise, environment);
    }
    GuardedCases numbers = expression_select(merger, test, (Shape){.kind = SHAPE_INTEGER});
    Bdd holds = merger->no;
    for (size_t i = 0; i < numbers.count; i++) {
        Bdd other_than_0 = polynomial_condition(merger, numbers.items[i].value->polynomial);
        holds = bdd_if(&merger->bdds, numbers.items[i].guard, other_than_0, holds);
    }
    if (!path_require(merger, cases_guard(merger, numbers))) {
        return NULL;
    }
    Conditional conditional = {term, environment, expression_truth(merger, merger->yes)};
    GuardedCases arms = {0};
    cases_add(merger, &arms, holds, conditional.one);
    cases_add(merger, &arms, condition_not(merger, holds), expression_truth(merger, merger->no));
    return fork_on(merger, arms, take_arm, &conditional);
}

static const Expression *evaluate_unpack(Merger *merger, const Term *term,
                                         const Environment *environment) {
    const Expression *tuple = evaluate(merger, term->unpack.value, environment);
    size_t count = term->unpack.count;
    if (tuple && (tuple->kind != EXPRESSION_TUPLE || tuple->count != count)) {
        GuardedCases cases =
            expression_select(merger, tuple, (Shape){SHAPE_TUPLE, .length = count});
        tuple =
            path_require(merger, cases_guard(merger, cases)) ? tuples_merge(merger, cases) : NULL;
    }
    if (!tuple) {
        return NULL;
    }
    Environment inner = {{count, term->unpack.variables}, tuple->parts, environment};
    return evaluate(merger, term->unpack.body, &inner);
}

// A tuple or a primitive, whose children are evaluated in order.
static const Expression *evaluate_operation(Merger *merger, const Term *term,
                                            const Environment *environment) {
    size_t count = term_child_count(term);
    const Expression *few[FEW], **values = room_for(merger, count, few);
    for (size_t i = 0; i < count; i++) {
        values[i] = evaluate(merger, term_child(term, i), environment);
        if (!values[i]) {
            return NULL;
        }
    }
    return term->kind == TERM_TUPLE
               ? expression_tuple(merger, count, values)
               : path_resume(merger, merger_operate(merger, term->primitive.row, values));
}

static const Expression *evaluate_letrec(Merger *merger, const Term *term,
                                         const Environment *environment) {
    const Expression *few[FEW];
    Environment group =
        bind_group(merger, make_closure(merger, term, environment), environment, few);
    return evaluate(merger, term->letrec.body, &group);
}

static const Expression *evaluate(Merger *merger, const Term *term,
                                  const Environment *environment) {
    guard_check_stack();
    merger_charge(merger, 1);
    const Expression *value;
    switch (term->kind) {
    case TERM_INTEGER:
        return expression_constant(merger, (Constant){.integer = term->integer});
    case TERM_ATOM:
        return expression_atom(merger, term->atom);
    case TERM_VARIABLE:
        return look_up(merger, environment, term->variable);
    case TERM_LAMBDA:
    case TERM_DELAY:
        return make_closure(merger, term, environment);
    case TERM_APPLY:
        return evaluate_apply(merger, term, environment);
    case TERM_FORCE:
        value = evaluate(merger, term->operand, environment);
        return value ? call(merger, value, NULL) : NULL;
    case TERM_PRIMITIVE:
    case TERM_TUPLE:
        return evaluate_operation(merger, term, environment);
    case TERM_IF:
        return evaluate_if(merger, term, environment);
    case TERM_IS:
        value = evaluate(merger, term->is.value, environment);
        if (!value) {
            return NULL;
        }
        return expression_truth(
            merger, cases_guard(merger, expression_select(merger, value, term->is.shape)));
    case TERM_LET:
        value = evaluate(merger, term->let.value, environment);
        return evaluate_with(merger, term->let.body, term->let.variable, value, environment);
    case TERM_UNPACK:
        return evaluate_unpack(merger, term, environment);
    case TERM_LETREC:
        return evaluate_letrec(merger, term, environment);
    case TERM_WRONG:
        return NULL;
    case TERM_UNDEFINED: // merging.c refuses the program
        break;
    }
    UNREACHABLE();
}

const Expression *merger_evaluate(Merger *merger, const Term *program) {
    return evaluate(merger, program, NULL);
}
