#include "validate/proof/facts.h"

#include "support/guard.h"
#include "validate/machine/machine.h"
#include "validate/shapes.h"

enum {
    VISITS = 400, // to the parts of a value, for a quick answer about it
    STEPS_PER_QUERY = 200,
    STEPS_PER_NODE = 10,
    STEPS_PER_HARD_QUERY = 5000,
    STEPS_PER_EFFORT = 4,
};

// A query that fails may take the solver's whole time. After a few, Z3 is asked only linear
// questions, and after a few more it is left out.
enum { FAILURES_UNTIL_LINEAR = 2, FAILURES_UNTIL_NO_Z3 = 4 };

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
    while (value->kind == VALUE_UNKNOWN) {
        const Answer *answer = map_get(&facts->shapes, value);
        if (!answer || !answer->value || answer->value == value) {
            break;
        }
        value = answer->value;
    }
    return value;
}

// The shape of a value that is not an unknown.
static ShapeKind shape_of(const Symbolic *value) {
    switch (value->kind) {
    case VALUE_INTEGER:
        return SHAPE_INTEGER;
    case VALUE_ATOM:
        return SHAPE_ATOM;
    case VALUE_TUPLE:
        return SHAPE_TUPLE;
    case VALUE_CLOSURE:
        return value->code->thunk ? SHAPE_THUNK : SHAPE_FUNCTION;
    case VALUE_UNKNOWN:
        break;
    }
    UNREACHABLE();
}

// Does the subject have the shape of the model?
static Question shape_question(const Symbolic *subject, const Symbolic *model) {
    size_t length = model->kind == VALUE_TUPLE ? model->count : 0;
    return (Question){.subject = subject, .shape = shape_of(model), .length = length};
}

const Symbolic *facts_resolve_like(Facts *facts, const Symbolic *value, const Symbolic *model) {
    value = facts_resolve(facts, value);
    model = facts_resolve(facts, model);
    if (value->kind == VALUE_UNKNOWN && model->kind != VALUE_UNKNOWN) {
        facts_decide(facts, shape_question(value, model));
    }
    return facts_resolve(facts, value);
}

const Symbolic *facts_resolve_call(const Facts *facts, const Symbolic *call) {
    const Symbolic *function = facts_resolve(facts, call->items[0]);
    return function == call->items[0] ? call : value_pair(facts->values, function, call->items[1]);
}

