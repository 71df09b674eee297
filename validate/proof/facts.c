#include "validate/proof/facts.h"

#include "support/guard.h"
#include "validate/proof/code.h"

enum {
    VISITS = 400, // to the parts of a value, for a quick answer about it
    STEPS_PER_QUERY = 200,
    STEPS_PER_NODE = 10,
    STEPS_PER_HARD_QUERY = 5000,
    STEPS_PER_EFFORT = 4,
    FAILED_QUERIES = 2, // each may take the solver's whole time, so after these Z3 is left out
};

// One answer about an unknown's shape. If an answer is yes, it is the first of its list.
typedef struct Answer {
    ShapeKind shape;
    size_t length;
    const Symbolic *value; // what the unknown is, if it has the shape; NULL if it has not
    const struct Answer *earlier;
} Answer;

Facts *facts_new(SymbolicStore *values, Solver *solver) {
    Facts *facts = NEW(values->arena, Facts);
    *facts = (Facts){.values = values, .solver = solver, .journal.arena = values->arena};
    facts->knowledge = (Knowledge){.algebra = &values->algebra, .journal = &facts->journal};
    facts->version = ++values->algebra.work;
    return facts;
}

FactsMark facts_mark(const Facts *facts) {
    return (FactsMark){facts->journal.changes.count, facts->conditions.count, facts->outcomes.count,
                       facts->version};
}

void facts_undo(Facts *facts, FactsMark mark) {
    journal_undo(&facts->journal, mark.changes);
    facts->conditions.count = mark.conditions;
    facts->outcomes.count = mark.outcomes;

    facts->version = mark.version;
}

const Symbolic *facts_resolve(const Facts *facts, const Symbolic *value) {
    const Answer *answer = value->kind == VALUE_UNKNOWN ? map_get(&facts->shapes, value) : NULL;
    return answer && answer->value ? answer->value : value;
}

static Truth truth_of(bool holds) {
    return holds ? TRUTH_TRUE : TRUTH_FALSE;
}

static bool has_shape(const Symbolic *value, ShapeKind shape, size_t length) {
    switch (value->kind) {
    case VALUE_INTEGER:
        return shape == SHAPE_INTEGER;
    case VALUE_ATOM:
        return shape == SHAPE_ATOM;
    case VALUE_TUPLE:
        return shape == SHAPE_TUPLE && length == value->count;
    case VALUE_CLOSURE:
        return shape == (value->code->thunk ? SHAPE_THUNK : SHAPE_FUNCTION);
    case VALUE_UNKNOWN:
        break;
    }
    UNREACHABLE();
}

static bool may_have(const Facts *facts, const Symbolic *unknown, ShapeKind shape, size_t length) {
    static const ElementKind kinds[] = {
        [SHAPE_INTEGER] = ELEMENT_INTEGER,
        [SHAPE_FUNCTION] = ELEMENT_TABLE,
        [SHAPE_ATOM] = ELEMENT_ATOM,
        [SHAPE_THUNK] = ELEMENT_THUNK,
    };
    for (const Answer *answer = map_get(&facts->shapes, unknown); answer;
         answer = answer->earlier) {
        bool asked = answer->shape == shape && answer->length == length;
        if (asked || answer->value) {
            return asked && answer->value;
        }
    }
    return shape == SHAPE_TUPLE ? domain_admits_tuple(unknown->domain, length)
                                : domain_admits(unknown->domain, kinds[shape]);
}

static bool may_have_other(const Facts *facts, const Symbolic *unknown, ShapeKind shape,
                           size_t length) {
    static const ShapeKind simple[] = {SHAPE_INTEGER, SHAPE_FUNCTION, SHAPE_ATOM, SHAPE_THUNK};
    const Answer *answer = map_get(&facts->shapes, unknown);
    if (answer && answer->value) {
        return answer->shape != shape;
    }
    bool other = false;
    for (size_t i = 0; !other && i < LENGTH(simple); i++) {
        other = simple[i] != shape && may_have(facts, unknown, simple[i], 0);
    }
    for (size_t i = 0; !other && i < domain_tuple_limit(unknown->domain); i++) {
        other = (shape != SHAPE_TUPLE || i != length) && may_have(facts, unknown, SHAPE_TUPLE, i);
    }
    return other;
}

