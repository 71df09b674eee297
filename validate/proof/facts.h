// What is known of the unknowns in the case at hand: their shapes, conditions on integers, and the
// outcomes of calls. Facts are added as cases are split, and taken back to a mark.
#pragma once

#include "core/term.h"
#include "validate/proof/value.h"
#include "validate/solver/knowledge.h"

// Is `condition` other than 0? Or, if that is NULL, does `subject` have the shape?
typedef struct {
    const Polynomial *condition;
    const Symbolic *subject;
    ShapeKind shape;
    size_t length;        // SHAPE_TUPLE
    const Symbolic *atom; // SHAPE_NAMED_ATOM
} Question;

// A call that the left program made, and how it ended.
typedef struct {
    const Symbolic *call;
    const Symbolic *result; // NULL if it went wrong
} Outcome;

typedef struct {
    SymbolicStore *values;
    Solver *solver;
    Journal journal; // of every map below
    Knowledge knowledge;
    VECTOR(const Polynomial *) conditions; // each is other than 0
    Map shapes;

    VECTOR(const Outcome *) outcomes;
    Map used;           // the outcomes that a call of the right program has matched
    Map left_outcomes;  // from a call to its latest outcome
    Map right_outcomes; // from a call of the right program to an outcome that it is known to match

    Map included;  // from a pair of values to a domain on which the second includes the first
    Map partners;  // from a left call to a right call that includes it
    Map summaries; // from a left call to its Summary

    uint64_t version; // changes whenever a fact is added
} Facts;

typedef struct {
    size_t changes, conditions, outcomes;
    uint64_t version;
} FactsMark;

Facts *facts_new(SymbolicStore *values, Solver *solver);
FactsMark facts_mark(const Facts *facts);
void facts_undo(Facts *facts, FactsMark mark);

// The value's outermost form, as far as it is known.
const Symbolic *facts_resolve(const Facts *facts, const Symbolic *value);

// The same, but an unknown also gets the shape of `model` if it can have no other.
const Symbolic *facts_resolve_like(Facts *facts, const Symbolic *value, const Symbolic *model);

// The call with its function resolved.
const Symbolic *facts_resolve_call(const Facts *facts, const Symbolic *call);

// Quick, and does not ask the solver. A subject that has the shape then resolves to it.
Truth facts_decide(Facts *facts, Question question);
void facts_assume(Facts *facts, Question question, bool holds);

// Assumes that two values are one, as far as facts can say so. False if they cannot be.
bool facts_unify(Facts *facts, const Symbolic *a, const Symbolic *b);

bool facts_is_function(Facts *facts, const Symbolic *value);

// Whether the value must be in the domain.
bool facts_within(Facts *facts, const Symbolic *value, const Domain *domain);

// Whether the condition must be other than 0. Asks the solver if it has to.
bool facts_entail(Facts *facts, const Polynomial *condition);
bool facts_entail_equal(Facts *facts, const Polynomial *a, const Polynomial *b);
bool facts_contradict(Facts *facts);

// Adds the answer to the facts, if the solver finds that they leave only one.
bool facts_deduce(Facts *facts, Question question);

// Whether two values are plainly one value.
bool facts_same(Facts *facts, const Symbolic *a, const Symbolic *b);

// Whether plainly nothing in the value is unknown but integers and atoms.
bool facts_holds_no_table(Facts *facts, const Symbolic *value);

const Outcome *facts_add_outcome(Facts *facts, Outcome outcome);
