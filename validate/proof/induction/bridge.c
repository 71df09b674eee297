// Each candidate is a call and a variable that it might return. Test runs strike them out.
#include "validate/proof/induction/guess.h"

#include "validate/proof/induction/shape.h"
#include "validate/proof/induction/widen.h"

enum { RUNS = 16, TRIES = 60, MOST_OPERANDS = 3, MOST_CHOICES = 6, MOST_SHIFT = 2 };

typedef struct {
    Prover *prover;
    Symbolics targets;
    Outcomes candidates;
} Bridges;

static void add_candidate(Bridges *bridges, const Symbolic *call) {
    SymbolicStore *values = &bridges->prover->values;
    for (size_t i = 0; i < bridges->targets.count; i++) {
        if (!value_mentions(values, call, (Symbolics){&bridges->targets.items[i], 1, 0})) {
            PUSH(values->arena, &bridges->candidates, (Outcome){call, bridges->targets.items[i]});
        }
    }
}

// Keeps the candidates that hold in the run at hand.
static void strike_out(Bridges *bridges, Trials *trials) {
    Facts *facts = bridges->prover->facts;
    size_t kept = 0;
    for (size_t i = 0; i < bridges->candidates.count; i++) {
        Outcome candidate = bridges->candidates.items[i];
        FactsMark mark = facts_mark(facts);
        size_t answers = trials->answers.count;
        const Symbolic *result = trials_call(trials, candidate.call);
        if (result && trials_value(trials, result) == trials_value(trials, candidate.result)) {
            bridges->candidates.items[kept++] = candidate;
        }
        trials->answers.count = answers;
        facts_undo(facts, mark);
    }
    bridges->candidates.count = kept;
}

// The number of items that a function takes its argument apart into, before it tests anything.
static size_t unpacked_length(const Bytecode *code) {
    for (const Instruction *at = code->instructions; at != loop_test(code); at++) {
        if (at->action == DO_UNPACK && at->first == 0) {
            return at->number;
        }
    }
    return 0;
}

static const Symbolic *with_operands(SymbolicStore *values, const Symbolic *tuple,
                                     Symbolics *operands) {
    const Symbolic **items = NEW_ARRAY(values->arena, const Symbolic *, tuple->count);
    for (size_t i = 0; i < tuple->count; i++) {
        items[i] = tuple->items[i];
        if (items[i]->kind != VALUE_CLOSURE || !items[i]->ground) {
            items[i] = value_fresh(values, domain_any());
            PUSH(values->arena, operands, items[i]);
        }
    }
    return value_tuple(values, tuple->count, items);
}

// The call with a new unknown for each argument, curried or not.
static const Symbolic *call_template(SymbolicStore *values, const Symbolic *call,
                                     Symbolics *operands) {
    const Symbolic *function = call->items[0], *argument = call->items[1];
    function =
        value_closure(values, function->code, with_operands(values, function->items[0], operands));
    if (argument->kind == VALUE_TUPLE && argument->count &&
        argument->count == unpacked_length(function->code)) {
        return value_pair(values, function, with_operands(values, argument, operands));
    }
    PUSH(values->arena, operands, value_fresh(values, domain_any()));
    return value_pair(values, function, LAST(operands));
}

// The loop on each choice of distinct operands that has a result among them.
static void add_calls_of_loop(Bridges *bridges, const Symbolic *example, Symbolics choices,
                              Symbolics results) {
    SymbolicStore *values = &bridges->prover->values;
    Symbolics operands = {0};
    const Symbolic *template = call_template(values, example, &operands);
    size_t ways = operands.count <= MOST_OPERANDS;
    for (size_t i = 0; i < operands.count; i++) {
        ways *= choices.count;
    }
    for (size_t way = 0; way < ways; way++) {
        Valuation valuation = {0};
        size_t taken = 0, digits = way;
        bool distinct = true;
        for (size_t i = 0; i < operands.count; i++, digits /= choices.count) {
            size_t choice = digits % choices.count;
            distinct &= !(taken >> choice & 1);
            taken |= (size_t)1 << choice;
            valuation_put(values, &valuation, operands.items[i], choices.items[choice]);
        }
        const Symbolic *call = distinct ? substitute(values, &valuation, template) : NULL;
        if (call && value_mentions(values, call, results)) {
            add_candidate(bridges, call);
        }
    }
}

static const Symbolic *with_value(SymbolicStore *values, const Symbolic *call,
                                  const Symbolic *variable, const Symbolic *value) {
    Valuation valuation = {0};
    valuation_put(values, &valuation, variable, value);
    return substitute(values, &valuation, call);
}

static const Symbolic *shifted(SymbolicStore *values, const Symbolic *integer, int shift) {
    return integer_operation(values, OPERATOR_ADD, integer, integer_value(values, shift));
}

