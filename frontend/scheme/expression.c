// Expressions: constants, names, calls, and the table of special forms.
#include <string.h>

#include "frontend/scheme/body/body.h"
#include "frontend/scheme/build.h"
#include "frontend/scheme/library.h"
#include "support/guard.h"

static const Term *lower_begin(Lowerer *lowerer, const Datum *form) {
    return lower_sequence(lowerer, form, 1);
}

static const Term *lower_include(Lowerer *lowerer, const Datum *form) {
    // As the one form of a body, to which it adds those of the files.
    return lower_body(lowerer, &(Datum){DATUM_LIST, form->span, .list = {1, &form, NULL}}, 0);
}

// One that is well formed and well placed never gets here.
static const Term *lower_misplaced(Lowerer *lowerer, const Datum *form) {
    (void)lowerer, (void)form;
    return NULL;
}

typedef struct {
    const char *name;
    SchemeSyntax *lower;
    size_t least, most; // operands
    const char *expected;
} Keyword;

#define ANY SIZE_MAX

static const Keyword keywords[] = {
    {"if", lower_if, 2, 3, "(if test then) or (if test then else)"},
    {"lambda", lower_lambda, 2, ANY, "(lambda (name ...) body ...)"},
    {"λ", lower_lambda, 2, ANY, "(λ (name ...) body ...)"},
    {"case-lambda", lower_case_lambda, 0, ANY, "(case-lambda ((name ...) body ...) ...)"},
    {"let", lower_let, 2, ANY, "(let ((name value) ...) body ...)"},
    {"let*", lower_let_star, 2, ANY, "(let* ((name value) ...) body ...)"},
    {"letrec", lower_letrec, 2, ANY, "(letrec ((name value) ...) body ...)"},
    {"letrec*", lower_letrec, 2, ANY, "(letrec* ((name value) ...) body ...)"},
    {"do", lower_do, 2, ANY, "(do ((name first next) ...) (test result ...) body ...)"},
    {"cond", lower_cond, 0, ANY, "(cond (test result ...) ... (else result ...))"},
    {"case", lower_case, 1, ANY, "(case key ((datum ...) result ...) ... (else result ...))"},
    {"and", lower_and, 0, ANY, "(and test ...)"},
    {"or", lower_or, 0, ANY, "(or test ...)"},
    {"when", lower_when, 2, ANY, "(when test result ...)"},
    {"unless", lower_unless, 2, ANY, "(unless test result ...)"},
    {"begin", lower_begin, 0, ANY, "(begin expression ...)"},
    {"quote", lower_quote, 1, 1, "(quote datum)"},
    {"quasiquote", lower_quasiquote, 1, 1, "(quasiquote template)"},
    {"delay", lower_delay, 1, 1, "(delay expression)"},
    {"delay-force", lower_delay_force, 1, 1, "(delay-force expression)"},
    {"cons-stream", lower_cons_stream, 2, 2, "(cons-stream first rest)"},
    {"include", lower_include, 1, ANY, "(include \"file\" ...)"},
    {"unquote", lower_misplaced, 0, ANY, ",expression inside a quasiquote"},
    {"unquote-splicing", lower_misplaced, 0, ANY, ",@expression inside a quasiquoted list"},
    {"else", lower_misplaced, 0, ANY, "it in the last clause of a cond or a case"},
    {"=>", lower_misplaced, 0, ANY, "it in a clause of a cond or a case"},

    // Procedures, but their messages are made from their text. No handler can exist, so all go
    // wrong.
    {"error", lower_error, 0, ANY, "(error message irritant ...)"},
    {"errorf", lower_error, 0, ANY, "(errorf who message irritant ...)"},
    {"assertion-violation", lower_error, 0, ANY, "(assertion-violation who message irritant ...)"},
    {"raise", lower_error, 0, ANY, "(raise value)"},
    {"$oops", lower_error, 0, ANY, "($oops who message irritant ...)"},
    {"throw", lower_error, 0, ANY, "(throw key value ...)"},
};

static const Keyword *find_keyword(const char *name) {
    for (size_t i = 0; i < LENGTH(keywords); i++) {
        if (strcmp(name, keywords[i].name) == 0) {
            return &keywords[i];
        }
    }
    return NULL;
}

bool names_syntax(const char *name) {
    return find_keyword(name);
}

void offer_syntax(Suggestion *suggestion) {
    for (size_t i = 0; i < LENGTH(keywords); i++) {
        suggestion_offer(suggestion, keywords[i].name);
    }
}

