// A body is a list of forms whose definitions see each other: a file, a lambda's body or a letrec.
//
// forms.c adds the forms, with the help of module.h. body.c lowers them, and records which refers
// to which. order.c then sorts them into `let` and `let rec`.
//
// A form is *eager* if it runs when its turn comes: an expression, or the definition of anything
// but a lambda. A procedure is lowered only once something refers to it.
#pragma once

#include "frontend/scheme/lower.h"

// A defined name. At the top level it may be defined several times.
struct SchemeLocation {
    LexicalScope *environment;
    SchemeDefinition *last;
    SchemeDefinition *so_far;   // the last one before the form that is being lowered
    SchemeDefinition *imported; // what the name meant before its first definition, once needed
    Diagnostic assignment;      // a set! of it
    bool is_inlined;            // by `define-inlinable`, so that its uses keep this definition
};

// One form of a body. An expression has no name.
struct SchemeDefinition {
    Body *body;
    size_t position;
    size_t ready; // the position of the first form that may read it
    const Datum *name, *value;
    LexicalScope *environment;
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
    size_t all_ready;                     // the position from which all that it reaches is defined
    const SchemeDefinition *redefinition; // the last that it reaches which redefines a name
    const Term *check;                    // runs just before it, and fails on an early read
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
    size_t lowered_count, lambda_depth;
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

// Among `last` and the definitions that it replaces, the one in force while the form at a position
// runs, or NULL. It is lowered if it has not been.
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

// Adds one such form to the body. Returns false if it is malformed.
typedef bool Declaration(Lowerer *lowerer, Body *body, const Datum *form);

// order.c

// Makes each eager definition fail if it reads a name too early.
void body_check_order(Lowerer *lowerer, Body *body, Nodes eager);

// A term that evaluates the roots in order, and binds what they need. The last root is an
// expression, and gives the result.
const Term *body_assemble(Lowerer *lowerer, const Body *body, Nodes roots);