static const Symbolic *give_shape(SymbolicStore *values, const Symbolic *unknown, ShapeKind shape,
                                  size_t length) {
    if (shape == SHAPE_INTEGER || shape == SHAPE_ATOM) {
        return value_as_number(values, unknown, shape == SHAPE_ATOM ? VALUE_ATOM : VALUE_INTEGER);
    }
    if (shape != SHAPE_TUPLE) {
        return unknown; // a function or thunk is known only by the outcomes of its calls
    }
    const Symbolic **items = NEW_ARRAY(values->arena, const Symbolic *, length);
    for (size_t i = 0; i < length; i++) {
        items[i] = value_fresh(values, domain_item(unknown->domain, length, i));
    }
    return value_tuple(values, length, items);
}

static void assume_shape(Facts *facts, const Symbolic *unknown, ShapeKind shape, size_t length,
                         bool holds) {
    const Answer *earlier = map_get(&facts->shapes, unknown);
    if (earlier && earlier->value) {
        return;
    }
    Answer answer = {shape, length,
                     holds ? give_shape(facts->values, unknown, shape, length) : NULL, earlier};
    journal_put(&facts->journal, &facts->shapes, unknown,
                arena_copy(facts->values->arena, &answer, 1, sizeof answer));
}

static Truth decide_shape(Facts *facts, const Symbolic *value, ShapeKind shape, size_t length) {
    if (value->kind != VALUE_UNKNOWN) {
        return truth_of(has_shape(value, shape, length));
    }
    if (!may_have(facts, value, shape, length)) {
        return TRUTH_FALSE;
    }
    if (may_have_other(facts, value, shape, length)) {
        return TRUTH_UNKNOWN;
    }
    assume_shape(facts, value, shape, length, true);
    return TRUTH_TRUE;
}

// An unknown that is no atom counts as having a number that no named atom has.
static const Polynomial *same_atom(Facts *facts, const Symbolic *subject, const Symbolic *atom) {
    if (subject->kind == VALUE_UNKNOWN) {
        subject = value_as_number(facts->values, subject, VALUE_ATOM);
    }
    return polynomial_apply(&facts->values->algebra, OPERATOR_EQUAL, subject->number, atom->number);
}

Truth facts_decide(Facts *facts, Question question) {
    if (question.condition) {
        return knowledge_decide(&facts->knowledge, question.condition);
    }
    const Symbolic *subject = facts_resolve(facts, question.subject);
    if (question.shape != SHAPE_NAMED_ATOM) {
        return decide_shape(facts, subject, question.shape, question.length);
    }
    Truth is_atom = decide_shape(facts, subject, SHAPE_ATOM, 0);
    if (is_atom == TRUTH_FALSE) {
        return TRUTH_FALSE;
    }
    Truth same = knowledge_decide(&facts->knowledge, same_atom(facts, subject, question.atom));
    return same == TRUTH_TRUE ? is_atom : same;
}

static void assume_condition(Facts *facts, const Polynomial *condition, bool holds) {
    Algebra *algebra = &facts->values->algebra;
    Operator op = holds ? OPERATOR_NOT_EQUAL : OPERATOR_EQUAL;
    condition = polynomial_apply(algebra, op, condition, polynomial_small(algebra, 0));
    knowledge_assume(&facts->knowledge, condition, true);
    PUSH(facts->values->arena, &facts->conditions, condition);
}

void facts_assume(Facts *facts, Question question, bool holds) {
    facts->version = ++facts->values->algebra.work;
    if (question.condition) {
        assume_condition(facts, question.condition, holds);
        return;
    }
    const Symbolic *subject = facts_resolve(facts, question.subject);
    if (question.shape != SHAPE_NAMED_ATOM) {
        assume_shape(facts, subject, question.shape, question.length, holds);
        return;
    }
    assume_condition(facts, same_atom(facts, subject, question.atom), holds);
    if (holds && subject->kind == VALUE_UNKNOWN) {
        assume_shape(facts, subject, SHAPE_ATOM, 0, true);
    }
}

