// Definitions that see each other: those of a file, of a lambda's body, or of a letrec.
//
// Values and expressions are *eager*: they are evaluated in turn. A procedure is lowered only once
// something refers to it. The references then order everything into `let` and `let rec`.
#pragma once

#include "frontend/scheme/lower.h"

// A defined name. At the top level it may be defined several times.
struct SchemeLocation {
    Environment *environment;
    SchemeDefinition *last;
    SchemeDefinition *passed;   // the latest that lowering has come past
    SchemeDefinition *imported; // what the name meant before its first definition, once needed
    Diagnostic assignment;      // a set! of it
    bool is_inlined;            // by `define-inlinable`, so that its uses keep this definition
};

// An expression among definitions is one without a name.
struct SchemeDefinition {
    Body *body;
    size_t position;
    size_t ready; // the position of the first form that may read it
    const Datum *name, *value;
    Environment *environment;
    SchemeLocation *location;
    SchemeDefinition *earlier; // the one that it replaces
    const Variable *variable;
    bool is_procedure, is_macro, is_library, is_used;
    bool replaces_import;     // or a built-in
    const SchemeArity *arity; // of a procedure
    const Term *term;         // once it is lowered
    bool prints;
    struct LibrarySite *site; // with is_library

    // See order.c.
    size_t horizon;                       // the latest `ready` among all that it reaches
    const SchemeDefinition *redefinition; // the latest of those that replaces another meaning
    const Term *check;                    // to evaluate just before it
    Nodes needs;                          // what `term` and `check` use

    // At the top level only.
    Diagnostic error;  // the first in its own text
    Diagnostic output; // the error for its first output, unless the file is a script
    bool does_io;
};

struct Body {
    VECTOR(SchemeDefinition *) definitions;
    VECTOR(Nodes) references; // of each definition, by position
    Nodes waiting;            // used, and not yet lowered
    SchemeDefinition *current;
    size_t passed_count, lambda_depth;
};

// body.c

// The value of (define name value) or (define header body …), or NULL if the form is neither.
const Datum *definition_parts(Arena *arena, const Datum *form, const Datum **name);

// Binds the name in the current environment, unless it is NULL.
SchemeDefinition *body_define(Lowerer *lowerer, Body *body, const Datum *name, const Datum *value);

// Lowers the eager definitions added since the last call, and all that they reach. Returns the
// former.
Nodes body_lower(Lowerer *lowerer, Body *body);

// The definition that a use of the name means here, or NULL if it comes too early.
SchemeDefinition *definition_in_force(const Lowerer *lowerer, const SchemeLocation *location);

// The one of its name that holds while the form at a position runs, lowered. NULL if none does.
SchemeDefinition *definition_at_time(Lowerer *lowerer, SchemeDefinition *last, size_t position);

const Term *definition_use(Lowerer *lowerer, SchemeDefinition *definition);
const Term *make_early_read(Lowerer *lowerer, const SchemeDefinition *definition);

// A list's items from `first` on, as the body of a lambda.
const Term *lower_body(Lowerer *lowerer, const Datum *list, size_t first);

// forms.c

// Adds a list's items from `first` on: definitions, expressions, modules, imports and so on.
void body_add_forms(Lowerer *lowerer, Body *body, const Datum *list, size_t first);

// Whether the name heads forms that only a body may hold.
bool names_declaration(const char *name);
bool declaration_is_top_only(const char *name);

// Such a form. False if it is malformed.
typedef bool Declaration(Lowerer *lowerer, Body *body, const Datum *form);

// order.c

// Makes each eager definition fail if it reads a name too early.
void body_check_order(Lowerer *lowerer, Body *body, Nodes eager);

// The roots in order, with what they need, for the value of the last, which is an expression.
const Term *body_assemble(Lowerer *lowerer, const Body *body, Nodes roots);
