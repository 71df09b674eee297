// Translates ("lowers") Scheme to a core term, in four steps:
//
// 1. syntax/ parses the text into S-expressions.
// 2. body/ collects the top-level forms, with those of modules and loaded files, into one Body.
// 3. expression.c lowers each form to a term. The built-in procedures come from library.scm.
// 4. read.c decides which forms make up the program, and body/order.c joins their terms.
//
// A file may hold unsupported code that the program never reaches. So an error does not stop
// lowering: it is stored with its top-level form, and reported in step 4 if that form is needed.
#pragma once

#include "frontend/scheme/read.h"
#include "frontend/scheme/syntax/datum.h"
#include "support/components.h"
#include "support/map.h"
#include "support/suggest.h"

typedef VECTOR(const Term *) Terms;
typedef struct Body Body;
typedef struct SchemeDefinition SchemeDefinition;
typedef struct SchemeLocation SchemeLocation;
typedef struct SchemeModule SchemeModule;

// The numbers of arguments that a procedure is written to take.
typedef struct {
    const char *name; // or NULL
    Data formals;     // of each clause
} SchemeArity;

// What a name means. Exactly one of the first four fields is set.
typedef struct Binding {
    const Term *term;         // a variable or a constant
    SchemeLocation *location; // a name that a Body defines
    const char *builtin;      // the language's own syntax or procedure of this name
    SchemeModule *module;
    const SchemeArity *arity; // of `term`, if it is known

    const char *name;
    bool is_import;
    bool is_sequential; // made by the form at `position` of a sequential LexicalScope
    size_t position;
    struct Binding *shadowed;
    size_t index; // in LexicalScope.bound
} Binding;

typedef struct LexicalScope {
    Map names; // to the nearest Binding
    VECTOR(Binding *) bound;
    VECTOR(const char *) prefixes; // under which the language's own names are imported
    struct LexicalScope *parent;
    SchemeModule *module; // whose forms stand here
    bool is_sequential;   // forms take effect one by one, as at a REPL, and may define a name again

    bool is_library;          // of library.scm
    struct LibrarySite *site; // with is_library: the program's call, for error positions
} LexicalScope;

typedef struct {
    Arena *arena;
    bool allow_free, is_racket, is_r7rs;
    bool has_other_streams;   // an import gives `stream-car` and its kin another meaning
    bool is_run, is_compared; // the term's purpose; if neither, it is to be printed
    bool will_link;           // as in ReadOptions
    const Term *link;         // as in Program
    Map free_variables;
    Diagnostic first_free;   // "not defined", for the first free variable
    Map features;            // of each name that has been looked up (refuse.c)
    struct Library *library; // read when it is first needed
    struct ModuleTable *modules;
    struct ScriptOutput *output;
    LexicalScope *environment;
    Body *top;
    size_t position; // of the top-level form that is being lowered
    size_t lambda_depth;
    const char *procedure_name; // for the lambda that is about to be lowered
    Span span;                  // that new terms get
    size_t suggestions;         // made so far
    size_t output_count;        // calls of `display` and the like so far
    size_t snapshot_size;       // see body/order.c

    // Errors that count even if the form that holds them is left out.
    Diagnostic mutation; // the first change to a pair, or to a variable that is not known
    Diagnostic fatal;    // the first form that could change anything
} Lowerer;

// environment.c

LexicalScope *environment_new(Arena *arena, LexicalScope *parent);

// A Binding shadows others of its name. drop_bindings removes all that were added since the mark.
Binding *add_binding(Lowerer *lowerer, LexicalScope *environment, const char *name,
                     Binding meaning);
Binding *bind_term(Lowerer *lowerer, const char *name, const Term *term);
const Variable *bind_variable(Lowerer *lowerer, const Datum *name);
size_t mark_bindings(const Lowerer *lowerer);
void drop_bindings(Lowerer *lowerer, size_t mark);

// Like bind_variable, but refuses a name that has been bound since the mark.
const Variable *bind_distinct(Lowerer *lowerer, const Datum *name, size_t mark);

// NULL unless the program itself binds the name. find_binding looks in the current environment.
const Binding *find_name(Lowerer *lowerer, const LexicalScope *environment, const char *name);
const Binding *find_binding(Lowerer *lowerer, const Datum *datum);

// Whether a name would mean something without the environment's own bindings.
bool has_outer_meaning(Lowerer *lowerer, const LexicalScope *environment, const char *name);

