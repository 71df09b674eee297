// Errors, and what Scheme has beyond the subset.
//
// A form that is refused may still be left out of the program (read.c). That is safe only if it
// cannot change the other forms, so each unsupported feature is listed with its effect.
#include <string.h>

#include "frontend/scheme/body/body.h"
#include "frontend/scheme/build.h"
#include "frontend/scheme/library.h"
#include "support/guard.h"

// A suggestion takes a walk over all names, and only one error is reported anyway.
enum { MOST_SUGGESTIONS = 20 };

typedef enum {
    EFFECT_NONE,
    EFFECT_IO,
    EFFECT_ASSIGNS,  // to the variable that is its first operand
    EFFECT_MUTATES,  // any pair or string
    EFFECT_DEFINES,  // any name, if it is a top-level form
    EFFECT_ANYTHING, // wherever it stands
} SchemeEffect;

typedef struct {
    SchemeEffect effect;
    const char *what, *patterns;
} Feature;

// The first match counts. A pattern is a shell's, so a `?` in a name matches too.
static const Feature FEATURES[] = {
    {EFFECT_IO, "input or output",
     "display displayln newline write write-* writeln print println printf fprintf eprintf "
     "pretty-print pp put-* get-line get-char get-datum get-string-* read read-* peek-char "
     "command-line command-line-arguments program-arguments current-*-port current-time "
     "current-*second* current-jiff* current-command-line-arguments exit emergency-exit time "
     "time-apply runtime real-time cpu-time get-internal-*-time flush-output* force-output "
     "fresh-line *-port *-port? open-* close-* with-*put-* call-with-*put-* eof-object* getenv "
     "get-environment-* file-exists? delete-file scheme-start module+ module[*] format "
     "simple-format"},
    {EFFECT_NONE, "forms that depend on the system", "cond-expand eval-when"},
    {EFFECT_ASSIGNS, "assignment", "set!"},
    {EFFECT_ANYTHING, "assignment",
     "set!-values fluid-let define! *top-level-value! define-top-level-* module-*! variable-*! "
     "namespace-*! environment-*! set-symbol-value! $*top-level*"},
    {EFFECT_ANYTHING, "loading or evaluation of code",
     "eval *-eval eval-* load load-* *-load *-load-path include* interpret compile compile-* "
     "visit revisit require dynamic-require let-syntax letrec-syntax fluid-let-syntax"},
    {EFFECT_DEFINES, "forms that depend on the system", "meta-cond meta"},
    {EFFECT_NONE, "settings of the system",
     "optimize-level debug-level debug-enable run-cp0 cp0-* enable-* generate-*-information "
     "print-* collect collect-* gc trace untrace setlocale"},
    {EFFECT_NONE, "mutable boxes", "box box? unbox set-box!"},
    {EFFECT_NONE, "bytevectors", "*bytevector*"},
    {EFFECT_NONE, "vectors",
     "vector vector? vector-* make-vector build-vector subvector *->vector"},
    {EFFECT_NONE, "hash tables", "hash hash-* hashtable* make-hash* make-*-hashtable"},
    {EFFECT_MUTATES, "mutable pairs",
     "set-car! set-cdr! list-set! append! reverse! sort! filter! merge! mcons"},
    {EFFECT_MUTATES, "mutation", "*!"},
    {EFFECT_NONE, "operations on strings but to compare them",
     "string string[-=<>]* make-string substring *->string ~a ~s"},
    {EFFECT_NONE, "characters", "char[-?=<>]* *->char digit-value"},
    {EFFECT_NONE, "floats",
     "sqrt exp log sin cos tan asin acos atan inexact exact->inexact fl[-+*/=<>]* "
     "rationalize nan? make-rectangular make-polar real-part imag-part"},
    {EFFECT_NONE, "fixnum operations", "fx[-+*/=<>]* fixnum?"},
    {EFFECT_DEFINES, "macros",
     "define-syntax* define-macro defmacro syntax-rules syntax-case syntax"},
    {EFFECT_NONE, "continuations",
     "call/cc call/1cc call/ec call-with-*-continuation let/cc let/ec dynamic-wind amb"},
    {EFFECT_NONE, "exception handlers",
     "guard with-exception-handler with-handlers catch raise-continuable error-object* condition*"},
    {EFFECT_DEFINES, "multiple values", "define-values"},
    {EFFECT_NONE, "multiple values",
     "values call-with-values let-values let[*]-values receive exact-integer-sqrt floor/ "
     "truncate/ div-and-mod partition"},
    {EFFECT_DEFINES, "records", "define-record* define-struct* struct"},
    {EFFECT_NONE, "streams but those of 'cons-stream'", "stream stream-* lazy"},
    {EFFECT_NONE, "parameters", "parameterize make-parameter"},
    {EFFECT_DEFINES, "pattern matching", "match-define define/match"},
    {EFFECT_NONE, "pattern matching", "match match-let match-lambda"},
    {EFFECT_DEFINES, "optional arguments", "define[*]*"},
    {EFFECT_NONE, "optional arguments", "lambda[*] named-lambda"},
    {EFFECT_NONE, "comprehensions", "for for[*] for/* for[*]/* in-range in-list"},
    {EFFECT_NONE, "random or fresh values", "random random-* gensym generate-uninterned-symbol"},
    {EFFECT_NONE, "property lists", "put putprop getprop remprop property-list"},
    {EFFECT_NONE, "threads", "thread thread-* *-thread channel-* semaphore-* mutex-*"},
    {EFFECT_IO, "test suites",
     "check check-eq* check-true check-false check-not-* check-pred check-exn test-begin test-end "
     "test-eq* test-assert test-case"},
    {EFFECT_DEFINES, "such definition", "define[-/]*"},
};

