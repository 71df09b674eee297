// Errors, and the names of what Scheme has beyond the subset.
#include <fnmatch.h>
#include <string.h>

#include "frontend/scheme/build.h"
#include "frontend/scheme/library.h"

// Each takes a walk over all names, and a file with many errors reports only one.
enum { MOST_SUGGESTIONS = 20 };

#define INPUT_OUTPUT "input or output"
#define PAIR_MUTATION "mutable pairs"

// The first match counts. A pattern is a shell's, so a `?` in a name matches too.
static const struct {
    const char *what, *patterns;
} outside[] = {
    {INPUT_OUTPUT,
     "display displayln newline write write-* writeln print println printf fprintf eprintf "
     "pretty-print pp put-* get-line get-char get-datum get-string-* read read-* peek-char "
     "command-line command-line-arguments program-arguments current-* exit emergency-exit time "
     "time-apply runtime real-time cpu-time get-internal-*-time flush-output* force-output "
     "fresh-line *-port *-port? open-* close-* with-*put-* call-with-*put-* eof-object* getenv "
     "get-environment-* file-exists? delete-file scheme-start module+ module[*] format "
     "simple-format"},
    {"assignment", "set! set!-values fluid-let"},
    {PAIR_MUTATION, "set-car! set-cdr! list-set! append! reverse! sort! filter! merge! mcons"},
    {"mutable boxes", "box box? unbox set-box!"},
    {"bytevectors", "*bytevector*"},
    {"vectors", "vector vector? vector-* make-vector build-vector subvector *->vector"},
    {"strings", "string string[-?=<>]* make-string substring *->string ~a ~s"},
    {"characters", "char[-?=<>]* *->char digit-value"},
    {"floats", "sqrt exp log sin cos tan asin acos atan inexact exact->inexact fl[-+*/=<>]* "
               "rationalize nan? make-rectangular make-polar real-part imag-part"},
    {"fixnum operations", "fx[-+*/=<>]* fixnum?"},
    {"macros", "define-syntax define-syntax-rule define-macro defmacro let-syntax letrec-syntax "
               "syntax-rules syntax-case syntax"},
    {"continuations",
     "call/cc call/1cc call/ec call-with-*-continuation let/cc let/ec dynamic-wind"},
    {"exception handlers", "guard with-exception-handler with-handlers catch raise-continuable "
                           "error-object* condition*"},
    {"multiple values", "values call-with-values let-values let[*]-values define-values receive "
                        "exact-integer-sqrt floor/ truncate/ div-and-mod partition"},
    {"records", "define-record-type define-record define-structure define-struct struct"},
    {"promises", "delay delay-force force make-promise promise? cons-stream stream-cons"},
    {"parameters", "parameterize make-parameter"},
    {"hash tables", "hash hash-* hashtable* make-hash* make-*-hashtable"},
    {"pattern matching", "match match-let match-lambda match-define define/match"},
    {"optional arguments", "lambda[*] define[*] named-lambda"},
    {"comprehensions", "for for[*] for/* for[*]/* in-range in-list"},
    {"random or fresh values", "random gensym generate-uninterned-symbol"},
    {"loading or evaluation of code", "eval load include interaction-environment"},
};

static bool matches_any(const char *name, const char *patterns) {
    while (*patterns) {
        char pattern[40] = {0};
        size_t length = strcspn(patterns, " ");
        memcpy(pattern, patterns, length);
        if (fnmatch(pattern, name, 0) == 0) {
            return true;
        }
        patterns += length + (patterns[length] == ' ');
    }
    return false;
}

static const char *what_is_outside(const char *name) {
    for (size_t i = 0; i < LENGTH(outside); i++) {
        if (matches_any(name, outside[i].patterns)) {
            return outside[i].what;
        }
    }
    return NULL;
}

static void keep_first(Diagnostic *kept, Diagnostic error) {
    *kept = kept->message ? *kept : error;
}

static const Term *charge(Lowerer *lowerer, Diagnostic error) {
    keep_first(&lowerer->top->current->error, error);
    return make_wrong(lowerer, NULL);
}

const Term *refuse(Lowerer *lowerer, const Datum *place, const char *format, ...) {
    Text message = {.arena = lowerer->arena};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&message, format, arguments);
    va_end(arguments);
    return charge(lowerer, (Diagnostic){place->span, .message = text_string(&message)});
}

const Term *refuse_unbound(Lowerer *lowerer, const Datum *name) {
    const char *text = builtin_name(lowerer, name);
    Diagnostic error = {name->span,
                        .message = format_string(lowerer->arena, "'%s' is not defined", text)};
    if (!lowerer->top->current->error.message && lowerer->suggestions++ < MOST_SUGGESTIONS) {
        error.help = suggest_name(lowerer, text);
    }
    return charge(lowerer, error);
}

const Term *refuse_literal(Lowerer *lowerer, const Datum *literal) {
    if (literal->kind == DATUM_PRIMITIVE) {
        return refuse(lowerer, literal, "a primitive cannot be quoted");
    }
    return refuse(lowerer, literal, "%s are outside the pure subset of Scheme%s",
                  literal->kind == DATUM_STRING ? "strings" : literal->what,
                  literal->kind == DATUM_STRING ? ", except as arguments of 'error'" : "");
}

// Code that the entry does not reach can still change what it sees.
static void note_assignment(Lowerer *lowerer, const Datum *form, Diagnostic error) {
    const Datum *name = form && form->list.count > 1 ? form->list.items[1] : NULL;
    const Binding *target = name ? find_binding(lowerer, name) : NULL;
    if (!target) {
        bool is_library = name && name->kind == DATUM_SYMBOL && library_has(lowerer, name->name);
        keep_first(is_library ? &lowerer->library_assignment : &lowerer->mutation, error);
    } else if (target->definition) {
        keep_first(&target->definition->assignment, error);
    }
}

const Term *refuse_builtin(Lowerer *lowerer, const Datum *name, const Datum *form) {
    const char *text = builtin_name(lowerer, name);
    const char *what = what_is_outside(text);
    if (!what) {
        return NULL;
    }
    Diagnostic error = {
        name->span, .message = format_string(
                        lowerer->arena,
                        "'%s' is outside the pure subset of Scheme, which has no %s", text, what)};
    if (strcmp(what, INPUT_OUTPUT) == 0) {
        lowerer->top->current->does_io = true;
        error.help =
            "a file that ends in I/O means its 'main', or the definition that --entry names; "
            "that must not reach any I/O";
    } else if (strcmp(what, PAIR_MUTATION) == 0) {
        keep_first(&lowerer->mutation, error);
    } else if (strcmp(text, "set!") == 0) {
        note_assignment(lowerer, form, error);
    }
    return charge(lowerer, error);
}
