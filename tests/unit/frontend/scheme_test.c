// Scheme: what programs give, what a file means, what is refused, and contexts as Scheme text.
#include <string.h>

#include "core/scope.h"
#include "frontend/read.h"
#include "frontend/scheme/syntax/datum.h"
#include "frontend/scheme/value.h"
#include "semantics/eval.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

static const ReadOptions SCHEME = {.language = &LANGUAGE_SCHEME};

static const char *outcome(Arena *arena, const Term *term) {
    Evaluation run =
        evaluate(arena, term, (EvalOptions){.fuel = 20000000, .language = &LANGUAGE_SCHEME});
    if (run.status != EVAL_VALUE) {
        assert_true(run.status == EVAL_WRONG || run.status == EVAL_UNDEFINED);
        return run.status == EVAL_WRONG ? "wrong" : "undefined";
    }
    return result_string(arena, run.value, &LANGUAGE_SCHEME);
}

static void assert_gives(Arena *arena, const char *program, const char *expected) {
    const char *found = outcome(arena, parse_program(arena, program, SCHEME).term);
    if (strcmp(found, expected) != 0) {
        fail_msg("%.300s\ngives %s\n  not %s", program, found, expected);
    }
}

static const char *text_on_one_line(Arena *arena, const Datum *datum) {
    Text text = {.arena = arena};
    const char *source = datum->span.source->text + datum->span.start;
    for (size_t i = 0; i < datum->span.length; i++) {
        if (source[i] != '\n' && (source[i] != ' ' || source[i - 1] != ' ')) {
            text_add_char(&text, source[i]);
        }
    }
    return text_string(&text);
}

static void assert_table(Arena *arena, const char *path) {
    Diagnostic error = {0};
    const Datum *rows = datum_read(arena, source_load(arena, path, &error), &error);
    assert_true(rows && rows->list.count > 0);
    for (size_t i = 0; i < rows->list.count; i++) {
        const Datum *const *row = rows->list.items[i]->list.items;
        assert_gives(arena, text_on_one_line(arena, row[0]), text_on_one_line(arena, row[1]));
    }
}

static void expressions_give_their_values(void **state) {
    assert_table(*state, ELAM_SOURCE_DIR "/tests/scheme/values.scm");
    assert_table(*state, ELAM_SOURCE_DIR "/tests/scheme/extensions.scm");
}

static void each_library_definition_lowers(void **state) {
    Diagnostic error = {0};
    const char *path = ELAM_SOURCE_DIR "/frontend/scheme/library.scm";
    const Datum *forms = datum_read(*state, source_load(*state, path, &error), &error);
    Text program = {.arena = *state};
    for (size_t i = 0; i < forms->list.count; i++) {
        const Datum *name = forms->list.items[i]->list.items[1];
        name = name->kind == DATUM_LIST ? name->list.items[0] : name;
        text_format(&program, " %s", name->name[0] == '%' ? "" : name->name);
    }
    const char *all = format_string(*state, "(pair? (list %s))", text_string(&program));
    assert_gives(*state, all, "#t");
}