static bool solver_entails(Facts *facts, const Polynomial *condition) {
    Algebra *algebra = &facts->values->algebra;
    size_t count = facts->conditions.count;
    Constraint *constraints = NEW_ARRAY(algebra->arena, Constraint, count + 1);
    for (size_t i = 0; i < count; i++) {
        constraints[i] =
            (Constraint){polynomial_formula(algebra, facts->conditions.items[i]), true};
    }
    constraints[count] = (Constraint){polynomial_formula(algebra, condition), false};
    SolverUse before = solver_use(facts->solver);
    SolverAnswer answer =
        (facts->values->failed_queries < FAILED_QUERIES ? solver_check : solver_check_quickly)(
            facts->solver, count + 1, constraints, NULL, NULL);
    SolverUse after = solver_use(facts->solver);
    algebra->work += STEPS_PER_QUERY + STEPS_PER_NODE * (after.nodes - before.nodes) +
                     STEPS_PER_HARD_QUERY * (after.hard_queries - before.hard_queries) +
                     STEPS_PER_EFFORT * (after.effort - before.effort);
    if (answer == SOLVER_UNKNOWN && facts->values->failed_queries++ == 0) {
        facts->values->solver_trouble = solver_trouble(facts->solver);
    }
    return answer == SOLVER_UNSATISFIABLE;
}

bool facts_entail(Facts *facts, const Polynomial *condition) {
    Truth truth = knowledge_decide(&facts->knowledge, condition);
    return truth == TRUTH_UNKNOWN && !values_exhausted(facts->values)
               ? solver_entails(facts, knowledge_simplify(&facts->knowledge, condition))
               : truth == TRUTH_TRUE;
}

bool facts_entail_equal(Facts *facts, const Polynomial *a, const Polynomial *b) {
    return a == b ||
           facts_entail(facts, polynomial_apply(&facts->values->algebra, OPERATOR_EQUAL, a, b));
}

bool facts_deduce(Facts *facts, Question question) {
    Algebra *algebra = &facts->values->algebra;
    if (!question.condition) {
        return false;
    }
    bool holds = facts_entail(facts, question.condition);
    if (!holds && !facts_entail_equal(facts, question.condition, polynomial_small(algebra, 0))) {
        return false;
    }
    facts_assume(facts, question, holds);
    return true;
}

bool facts_contradict(Facts *facts) {
    return facts->conditions.count && !values_exhausted(facts->values) &&
           solver_entails(facts, polynomial_small(&facts->values->algebra, 0));
}

static bool same_within(Facts *facts, const Symbolic *a, const Symbolic *b, int *visits) {
    values_spend(facts->values, 1);
    a = facts_resolve(facts, a);
    b = facts_resolve(facts, b);
    if (a == b || a->kind != b->kind || (a->ground && b->ground) || --*visits < 0) {
        return a == b;
    }
    if (a->kind == VALUE_INTEGER || a->kind == VALUE_ATOM) {
        return knowledge_simplify(&facts->knowledge, a->number) ==
               knowledge_simplify(&facts->knowledge, b->number);
    }
    bool same = value_same_constructor(a, b);
    for (size_t i = 0; same && i < a->count; i++) {
        same = same_within(facts, a->items[i], b->items[i], visits);
    }
    return same;
}

bool facts_same(Facts *facts, const Symbolic *a, const Symbolic *b) {
    return same_within(facts, a, b, &(int){VISITS});
}

static bool known_within(Facts *facts, const Symbolic *value, int *visits) {
    values_spend(facts->values, 1);
    value = facts_resolve(facts, value);
    bool known = value->kind != VALUE_UNKNOWN && --*visits > 0;
    for (size_t i = 0; known && !value->ground && i < value->count; i++) {
        known = known_within(facts, value->items[i], visits);
    }
    return known;
}

bool facts_holds_no_table(Facts *facts, const Symbolic *value) {
    return known_within(facts, value, &(int){VISITS});
}

const Outcome *facts_add_outcome(Facts *facts, Outcome outcome) {
    const Outcome *added = arena_copy(facts->values->arena, &outcome, 1, sizeof outcome);
    facts->version = ++facts->values->algebra.work;
    PUSH(facts->values->arena, &facts->outcomes, added);
    journal_put(&facts->journal, &facts->left_outcomes, outcome.call, added);
    return added;
}