static void add_neighbours(Bridges *bridges, Outcomes outcomes, Symbolics counters) {
    SymbolicStore *values = &bridges->prover->values;
    for (size_t i = 0; i < outcomes.count; i++) {
        for (size_t j = 0; j < counters.count; j++) {
            const Symbolic *call = outcomes.items[i].call, *counter = counters.items[j];
            for (int shift = -MOST_SHIFT; shift <= MOST_SHIFT; shift++) {
                const Symbolic *near =
                    with_value(values, call, counter, shifted(values, counter, shift));
                if (near != call) {
                    add_candidate(bridges, near);
                }
            }
        }
    }
}

static void bind_parts(Trials *trials, const Assertion *claim) {
    for (size_t i = 0; i < claim->equations.count; i++) {
        Equation equation = claim->equations.items[i];
        bind_variables(trials->prover->facts, claim->variables, equation.right,
                       trials_value(trials, equation.left), &trials->valuation);
    }
}

static void test_bridges(Bridges *bridges, Trials *trials, const Conjecture *conjecture) {
    Facts *facts = bridges->prover->facts;
    int runs = 0;
    for (int i = 0; i < TRIES && runs < RUNS && bridges->candidates.count; i++) {
        FactsMark mark = facts_mark(facts);
        if (trials_run(trials, conjecture)) {
            bind_parts(trials, &conjecture->claim);
            strike_out(bridges, trials);
            runs++;
        }
        facts_undo(facts, mark);
    }
    bridges->candidates.count = runs ? bridges->candidates.count : 0;
}

static bool has_call(Outcomes outcomes, const Symbolic *call) {
    bool has = false;
    for (size_t i = 0; i < outcomes.count; i++) {
        has |= outcomes.items[i].call == call;
    }
    return has;
}

// In place of an integer that stands for a whole result, so that a given call can have it.
static const Symbolic *by_whole_results(SymbolicStore *values, const Assertion *claim,
                                        const Symbolic *call) {
    const Symbolic *argument = call->items[1];
    for (size_t i = 0; i < claim->equations.count; i++) {
        Equation equation = claim->equations.items[i];
        argument = equation.right == call->items[1] && argument == call->items[1] ? equation.left
                                                                                  : argument;
    }
    return value_pair(values, call->items[0], argument);
}

// A call on given results is assumed, since it need not return. Any other is claimed.
static void add_bridge(SymbolicStore *values, Conjecture *conjecture, Outcome bridge,
                       bool may_assume) {
    const Symbolic *call = by_whole_results(values, &conjecture->claim, bridge.call);
    bool assumed = may_assume && !value_mentions(values, call, conjecture->claim.variables);
    Assertion *side = assumed ? &conjecture->given : &conjecture->claim;
    const Symbolic *result = value_fresh(values, domain_any());
    PUSH(values->arena, &side->variables, result);
    PUSH(values->arena, &side->outcomes, (Outcome){call, result});
    PUSH(values->arena, &conjecture->claim.equations, (Equation){result, bridge.result});
}

// A whole side of the goal may be a wrapper around its loop, which turns that loop's result into
// the other's. Its arguments become the holes that started as them.
static void add_wrappers(Bridges *bridges, const Goal *goal, const Attempt *attempt) {
    Prover *prover = bridges->prover;
    Valuation start = group_start(prover, &attempt->group, &attempt->first), back = {0};
    for (size_t i = 0; i < attempt->group.holes.count; i++) {
        const Symbolic *hole = attempt->group.holes.items[i], *first = valuation_get(&start, hole);
        if (!first || !value_is_variable(first) || first->kind != hole->kind) {
            return;
        }
        valuation_put(&prover->values, &back, first, hole);
    }
    const Symbolic *sides[] = {goal->left_call, goal->right_call};
    for (size_t i = 0; i < LENGTH(sides); i++) {
        const Symbolic *call = value_expand(prover->facts, sides[i]);
        if (!call_is_loop(call)) {
            add_candidate(bridges, substitute(&prover->values, &back, call));
        }
    }
}

bool guess_wrapper(Trials *trials, const Attempt *attempt, Symbolics open, Conjecture *conjecture) {
    Bridges wrappers = {trials->prover, open, {0}};
    if (trials->sequent->goal && attempt->group.given.count && attempt->group.claimed.count) {
        add_wrappers(&wrappers, trials->sequent->goal, attempt);
    }
    test_bridges(&wrappers, trials, conjecture);
    for (size_t i = 0; i < wrappers.candidates.count; i++) {
        add_bridge(&trials->prover->values, conjecture, wrappers.candidates.items[i], false);
    }
    return wrappers.candidates.count;
}