// The built-in name that the datum stands for, after renaming imports. NULL if the datum is no
// name, or if the program binds it.
const char *builtin_name(Lowerer *lowerer, const Datum *datum);
const char *head_name(Lowerer *lowerer, const Datum *form); // the same, of a list's first item
bool is_keyword(Lowerer *lowerer, const Datum *datum, const char *keyword);
bool is_form(Lowerer *lowerer, const Datum *datum, const char *keyword);

const Term *lower_name(Lowerer *lowerer, const Datum *name);

// A line of help that offers a known name near this one, or NULL.
const char *suggest_name(Lowerer *lowerer, const char *name);

// refuse.c: these record an error, and return a placeholder so that lowering can go on.

const Term *refuse(Lowerer *lowerer, const Datum *place, const char *format, ...) PRINTF_LIKE(3);
const Term *refuse_with(Lowerer *lowerer, Diagnostic error);
const Term *refuse_unbound(Lowerer *lowerer, const Datum *name);
const Term *refuse_literal(Lowerer *lowerer, const Datum *literal);

// NULL if the name is not known as one that the subset lacks. `form` is NULL unless the name stands
// at its head.
const Term *refuse_builtin(Lowerer *lowerer, const Datum *name, const Datum *form);

// The error for a call of `display` or the like, where the file is not read as a script.
Diagnostic output_refusal(Lowerer *lowerer, const Datum *name);

// Whether some Scheme has a built-in of this name, which the subset lacks.
bool outside_of_subset(Lowerer *lowerer, const char *name);

// Whether a top-level form with this built-in or unknown name at its head could define something.
bool may_define(Lowerer *lowerer, const char *name);

// Looks through a form that is not understood for what could change the rest of the program.
void note_effects(Lowerer *lowerer, const Datum *form);
const Term *refuse_macro_definition(Lowerer *lowerer, const Datum *form);
const Term *refuse_macro_use(Lowerer *lowerer, const Datum *form);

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

SchemeSyntax lower_lambda, lower_case_lambda;                         // procedure.c
SchemeSyntax lower_let, lower_let_star, lower_letrec, lower_do;       // bind.c
SchemeSyntax lower_if, lower_when, lower_unless, lower_and, lower_or; // control.c
SchemeSyntax lower_cond, lower_case, lower_error;                     // control.c
SchemeSyntax lower_delay, lower_delay_force, lower_cons_stream;       // control.c
SchemeSyntax lower_quote, lower_quasiquote;                           // quote.c

const Term *lower_constant(Lowerer *lowerer, const Datum *datum);

// procedure.c

// As lower_expression, but a procedure has the name in its errors.
const Term *lower_named(Lowerer *lowerer, const char *name, const Datum *datum);

// (lambda formals body …), from a list of (body …).
const Term *lower_procedure(Lowerer *lowerer, const char *name, const Datum *formals,
                            const Datum *body);

// NULL unless the datum is a lambda or a case-lambda.
const SchemeArity *arity_of_lambda(Lowerer *lowerer, const char *name, const Datum *datum);

// As arity_of_lambda, but also of a name that is certain to be bound to one.
const SchemeArity *known_arity(Lowerer *lowerer, const Datum *datum);

// The first clause that takes so many arguments, or the number of clauses if none does.
size_t arity_clause(const SchemeArity *arity, size_t count);
bool arity_accepts(const SchemeArity *arity, size_t count);

// A call that is known to have the wrong number of arguments.
const Term *make_arity_error(Lowerer *lowerer, const SchemeArity *arity, Terms operands);

// Wraps the procedure, so that a wrong number of arguments is reported at the current span.
const Term *check_arity_here(Lowerer *lowerer, const SchemeArity *arity, const Term *procedure);

// primitive.c

// A direct call as core operations, or NULL if no primitive of this name takes so many operands.
const Term *call_primitive(Lowerer *lowerer, const char *name, Terms operands);
const Term *make_eqv(Lowerer *lowerer, const Term *left, const Term *right);

// script.c

// NULL unless the call is one that a script prints with, and stands outside any procedure.
const Term *lower_output(Lowerer *lowerer, const char *name, const Datum *form);

// Records that a `do` loop prints. The loop must be called only in tail position.
void note_printing_loop(Lowerer *lowerer, const Variable *loop);

// Prints the value of a top-level expression, as a Racket module does.
const Term *print_unless_void(Lowerer *lowerer, const Term *value);

// Turns a term that prints into one that returns its output (Io.is_script).
const Term *make_script(Lowerer *lowerer, const Term *term);