static bool may_have(const Facts *facts, const Symbolic *unknown, ShapeKind shape, size_t length) {

    for (const Answer *answer = map_get(&facts->shapes, unknown); answer;
         answer = answer->earlier) {
        bool asked = answer->shape == shape && answer->length == length;
        if (asked || answer->value) {
            return asked && answer->value;
        }
    }
    return domain_admits_shape(unknown->domain, (Shape){shape, .length = length});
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

static void assume_condition(Facts *facts, const Polynomial *condition, bool holds) {
    Algebra *algebra = &facts->values->algebra;
    Operator op = holds ? OPERATOR_NOT_EQUAL : OPERATOR_EQUAL;
    condition = polynomial_apply(algebra, op, condition, polynomial_small(algebra, 0));
    knowledge_assume(&facts->knowledge, condition, true);
    PUSH(facts->values->arena, &facts->conditions, condition);
}

// The condition that an integer is in a range.
static const Polynomial *range_bound(Facts *facts, const Symbolic *integer, IntegerRange range,
                                     bool upper) {
    Algebra *algebra = &facts->values->algebra;
    if (range == RANGE_ALL || (upper && range == RANGE_NATURAL)) {
        return polynomial_small(algebra, 1);
    }
    return polynomial_apply(algebra, upper ? OPERATOR_LESS_EQUAL : OPERATOR_GREATER_EQUAL,
                            integer->number, polynomial_small(algebra, upper));
}

static void assume_range(Facts *facts, const Symbolic *integer, IntegerRange range) {
    for (int upper = 0; range != RANGE_ALL && upper <= (range == RANGE_BOOLEAN); upper++) {
        assume_condition(facts, range_bound(facts, integer, range, upper), true);
    }
}

static void put_answer(Facts *facts, const Symbolic *unknown, Answer answer) {
    journal_put(&facts->journal, &facts->shapes, unknown,
                arena_copy(facts->values->arena, &answer, 1, sizeof answer));
}

static void assume_shape(Facts *facts, const Symbolic *unknown, ShapeKind shape, size_t length,
                         bool holds) {
    const Answer *earlier = map_get(&facts->shapes, unknown);
    if (earlier && earlier->value) {
        return;
    }
    Answer answer = {shape, length,
                     holds ? give_shape(facts->values, unknown, shape, length) : NULL, earlier};
    put_answer(facts, unknown, answer);
    if (holds && shape == SHAPE_INTEGER) {
        assume_range(facts, answer.value, domain_range(unknown->domain));
    }
}

static Truth decide_shape(Facts *facts, const Symbolic *value, ShapeKind shape, size_t length) {
    if (value->kind != VALUE_UNKNOWN) {
        return truth_of(shape == shape_of(value) &&
                        (shape != SHAPE_TUPLE || length == value->count));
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

// False if the opposite is known.
static bool assume_if_possible(Facts *facts, Question question, bool holds) {
    Truth truth = facts_decide(facts, question);
    if (truth == TRUTH_UNKNOWN) {
        facts_assume(facts, question, holds);
    }
    return truth != truth_of(!holds);
}

static bool may_hold(const Facts *facts, const Symbolic *whole, const Symbolic *unknown,
                     int *visits) {
    whole = facts_resolve(facts, whole);
    bool holds = whole == unknown || --*visits < 0;
    for (size_t i = 0; !holds && !whole->ground && i < whole->count; i++) {
        holds = may_hold(facts, whole->items[i], unknown, visits);
    }
    return holds;
}

// The unknown resolves to the value from now on, so what was known of it passes to the value.
static bool bind(Facts *facts, const Symbolic *unknown, const Symbolic *value) {
    if (may_hold(facts, value, unknown, &(int){VISITS})) {
        return true;
    }
    const Answer *answers = map_get(&facts->shapes, unknown);
    for (const Answer *answer = answers; answer; answer = answer->earlier) {
        Truth truth = decide_shape(facts, value, answer->shape, answer->length);
        if (truth == TRUTH_UNKNOWN) {
            assume_shape(facts, value, answer->shape, answer->length, answer->value);
        } else if (truth != truth_of(answer->value)) {
            return false;
        }
    }
    facts->version = ++facts->values->algebra.work;
    put_answer(facts, unknown, (Answer){.value = value, .earlier = answers});
    return true;
}

static bool unify_within(Facts *facts, const Symbolic *a, const Symbolic *b, int *visits) {
    values_spend(facts->values, 1);
    a = facts_resolve(facts, a);
    b = facts_resolve(facts, b);
    if (a == b || --*visits < 0) {
        return true;
    }
    if (b->kind == VALUE_UNKNOWN) {
        // Keep the one with a domain, or else the older.
        bool keep_a = a->kind != VALUE_UNKNOWN ||
                      (a->domain == b->domain ? a->id < b->id : b->domain == domain_any());
        if (keep_a) {
            return unify_within(facts, b, a, visits);
        }
        return bind(facts, a, b);
    }
    // An unknown may have conditions on the atom that it would be, which must go on to hold.
    if (a->kind == VALUE_UNKNOWN && b->kind != VALUE_ATOM) {
        return facts_decide(facts, shape_question(a, b)) != TRUTH_FALSE &&
               (facts_resolve(facts, a) == a ? bind(facts, a, b)
                                             : unify_within(facts, a, b, visits));
    }
    if (!assume_if_possible(facts, shape_question(a, b), true)) {
        return false;
    }
    a = facts_resolve(facts, a);
    if (value_is_number(a)) {
        Question equal = {.condition = polynomial_apply(&facts->values->algebra, OPERATOR_EQUAL,
                                                        a->number, b->number)};
        return assume_if_possible(facts, equal, true);
    }
    bool possible = true;
    for (size_t i = 0; possible && a->kind == VALUE_TUPLE && i < a->count; i++) {
        possible = unify_within(facts, a->items[i], b->items[i], visits);
    }
    return possible;
}

bool facts_unify(Facts *facts, const Symbolic *a, const Symbolic *b) {
    return unify_within(facts, a, b, &(int){VISITS});
}

static bool solver_entails(Facts *facts, const Polynomial *condition) {
    Algebra *algebra = &facts->values->algebra;
    size_t count = facts->conditions.count;
    Constraint *constraints = NEW_ARRAY(algebra->arena, Constraint, count + 1);
    uint64_t failures = facts->values->failed_queries;
    for (size_t i = 0; i <= count; i++) {
        const Polynomial *next = i < count ? facts->conditions.items[i] : condition;
        constraints[i].formula = failures < FAILURES_UNTIL_LINEAR
                                     ? polynomial_formula(algebra, next)
                                     : polynomial_linear_formula(algebra, next);
        constraints[i].holds = i < count;
    }
    SolverUse before = solver_use(facts->solver);
    SolverAnswer answer = (failures < FAILURES_UNTIL_NO_Z3 ? solver_check : solver_check_quickly)(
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
    if (value_is_number(a)) {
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

bool facts_is_function(Facts *facts, const Symbolic *value) {
    return facts_decide(facts, (Question){.subject = value, .shape = SHAPE_FUNCTION}) == TRUTH_TRUE;
}

static bool in_domain(Facts *facts, const Symbolic *value, const Domain *domain, int *visits);

static bool in_alternative(Facts *facts, const Symbolic *value, const Alternative *alternative,
                           int *visits) {
    Constant constant;
    if (value_as_constant(facts->values, value, &constant)) {
        return alternative_has_constant(alternative, constant);
    }
    if (value->kind == VALUE_INTEGER) {
        return alternative->kind == ELEMENT_INTEGER &&
               facts_entail(facts, range_bound(facts, value, alternative->range, false)) &&
               facts_entail(facts, range_bound(facts, value, alternative->range, true));
    }
    if (alternative->kind == ELEMENT_TABLE) {
        return !alternative->input && !alternative->output && facts_is_function(facts, value);
    }
    bool within = value->kind == VALUE_TUPLE && alternative_has_length(alternative, value->count);
    for (size_t i = 0; within && i < value->count; i++) {
        within = in_domain(facts, value->items[i], alternative_item(alternative, i), visits);
    }
    return within;
}

static bool in_domain(Facts *facts, const Symbolic *value, const Domain *domain, int *visits) {
    const Symbolic *known = facts_resolve(facts, value);
    bool within = domain == domain_any() ||
                  (value->kind == VALUE_UNKNOWN && value->domain == domain) ||
                  (known->kind == VALUE_UNKNOWN && known->domain == domain);
    for (size_t i = 0; !within && i < domain->count && --*visits > 0; i++) {
        within = in_alternative(facts, known, &domain->alternatives[i], visits);
    }
    return within;
}

bool facts_within(Facts *facts, const Symbolic *value, const Domain *domain) {
    return in_domain(facts, value, domain, &(int){VISITS});
}

const Outcome *facts_add_outcome(Facts *facts, Outcome outcome) {
    const Outcome *added = arena_copy(facts->values->arena, &outcome, 1, sizeof outcome);
    facts->version = ++facts->values->algebra.work;
    PUSH(facts->values->arena, &facts->outcomes, added);
    journal_put(&facts->journal, &facts->left_outcomes, outcome.call, added);
    return added;
}