bool guess_bridge(Trials *trials, const CallGroup *group, Symbolics results, Symbolics open,
                  Conjecture *conjecture) {
    SymbolicStore *values = &trials->prover->values;
    Bridges neighbours = {trials->prover, open, {0}}, bridges = neighbours;
    add_neighbours(&neighbours, group->given, group->counters);
    add_neighbours(&neighbours, group->claimed, group->counters);
    test_bridges(&neighbours, trials, conjecture);
    for (size_t i = 0; i < neighbours.candidates.count; i++) {
        add_bridge(values, conjecture, neighbours.candidates.items[i], false);
    }
    if (neighbours.candidates.count) {
        return true;
    }

    for (size_t i = 0; i < group->holes.count; i++) {
        for (size_t j = 0; group->holes.items[i]->kind == VALUE_UNKNOWN && j < results.count; j++) {
            add_candidate(&bridges, value_pair(values, group->holes.items[i], results.items[j]));
        }
    }
    Symbolics choices = symbolics_join(values->arena, results, group->holes);
    choices.count = choices.count < MOST_CHOICES ? choices.count : MOST_CHOICES;
    for (size_t i = 0; i < trials->loops.count; i++) {
        add_calls_of_loop(&bridges, trials->loops.items[i], choices, results);
    }
    test_bridges(&bridges, trials, conjecture);
    for (size_t i = 0; i < bridges.candidates.count; i++) {
        Outcome bridge = bridges.candidates.items[i];
        if (!has_call(group->given, bridge.call) && !has_call(group->claimed, bridge.call)) {
            add_bridge(values, conjecture, bridge, true);
            return true;
        }
    }
    return false;
}

// The other loop, with one of its parameters replaced by a counter that goes up or down.
static void add_earlier_calls(Bridges *bridges, const Symbolic *call, Symbolics counters) {
    SymbolicStore *values = &bridges->prover->values;
    Symbolics parameters = {0};
    add_unknowns(values, &parameters, call);
    for (size_t i = 0; i < parameters.count; i++) {
        const Symbolic *parameter = parameters.items[i];
        for (size_t j = 0; parameter->kind == VALUE_INTEGER && j < counters.count; j++) {
            const Symbolic *up = counters.items[j];
            const Symbolic *down = integer_operation(values, OPERATOR_SUBTRACT, parameter, up);
            for (int shift = -MOST_SHIFT; shift <= MOST_SHIFT; shift++) {
                add_candidate(bridges,
                              with_value(values, call, parameter, shifted(values, up, shift)));
                add_candidate(bridges,
                              with_value(values, call, parameter, shifted(values, down, shift)));
            }
        }
    }
}

// Strikes out candidates in each turn that the loop took in the run at hand.
static void test_turns(Bridges *bridges, Trials *trials, const CallGroup *group,
                       const Symbolic *loop) {
    SymbolicStore *values = &bridges->prover->values;
    Symbolics trace = symbolics_join(values->arena, trials->trace, (Symbolics){0});
    for (size_t i = 0; i < trace.count; i++) {
        Valuation turn = {0};
        if (bind_variables(bridges->prover->facts, group->holes, loop, trace.items[i], &turn)) {
            for (size_t j = 0; j < group->holes.count; j++) {
                const Symbolic *hole = group->holes.items[j];
                valuation_put(values, &trials->valuation, hole, valuation_get(&turn, hole));
            }
            strike_out(bridges, trials);
        }
    }
}

bool guess_invariant_calls(Prover *prover, const Sequent *sequent, const Attempt *attempt,
                           Conjecture *conjecture) {
    const CallGroup *group = &attempt->group, *first = &attempt->first;
    bool given = attempt->given_drives;
    Bridges bridges = {prover, group->holes, {0}};
    add_earlier_calls(&bridges, (given ? group->claimed : group->given).items->call,
                      group->counters);
    Conjecture whole = {.given.outcomes = given ? first->given : first->claimed};
    Trials trials = trials_new(prover, sequent, &whole);
    int runs = 0;
    for (int i = 0; i < TRIES && runs < RUNS && bridges.candidates.count; i++) {
        FactsMark mark = facts_mark(prover->facts);
        if (trials_run(&trials, &whole)) {
            test_turns(&bridges, &trials, group,
                       (given ? group->given : group->claimed).items->call);
            runs++;
        }
        facts_undo(prover->facts, mark);
    }
    Symbolics explained = {0};
    for (size_t i = 0; runs && i < bridges.candidates.count; i++) {
        Outcome invariant = bridges.candidates.items[i];
        if (!symbolics_have(explained, invariant.result) &&
            !value_mentions(&prover->values, invariant.call, explained)) {
            PUSH(prover->values.arena, &explained, invariant.result);
            PUSH(prover->values.arena, &conjecture->given.outcomes, invariant);
        }
    }
    return explained.count;
}