static void a_file_means_its_last_expression_or_its_main(void **state) {
    static const char *const cases[][2] = {
        {"(import (scheme base)) (define main 1) 2", "2"},
        {"#lang racket\n(provide main) (define main 1) (define other 2)", "1"},
        {"#lang racket\n(list (remove 1 '(1 2 1)) (remq 'a '(a a)))", "((2 1) (a))"},
        {"; a heading\n#lang racket/base\n(remove 1 '(1 2 1))", "(2 1)"},
        {";#lang racket\n(remove 1 '(1 2 1))", "(2)"},
        {"#|\n#lang racket\n|# (remove 1 '(1 2 1))", "(2)"},
        {"(define main 1) (display main) (newline)", "1"},
        {"(define main 1) (define (run) (write (string->number (cadr (command-line))))) (run)",
         "1"},
        {"(define main 1) (define n (read)) (define slow (car '())) (time (list n slow))", "1"},
        {"(define main 1) (let ((sum 0)) (set! sum main) (display sum))", "1"},
        {"(define main 1) (define-syntax show (syntax-rules () ((_ x) (write x)))) (show 2)", "1"},
        {"(display \"start\") (define v (make-vector 3 0.5)) (define main 1)", "1"},
        {"(define main 1) (define (f time) time) (f 2)", "2"},
        {"(define (unused) (set! x #(1 #\\a \"s\" 1.5 undefined))) 3", "3"},
        {"(define early (car '())) (define main 1)", "wrong"},
        {"(library (a) (export main) (import (rnrs)) (define main 4))", "4"},
        {"(module (main) (define main 5))", "5"},
        {"(module m racket (define main 6) (module+ main (main)))", "6"},
        {"(define old car) (define (car x) (list (old x))) (car '(1))", "(1)"},
        {"(define x 1) (define x (+ x 1)) (define x (* x 5)) x", "10"},
        {"(define (f) (car '())) (define (g) (f)) (define (f) 2) (g)", "2"},
        {"(define (f n) (if (= n 0) 1 (f 0))) (f 1) (define (f n) 2) (f 1)", "2"},
        {"(define a (f)) (define (f) 1) a", "wrong"},
        {"(optimize-level 3) (use srfi-1) (define main 1)", "1"},
        {"(eval-when (compile load eval) (define a 1)) a", "1"},
        {"(cond-expand (else (define a 1))) a", "1"},
        {"(cond-expand (guile (use-modules (srfi srfi-1)) (define a 1)) (else (define a 2)))"
         "(define main 3)",
         "3"},
        {"(define-inlinable (f) 1) (define-public (g) (f)) (g)", "1"},
        {"(define-library (a) (export (rename f g)) (import (scheme base)) (begin (define f 1)))"
         "(import (prefix (a) a:)) (define f 2) (list f a:g)",
         "(2 1)"},
        {"(module a racket (provide (rename-out [f g])) (define f 1))"
         "(require (rename-in 'a [g h])) h",
         "1"},
        {"(eq? 'e\xCC\x81 '\xC3\xA9)", "#f"},
        {"#!fold-case 'ÉΣ", "éσ"},
        {"#!racket\n(remove 1 '(1 2 1))", "(2 1)"},
        {"#lang racket\n(require srfi/1) (remove odd? '(1 2 3))", "(2)"},
        {"(define main 1) #!eof (define main 2) )", "1"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        assert_gives(*state, cases[i][0], cases[i][1]);
    }
}

static const char *run_command(Arena *arena, const char *text, const char *entry, size_t count) {
    ReadOptions options = {&LANGUAGE_SCHEME, .entry = entry, .as_command = true};
    const Term *integers[] = {term_integer(arena, NO_SPAN, integer_small(7)),
                              term_integer(arena, NO_SPAN, integer_small(2))};
    return outcome(arena, term_apply(arena, NO_SPAN, parse_program(arena, text, options).term,
                                     term_list(arena, NO_SPAN, count, integers)));
}

static void the_command_line_is_one_call(void **state) {
    const char *text = "(define (main a b) (- a b)) (define (none) 5) (define six 6) (newline)";
    assert_string_equal(run_command(*state, text, NULL, 2), "5");
    assert_string_equal(run_command(*state, text, NULL, 1), "wrong");
    assert_string_equal(run_command(*state, text, NULL, 0), "#<procedure>");
    assert_string_equal(run_command(*state, text, "none", 0), "5");
    assert_string_equal(run_command(*state, text, "six", 0), "6");
    assert_string_equal(run_command(*state, "(define (gcd a b) (- a b))", "gcd", 2), "5");
    assert_string_equal(run_command(*state, "(define nil 1) (gcd 2 4)", "nil", 0), "1");
    assert_string_equal(run_command(*state, "list", NULL, 2), "(7 2)");
    assert_string_equal(run_command(*state, "(define main (#%case-lambda (() 1)))", NULL, 0), "1");
    assert_string_equal(run_command(*state, "(define main (#%case-lambda))", NULL, 0),
                        "#<procedure>");
}

static void refusals_name_the_cause_and_the_place(void **state) {
    static const Refusal cases[] = {
        {"(define x 1)\n(set! x 2) x", "2:2", "'set!'"},
        {"(define x 1) (define (main) x) (set! x 2) (display (main))", "1:33", "'set!'"},
        {"(define x (list 1)) (set-car! x 2) (define (main) x)", "1:22", "'set-car!'"},
        {"(set! car cdr) (define (main x) (car x))", "1:2", "'set!'"},
        {"(vector-ref v 0)", "1:2", "'vector-ref'"},
        {"'(1 #(2))", "1:5", "vectors"},
        {"(+ 1 1.5)", "1:6", "floats"},
        {"(+ 1 1/2)", "1:6", "fractions"},
        {"(list #\\a)", "1:7", "characters"},
        {"(string-length \"a\")", "1:2", "strings"},
        {"(map call/cc '())", "1:6", "'call/cc'"},
        {"(define (main) (display 1))", "1:17", "'display'"},
        {"(define (f) (display 1)) (f)", "1:14", "top level of a script"},
        {"(define-syntax m (syntax-rules () ((_ x) 1))) (define (main) (m y))", "1:2", "macros"},
        {"(define-record-type p (make) p?) (define (main) (make))", "1:2", "records"},
        {"(define (f) 1) (define (g) (f)) (define a (g)) (define (f) 2) a", "1:57",
         "defined again"},
        {"(cond-expand (a (define (abs n) 1))) (define (main) (abs 2))", "1:2", "'cond-expand'"},
        {"(cond-expand (a (import (rename (rnrs) (- abs))))) (define main abs)", "1:2",
         "'cond-expand'"},
        {"(eval-when (compile) (define (abs n) 1)) (define main abs)", "1:2", "'eval-when'"},
        {"(define-values (abs) car) (define main abs)", "1:2", "'define-values'"},
        {"(import (mine)) 1", "1:9", "(mine)"},
        {"(load \"missing.scm\") 1", "1:7", "cannot find"},
        {"#lang lazy\n1", "1:7", "#lang lazy"},
        {"#!lazy\n(define main 1)", "1:3", "#lang lazy"},
        {"#reader(lib \"lazy.ss\") (define main 1)", "1:1", "#reader"},
        {"(define main 1) #!curly-infix", "1:17", "directive"},
        {"(use-modules (srfi srfi-41)) (stream-null? '())", "1:31", "streams"},
        {"(import (srfi 101)) (cons 1 2)", "1:9", "(srfi 101)"},
        {"; nothing", "1:1", "no expression"},
        {"(lenght '())", "1:2", "'length'"},
        {"(%map car '())", "1:2", "not defined"},
        {"(lambda (x x) x)", "1:12", "twice"},
        {"(let () (define a 1) (define a 2) a)", "1:30", "twice"},
        {"(lambda (x) (define y 1))", "1:13", "must end in an expression"},
        {"(+ 1 (define x 1))", "1:7", "in a body"},
        {"(let ((x)) x)", "1:1", "(name value)"},
        {"(let ((1 2)) 3)", "1:8", "a name"},
        {"(cond (else 1) (#t 2))", "1:1", "bad 'cond'"},
        {"(if 1)", "1:1", "bad 'if'"},
        {"(map if '())", "1:6", "syntax"},
        {"(list ())", "1:7", "'()"},
        {"(list 1]", "1:8", "expected ')'"},
        {"(list (list 1)", "1:1", "never closed"},
        {"1)", "1:2", "unexpected ')'"},
        {"#| 1", "1:1", "never closed"},
        {"|a\nb|", "1:1", "'a\\xA;b' is not defined"},
        {"(list ‘a)", "1:7", "curly quote"},
    };
    assert_all_refused(*state, &LANGUAGE_SCHEME, cases, LENGTH(cases));
}

static void a_symbol_is_written_so_that_it_reads_back(void **state) {
    assert_gives(*state, "'(λ é |a b|)", "(λ é |a b|)");
    assert_gives(*state, "'a\\é", "aé");
    const char *escaped = "(|i\\xAD;| |\\x2019;| |\\xA0;| |e\\x301;| |\\xFFFD;| |\\x7C;|)";
    assert_gives(*state, format_string(*state, "'%s", escaped), escaped);
}

static void direct_calls_of_primitives_are_core_operations(void **state) {
    const char *scheme = "(let ((x 1)) (if (and (< x 2) (not (null? x))) (+ x 1) (car x)))";
    const char *core = "let x = 1 in if (if x < 2 then (if x is () then 0 else 1) else 0) "
                       "then x + 1 else let (a, b) = x in a";
    assert_true(term_equal(parse_program(*state, scheme, SCHEME).term, parse(*state, core)));
}

static void deep_and_long_programs_are_read(void **state) {
    static const NestedText cases[] = {
        {"(let ((x 0)) ", "(let ((x (+ x 1))) ", "x", ")", ")"},
        {"(length '(", "a ", "", "", "))"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        Arena *arena = arena_new();
        assert_gives(arena, nested(arena, cases[i], 200000), "200000");
        arena_free(arena);
    }
    const char *too_long = nested(*state, (NestedText){"'(", "1 ", "", "", ")"}, 1000001);
    assert_non_null(strstr(parse_error(*state, too_long, SCHEME).message, "nested more than"));
}

static void contexts_print_as_scheme(void **state) {
    const Term *context = parse(*state, "\\p. p (1, (\\a. let (x, r) = a in let () = r in x, ()))");
    assert_string_equal(scheme_context_string(*state, context),
                        "(lambda (p) (p 1 (lambda (x) x)))");
}

// Each is tried on values of every kind, as a term and as the text that it prints as.
static void printed_contexts_mean_the_same(void **state) {
    static const char *const contexts[] = {
        "(p is int, (p is atom, (p is fun, (p is (), (p is (_, _), p is thunk)))))",
        "(p is 'a, (p is '_false, (p is '_void, ('_true, ('_void, ('a_2Db, ()))))))",
        "if p then -7 / 2 + -7 % 2 else wrong",
        "(p == 'a, p != p)",
        "if (if p is int then p >= 1 else 0) then p != 1 else 5",
        "let (x, y) = p in let () = y in x",
        "let (x, y) = (p, 1) in let (car, _) = x in (y, car)",
        "let rec f a = let (n, r) = a in if n < 1 then r else f (n - 1, (n, r)) in f (p, ())",
        "(\\a. let (x, r) = a in (a, r)) (p, ())",
        "p (1, (2, ()))",
    };
    static const char *const values[] = {"0", "1", "'a", "#f", "(void)", "'()", "'(1)", "+"};
    for (size_t i = 0; i < LENGTH(contexts) * LENGTH(values); i++) {
        const char *value = values[i % LENGTH(values)];
        const Term *context =
            parse(*state, format_string(*state, "\\p. %s", contexts[i / LENGTH(values)]));
        const Term *call =
            term_apply(*state, NO_SPAN, context, parse_program(*state, value, SCHEME).term);
        const char *text = scheme_context_string(*state, context);
        assert_gives(*state, format_string(*state, "(%s %s)", text, value), outcome(*state, call));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(expressions_give_their_values),
        TEST(each_library_definition_lowers),
        TEST(a_file_means_its_last_expression_or_its_main),
        TEST(the_command_line_is_one_call),
        TEST(refusals_name_the_cause_and_the_place),
        TEST(a_symbol_is_written_so_that_it_reads_back),
        TEST(direct_calls_of_primitives_are_core_operations),
        TEST(deep_and_long_programs_are_read),
        TEST(contexts_print_as_scheme),
        TEST(printed_contexts_mean_the_same),
    };
    return run_suite("scheme", tests, LENGTH(tests));
}