// For a name that is in reserved.txt, but in no row above.
static const Feature OTHER_BUILTIN = {EFFECT_DEFINES, "such built-in", ""};

static const Feature *feature_of(Lowerer *lowerer, const char *name) {
    static const Feature none = {0};
    const Feature *found = map_get_string(&lowerer->features, name);
    for (size_t i = 0; !found && i < LENGTH(FEATURES); i++) {
        found = name_matches(name, FEATURES[i].patterns) ? &FEATURES[i] : NULL;
    }
    found = found ? found : library_reserves(lowerer, name) ? &OTHER_BUILTIN : &none;
    map_put_string(lowerer->arena, &lowerer->features, name, found);
    return found == &none ? NULL : found;
}

bool outside_of_subset(Lowerer *lowerer, const char *name) {
    return feature_of(lowerer, name);
}

bool may_define(Lowerer *lowerer, const char *name) {
    const Feature *feature = feature_of(lowerer, name);
    return !library_has(lowerer, name) && !names_syntax(name) &&
           (!feature || feature->effect == EFFECT_DEFINES);
}

static void keep_first(Diagnostic *kept, Diagnostic error) {
    *kept = kept->message ? *kept : error;
}

const Term *refuse_with(Lowerer *lowerer, Diagnostic error) {
    keep_first(lowerer->top->current ? &lowerer->top->current->error : &lowerer->fatal, error);
    return make_wrong(lowerer, NULL);
}

const Term *refuse(Lowerer *lowerer, const Datum *place, const char *format, ...) {
    Text message = {.arena = lowerer->arena};
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&message, format, arguments);
    va_end(arguments);
    return refuse_with(lowerer, (Diagnostic){place->span, .message = text_string(&message)});
}

const Term *refuse_unbound(Lowerer *lowerer, const Datum *name) {
    const char *text = builtin_name(lowerer, name);
    Diagnostic error = {name->span,
                        .message = format_string(lowerer->arena, "'%s' is not defined", text)};
    if (!lowerer->top->current->error.message && lowerer->suggestions++ < MOST_SUGGESTIONS) {
        error.help = suggest_name(lowerer, text);
    }
    return refuse_with(lowerer, error);
}

const Term *refuse_literal(Lowerer *lowerer, const Datum *literal) {
    switch (literal->kind) {
    case DATUM_PRIMITIVE:
        return refuse(lowerer, literal, "a primitive cannot be quoted");
    case DATUM_STRING:
        return refuse(
            lowerer, literal,
            "this string has an escape that is not standard, or a byte that is not UTF-8");
    case DATUM_FOREIGN:
        return refuse(lowerer, literal, "%s are outside the pure subset of Scheme", literal->what);
    case DATUM_INTEGER:
    case DATUM_BOOLEAN:
    case DATUM_SYMBOL:
    case DATUM_LIST:
        break;
    }
    UNREACHABLE();
}

static Diagnostic refusal(Lowerer *lowerer, const Datum *name, const char *what) {
    return (Diagnostic){
        name->span,
        .message = format_string(lowerer->arena,
                                 "'%s' is outside the pure subset of Scheme, which has no %s",
                                 builtin_name(lowerer, name), what)};
}

Diagnostic output_refusal(Lowerer *lowerer, const Datum *name) {
    Diagnostic error = refusal(lowerer, name, FEATURES[0].what);
    error.help = "only the top level of a script may print, with display, write and newline.\n"
                 "A file that has a 'main', or is read with --entry, means that definition, which "
                 "must not reach any I/O";
    return error;
}

