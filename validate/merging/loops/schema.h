// A schema is a value with holes, such as the calls that a loop makes of itself: the closure that
// it passes along is fixed, and the list that it walks is a hole. A hole has a domain, and so holds
// no closure.
#pragma once

#include "validate/merging/expression.h"

typedef enum {
    SCHEMA_FIXED,
    SCHEMA_HOLE,
    SCHEMA_NODE,  // a tuple or a closure like `value`, with a schema for each part
    SCHEMA_UNION, // one of the parts; a hole holds the atom that says which
} SchemaKind;

typedef struct SchemaNode SchemaNode;

struct SchemaNode {
    SchemaKind kind;
    const Expression *value;
    size_t hole;
    size_t count;
    const SchemaNode *const *parts;
};

typedef struct {
    const SchemaNode *root; // NULL has no instances
    size_t count;
    const Domain *const *domains; // of the holes
    const FormalsSet *dependence;
} Schema;

// The atom that stands for that part of a union.
const Expression *schema_selector(Merger *merger, size_t index);

// Where the value is an instance, and the tuple of what its holes hold there.
Guarded schema_match(Merger *merger, const Schema *schema, const Expression *value);

// The instance whose holes hold the items of a tuple.
const Expression *schema_fill(Merger *merger, const Schema *schema, const Expression *holes);

// Guesses the narrowest schema that has each sample as an instance where its guard holds. It fixes
// nothing that depends on formals that are closed. Nothing trusts the guess (generalize.c).
Schema schema_generalize(Merger *merger, GuardedCases samples);

// Notes the parts of the inputs' domain, as the first guesses for holes.
void schema_note_domain(Merger *merger, const Domain *domain);