Terms lower_each(Lowerer *lowerer, const Datum *list, size_t first) {
    size_t count = list->list.count - first;
    Terms terms = {NEW_ARRAY(lowerer->arena, const Term *, count), count, count};
    for (size_t i = 0; i < count; i++) {
        terms.items[i] = lower_expression(lowerer, list->list.items[first + i]);
    }
    return terms;
}

const Term *lower_sequence(Lowerer *lowerer, const Datum *list, size_t first) {
    Terms terms = lower_each(lowerer, list, first);
    const Term *last = terms.count > 0 ? POP(&terms) : make_void(lowerer);
    return make_after(lowerer, terms, last);
}

static const Term *lower_special(Lowerer *lowerer, const Keyword *keyword, const Datum *form) {
    size_t count = form->list.count - 1;
    bool fits = !form->list.tail && count >= keyword->least && count <= keyword->most;
    const Term *term = fits ? keyword->lower(lowerer, form) : NULL;
    if (!term) {
        term = refuse(lowerer, form, "bad '%s': expected %s", keyword->name, keyword->expected);
        note_effects(lowerer, form);
    }
    return term;
}

// In a run, a procedure that the library calls wrongly is reported at the program's call.
static const Term *lower_library_call(Lowerer *lowerer, const Datum *form, const char *name) {
    Terms operands = lower_each(lowerer, form, 1);
    bool checks =
        lowerer->is_run && !lowerer->environment->is_library && library_calls_back(lowerer, name);
    for (size_t i = 0; checks && i < operands.count; i++) {
        const SchemeArity *arity = known_arity(lowerer, form->list.items[i + 1]);
        if (arity && operands.items[i]->kind == TERM_VARIABLE) {
            operands.items[i] = check_arity_here(lowerer, arity, operands.items[i]);
        }
    }
    return library_call(lowerer, name, operands);
}

// Operands are lowered even under a name that is refused, to learn whether they do I/O.
static const Term *lower_call(Lowerer *lowerer, const Datum *form, const char *builtin) {
    if (builtin && library_has(lowerer, builtin)) {
        return lower_library_call(lowerer, form, builtin);
    }
    if (builtin && strcmp(builtin, "values") == 0 && form->list.count == 2) {
        return lower_expression(lowerer, form->list.items[1]);
    }
    const Term *output = builtin ? lower_output(lowerer, builtin, form) : NULL;
    if (output) {
        return output;
    }
    const Datum *head = form->list.items[0];
    const Term *refused = builtin ? refuse_builtin(lowerer, head, form) : NULL;
    const Term *procedure = refused ? refused : lower_expression(lowerer, head);
    const SchemeArity *arity = known_arity(lowerer, head);
    Terms operands = lower_each(lowerer, form, 1);
    return arity && !arity_accepts(arity, operands.count)
               ? make_after(lowerer, TERMS(procedure), make_arity_error(lowerer, arity, operands))
               : make_call(lowerer, procedure, operands);
}

static const Term *lower_list(Lowerer *lowerer, const Datum *form) {
    if (form->list.count == 0) {
        return refuse(lowerer, form, "() is not an expression; the empty list is written '()");
    }
    const Binding *binding = find_binding(lowerer, form->list.items[0]);
    if (binding && binding->location && binding->location->last->is_macro) {
        return refuse_macro_use(lowerer, form);
    }
    const char *builtin = head_name(lowerer, form);
    const Keyword *keyword = builtin ? find_keyword(builtin) : NULL;
    if (keyword) {
        return lower_special(lowerer, keyword, form);
    }
    if (form->list.tail) {
        note_effects(lowerer, form);
        return refuse(lowerer, form, "a call cannot have a dot; use 'apply'");
    }
    return lower_call(lowerer, form, builtin);
}

const Term *lower_expression(Lowerer *lowerer, const Datum *datum) {
    guard_check_stack();
    Span outer = lowerer->span;
    Span site = library_site_span(lowerer->environment->site);
    lowerer->span = site.source ? site : datum->span;
    const Term *term = builtin_name(lowerer, datum) || find_binding(lowerer, datum)
                           ? lower_name(lowerer, datum)
                       : datum->kind == DATUM_LIST ? lower_list(lowerer, datum)
                                                   : lower_constant(lowerer, datum);
    lowerer->span = outer;
    return term;
}