static void note_assignment(Lowerer *lowerer, const Datum *form, Diagnostic error) {
    const Datum *name = form && form->list.count > 1 ? form->list.items[1] : NULL;
    while (name && name->kind == DATUM_LIST && name->list.count > 0 &&
           !find_binding(lowerer, name)) {
        name = name->list.items[0];
    }
    const Binding *target = name ? find_binding(lowerer, name) : NULL;
    const char *builtin = name ? builtin_name(lowerer, name) : NULL;
    if (target && target->location) {
        keep_first(&target->location->assignment, error);
    } else if (!name || (builtin && library_has(lowerer, builtin))) {
        keep_first(&lowerer->fatal, error);
    } else if (!target) {
        keep_first(&lowerer->mutation, error);
    }
}

static void note_effect(Lowerer *lowerer, SchemeEffect effect, const Datum *form,
                        Diagnostic error) {
    switch (effect) {
    case EFFECT_IO:
        lowerer->top->current->does_io = true;
        break;
    case EFFECT_ASSIGNS:
        note_assignment(lowerer, form, error);
        break;
    case EFFECT_MUTATES:
        keep_first(&lowerer->mutation, error);
        break;
    case EFFECT_ANYTHING:
        keep_first(&lowerer->fatal, error);
        break;
    case EFFECT_NONE:
    case EFFECT_DEFINES:
        break;
    }
}

const Term *refuse_builtin(Lowerer *lowerer, const Datum *name, const Datum *form) {
    const char *text = builtin_name(lowerer, name);
    const Feature *feature = feature_of(lowerer, text);
    if (names_syntax(text)) {
        return refuse(lowerer, name, "'%s' is syntax, and cannot be used as a value", text);
    }
    if (names_declaration(text) && (!feature || feature->effect == EFFECT_DEFINES)) {
        Diagnostic error = {
            name->span,
            .message = format_string(lowerer->arena, "'%s' can stand only at the top level%s", text,
                                     declaration_is_top_only(text) ? "" : " or in a body")};
        if (lowerer->lambda_depth == 0 && form) { // where some systems take it for the top level's
            note_assignment(lowerer, form, error);
        }
        return refuse_with(lowerer, error);
    }
    if (!feature) {
        return NULL;
    }
    Diagnostic error =
        feature == FEATURES ? output_refusal(lowerer, name) : refusal(lowerer, name, feature->what);
    note_effect(lowerer, feature->effect, form, error);
    return refuse_with(lowerer, error);
}

// A macro can put any of its names in any place. With `macro`, that is the error to give if one of
// them defines or assigns.
static void note_names(Lowerer *lowerer, const Datum *datum, const Diagnostic *macro) {
    guard_check_stack();
    const char *builtin = builtin_name(lowerer, datum);
    if (builtin) {
        const Feature *feature =
            library_has(lowerer, builtin) ? NULL : feature_of(lowerer, builtin);
        bool binds = (names_declaration(builtin) && strcmp(builtin, "begin") != 0) ||
                     (feature && feature != &OTHER_BUILTIN && feature->effect == EFFECT_DEFINES);
        if (macro && binds) {
            keep_first(&lowerer->fatal, *macro);
        } else if (feature) {
            note_effect(lowerer, feature->effect, NULL,
                        macro ? *macro : refusal(lowerer, datum, feature->what));
        }
    } else if (find_binding(lowerer, datum)) {
        lower_name(lowerer, datum);
    } else if (datum->kind == DATUM_LIST) {
        for (size_t i = 0; i < datum->list.count; i++) {
            note_names(lowerer, datum->list.items[i], macro);
        }
    }
}

void note_effects(Lowerer *lowerer, const Datum *form) {
    note_names(lowerer, datum_rest(lowerer->arena, form, form->list.count > 1), NULL);
}

// Only rules can be looked through. Any other transformer may compute any code.
const Term *refuse_macro_definition(Lowerer *lowerer, const Datum *form) {
    Diagnostic error = refusal(lowerer, form->list.items[0], "macros");
    const Datum *last = form->list.items[form->list.count - 1];
    if (is_form(lowerer, form, "define-syntax-rule")) {
        note_names(lowerer, datum_rest(lowerer->arena, form, 2), &error);
    } else if (is_form(lowerer, last, "syntax-rules")) {
        note_names(lowerer, datum_rest(lowerer->arena, last, 1), &error);
    } else {
        keep_first(&lowerer->fatal, error);
    }
    return refuse_with(lowerer, error);
}

const Term *refuse_macro_use(Lowerer *lowerer, const Datum *form) {
    Diagnostic error = {form->list.items[0]->span,
                        .message =
                            "this uses a macro, and the pure subset of Scheme has no macros"};
    note_names(lowerer, form, &error);
    return refuse_with(lowerer, error);
}
