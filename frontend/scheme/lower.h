// What the files that lower Scheme to the core share.
//
// Lowering goes on after an error, with `wrong` in its place, and charges the error to the
// top-level form that holds it. Only at the end is it known which of those forms count (read.c).
#pragma once

#include "frontend/scheme/read.h"
#include "frontend/scheme/syntax/datum.h"
#include "support/components.h"
#include "support/map.h"
#include "support/suggest.h"

typedef VECTOR(const Term *) Terms;
typedef struct Body Body;
typedef struct SchemeDefinition SchemeDefinition;

typedef struct Binding {
    const char *name;
    const Term *term;             // a variable or a constant
    SchemeDefinition *definition; // NULL unless a Body binds the name
    struct Binding *shadowed;
    size_t index; // in Environment.bound
} Binding;

typedef struct {
    Map names; // to the nearest Binding
    VECTOR(Binding *) bound;
    bool is_library;
    Span site; // in the library: the call in the program that it works for, if there is just one
} Environment;

typedef struct {
    Arena *arena;
    bool allow_free, is_racket;
    Map free_variables;
    Map makers; // variables of values on cycles, to whether call_makers is within the cycle
    struct Library *library; // read when it is first needed
    Environment *environment;
    Body *top;
    size_t lambda_depth;
    Span span;                     // that new terms get
    size_t suggestions;            // made so far
    Diagnostic mutation;           // the first change to a pair, or to a variable that is not known
    Diagnostic library_assignment; // the first set! of a name of the library
} Lowerer;

// environment.c

// A Binding hides others of its name until it is dropped. A mark is a count of bindings.
Binding *bind_term(Lowerer *lowerer, const char *name, const Term *term);
const Variable *bind_variable(Lowerer *lowerer, const Datum *name);
size_t mark_bindings(const Lowerer *lowerer);
void drop_bindings(Lowerer *lowerer, size_t mark);

// Like bind_variable, but refuses a name that has been bound since the mark.
const Variable *bind_distinct(Lowerer *lowerer, const Datum *name, size_t mark);

// NULL unless the datum is a name that the program binds here.
const Binding *find_binding(Lowerer *lowerer, const Datum *datum);

// The name of the syntax or the procedure that the datum stands for, if the program leaves that to
// the language. Otherwise NULL.
const char *builtin_name(Lowerer *lowerer, const Datum *datum);
bool is_keyword(Lowerer *lowerer, const Datum *datum, const char *keyword);
bool is_form(Lowerer *lowerer, const Datum *datum, const char *keyword);
bool is_lambda(Lowerer *lowerer, const Datum *datum);
bool defines_macro(Lowerer *lowerer, const Datum *datum);

const Term *lower_name(Lowerer *lowerer, const Datum *name);

// A line of help that offers a known name near this one, or NULL.
const char *suggest_name(Lowerer *lowerer, const char *name);

// refuse.c: all of these return a term to go on with.

const Term *refuse(Lowerer *lowerer, const Datum *place, const char *format, ...) PRINTF_LIKE(3);
const Term *refuse_unbound(Lowerer *lowerer, const Datum *name);
const Term *refuse_literal(Lowerer *lowerer, const Datum *literal);

// NULL if the name is not known as one that the subset lacks. `form` is NULL unless the name stands
// at its head.
const Term *refuse_builtin(Lowerer *lowerer, const Datum *name, const Datum *form);

// expression.c

const Term *lower_expression(Lowerer *lowerer, const Datum *datum);
Terms lower_each(Lowerer *lowerer, const Datum *list, size_t first);

// A list's items from `first` on, in turn, for the value of the last. Void if there are none.
const Term *lower_sequence(Lowerer *lowerer, const Datum *list, size_t first);

bool names_syntax(const char *name);
void offer_syntax(Suggestion *suggestion);

// Special forms, each given as a proper list of at least the length that expression.c demands. They
// return NULL if it is malformed.
typedef const Term *SchemeSyntax(Lowerer *lowerer, const Datum *form);

SchemeSyntax lower_lambda, lower_case_lambda, lower_let, lower_let_star, lower_letrec,
    lower_do;                                                         // bind.c
SchemeSyntax lower_if, lower_when, lower_unless, lower_and, lower_or; // control.c
SchemeSyntax lower_cond, lower_case, lower_error;                     // control.c
SchemeSyntax lower_quote, lower_quasiquote;                           // quote.c

const Term *lower_constant(Lowerer *lowerer, const Datum *datum);

// The (formals body …) of a well-formed lambda or case-lambda that takes so many arguments, or
// NULL.
const Datum *procedure_clause(Arena *arena, const Datum *procedure, size_t count);

// primitive.c

// A direct call as core operations, or NULL if no primitive of this name takes so many operands.
const Term *call_primitive(Lowerer *lowerer, const char *name, Terms operands);
const Term *make_eqv(Lowerer *lowerer, const Term *left, const Term *right);
