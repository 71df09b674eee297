// Definitions that see each other: those of a file, of a lambda's body, or of a letrec.
//
// Values and expressions are *eager*: they are evaluated in turn. A procedure is lowered only once
// something refers to it. The references then order everything into `let` and `let rec`.
#pragma once

#include "frontend/scheme/lower.h"

// An expression among definitions is one without a name.
struct SchemeDefinition {
    Body *body;
    size_t position;
    const Datum *name, *value;
    const Variable *variable;
    bool is_procedure, is_library, is_wanted;
    const Term *term;         // once it is lowered
    Span site;                // for Environment.site
    SchemeDefinition *passed; // in the last of a name: the latest that lowering has come past

    // At the top level only.
    bool replaces;         // an earlier one of the same name
    Diagnostic error;      // the first in its own text
    Diagnostic assignment; // a set! of it
    bool does_io;
};

struct Body {
    VECTOR(SchemeDefinition *) definitions;
    VECTOR(Nodes) references; // of each definition, by position
    Nodes waiting;            // wanted, and not yet lowered
    SchemeDefinition *current;
    size_t passed_count, lambda_depth;
};

// The value of (define name value) or (define header body …), or NULL if the form is neither.
const Datum *definition_parts(Arena *arena, const Datum *form, const Datum **name);

// Binds the name, unless that is NULL.
SchemeDefinition *body_define(Lowerer *lowerer, Body *body, const Datum *name, const Datum *value);

// A definition, an expression, or a `begin` of them.
void body_add_form(Lowerer *lowerer, Body *body, const Datum *form);

// Lowers the eager definitions added since the last call, and all that they reach. Returns the
// former.
Nodes body_lower(Lowerer *lowerer, Body *body);

// The roots in order, with what they need, for the value of the last, which is an expression.
const Term *body_assemble(Lowerer *lowerer, const Body *body, Nodes roots);

// Within its own cycle, a value's name is bound to a procedure that makes it. This turns those uses
// into calls, in one walk over the finished program.
const Term *call_makers(Lowerer *lowerer, const Term *term);

// NULL unless the nearest binder of the name is a definition.
SchemeDefinition *last_definition(const Lowerer *lowerer, const char *name);

// The definition that a use of this one's name means here, or NULL if it comes too early.
SchemeDefinition *definition_in_force(const Lowerer *lowerer, SchemeDefinition *last);
const Term *definition_use(Lowerer *lowerer, SchemeDefinition *definition);

// A list's items from `first` on, as the body of a lambda.
const Term *lower_body(Lowerer *lowerer, const Datum *list, size_t first);
