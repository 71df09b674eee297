// The .lam reader: grammar, sugar, spellings, and what it says about mistakes.
#include <string.h>

#include "core/scope.h"
#include "frontend/lam/print.h"
#include "frontend/read.h"
#include "support/suggest.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

typedef struct {
    const char *text, *plain;
} Same;

static void assert_all_same(Arena *arena, const Same *cases, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const Term *term = parse(arena, cases[i].text);
        if (!term_equal(term, parse(arena, cases[i].plain))) {
            fail_msg("%s was read as %s", cases[i].text, term_string(arena, term));
        }
    }
}

static void builds_the_core_forms(void **state) {
    static const struct {
        const char *text;
        TermKind kind;
        uint32_t size;
    } cases[] = {
        {"-12", TERM_INTEGER, 1},
        {"'ok", TERM_ATOM, 1},
        {"x", TERM_VARIABLE, 1},
        {"\\x. x", TERM_LAMBDA, 2},
        {"f x", TERM_APPLY, 3},
        {"1 % 2", TERM_PRIMITIVE, 3},
        {"if 1 then 2 else 3", TERM_IF, 4},
        {"1 is int", TERM_IS, 2},
        {"()", TERM_TUPLE, 1},
        {"(1,)", TERM_TUPLE, 2},
        {"(1, 2, 3)", TERM_TUPLE, 4},
        {"((1))", TERM_INTEGER, 1},
        {"let x = 1 in x", TERM_LET, 3},
        {"let () = 1 in 2", TERM_UNPACK, 3},
        {"let rec f x = g and g x = f in f", TERM_LETREC, 6},
        {"delay 1", TERM_DELAY, 2},
        {"force 1", TERM_FORCE, 2},
        {"wrong", TERM_WRONG, 1},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const Term *term = parse(*state, cases[i].text);
        assert_int_equal(term->kind, cases[i].kind);
        assert_int_equal(term->size, cases[i].size);
    }
}

static void operators_bind_as_the_grammar_says(void **state) {
    static const Same cases[] = {
        {"a - b - c", "(a - b) - c"},
        {"a / b * c % d", "((a / b) * c) % d"},
        {"a + b * c", "a + (b * c)"},
        {"a + 1 < b * 2", "(a + 1) < (b * 2)"},
        {"a || b && c == d || e", "(a || (b && (c == d))) || e"},
        {"a && b && c", "(a && b) && c"},
        {"a + b is int && c", "((a + b) is int) && c"},
        {"f x y + g z", "((f x) y) + (g z)"},
        {"-f x * y", "(0 - (f x)) * y"},
        {"force f x", "(force f) x"},
        {"delay f x", "(delay f) x"},
    };
    assert_all_same(*state, cases, LENGTH(cases));
}

static void open_forms_reach_to_the_right(void **state) {
    static const Same cases[] = {
        {"1 + if c then 2 else 3 + 4", "1 + (if c then 2 else (3 + 4))"},
        {"f \\x. x y", "f (\\x. (x y))"},
        {"f x let y = 1 in y + 1", "(f x) (let y = 1 in (y + 1))"},
        {"a && \\x. b || c", "a && (\\x. (b || c))"},
        {"-if a then b else c", "0 - (if a then b else c)"},
        {"delay \\x. x 1", "delay (\\x. x 1)"},
        {"f fix g. \\x. g", "f (fix g. \\x. g)"},
        {"if a then if b then 1 else 2 else 3", "if a then (if b then 1 else 2) else 3"},
        {"(\\x. x, 1)", "((\\x. x), 1)"},
    };
    assert_all_same(*state, cases, LENGTH(cases));
}

static void minus_is_a_sign_only_where_an_operand_starts(void **state) {
    static const Same cases[] = {
        {"f -1", "f - 1"}, {"x--1", "x - (-1)"}, {"x<-1", "x < (-1)"},  {"-7 / 2", "(-7) / 2"},
        {"-x", "0 - x"},   {"- -1", "0 - (-1)"}, {"-1 x", "0 - (1 x)"}, {"-0", "0"},
    };
    assert_all_same(*state, cases, LENGTH(cases));
}

static void sugar_expands(void **state) {
    static const Same cases[] = {
        {"\\x y. x", "\\x. \\y. x"},
        {"let f x y = x in f", "let f = \\x. \\y. x in f"},
        {"let rec f x = f in f", "let rec f = \\x. f in f"},
        {"a && b", "if a then b else 0"},
        {"a || b", "if a then 1 else b"},
        {"fix f. \\x. f x", "let rec f = \\x. f x in f"},
        {"fix f. g v f", "let rec h _ = (let f = \\w. h () w in g v f) in h ()"},
        {"\\(a, b) c. p", "\\q. let (a, b) = q in \\c. p"},
        {"let ((a,), (b, _)) = e in a", "let (p, q) = e in let (a,) = p in let (b, c) = q in a"},
        {"let (x) = 1 in x", "let x = 1 in x"},
        {"\\_ _. 1", "\\a b. 1"},
        {"\\x x. x", "\\a b. b"},
        {"(true, false)", "(1, 0)"},
        {"not", "\\b. if b then 0 else 1"},
        {"(fst, snd)", "(\\(a, b). a, \\(a, b). b)"},
        {"\\true fst. fst true", "\\a b. b a"},
    };
    assert_all_same(*state, cases, LENGTH(cases));
}

static void other_spellings_mean_the_same(void **state) {
    static const Same cases[] = {
        {"λx.λy.x", "\\x y. x"},
        {"fun x y -> x", "\\x y. x"},
        {"lambda x => x", "\\x. x"},
        {"λ(a, b) → a", "\\(a, b). a"},
        {"let x = a = b in x", "let x = (a == b) in x"},
        {"(a ≠ b, a ≤ b, a ≥ b, a × b, a − −1)", "(a != b, a <= b, a >= b, a * b, a - (-1))"},
        {"Λa. λf: ∀b. b → b. f [a]", "delay (\\f. force f)"},
        {"\\größe 名前 α' x₁ _y. größe 名前 α' x₁ _y", "\\a b c d e. a b c d e"},
        {"\\int atom thunk. atom is int", "\\a b c. b is int"},
        {"if 1then 007else 3", "if 1 then 7 else 3"},
    };
    assert_all_same(*state, cases, LENGTH(cases));
}

static void comments_are_skipped(void **state) {
    static const Same cases[] = {
        {"#!/usr/bin/env elam\n1 # one", "1"},
        {"1 -- one\n+ 2 --\n+ 3 ---x\n+ 4 --\tfour\n--", "1 + 2 + 3 + 4"},
        {"1 (* a (* b *) # *) + (**) 2", "1 + 2"},
        {"1 # (* is not opened\n+ 2", "1 + 2"},
    };
    assert_all_same(*state, cases, LENGTH(cases));
}

static void near_misses_name_their_cause(void **state) {
    static const Refusal cases[] = {
        {"2 * 1.5", "1:5", "'1.5' is not an integer"},
        {"0x1F", "1:1", "decimal digits only"},
        {"1_000", "1:1", "decimal digits only"},
        {"1 // half", "1:3", "'#', '-- ' or '(* ... *)'"},
        {"/* c */ 1", "1:1", "'#', '-- ' or '(* ... *)'"},
        {"(‘ok, 1)", "1:2", "curly quote"},
        {"\\x’. 1", "1:3", "curly quote"},
        {"“ok”", "1:1", "curly quote"},
        {"\"ok\"", "1:1", "no strings"},
        {"2 – 1", "1:3", "typographic dash"},
        {"1 <> 2", "1:3", "write '!='"},
        {"1 & 2", "1:3", "write '&&'"},
        {"let x = 1; x", "1:10", "one expression"},
        {"[1, 2]", "1:1", "a list is"},
        {"1 ☃", "1:3", "U+2603"},
        {"1 (* (* *)\n2", "1:3", "never closed"},
        {"1 < 2 < 3", "1:7", "do not chain"},
        {"1 is int + 1", "1:10", "cannot follow"},
        {"not \\x. x is int 5", "1:18", "cannot follow"},
        {"not force 1", "1:5", "needs parentheses"},
        {"x -> x", "1:3", "a function is written"},
        {"if 1 and 2 then 3 else 4", "1:6", "'&&'"},
        {"7 mod 2", "1:3", "write '%'"},
        {"1 --one", "1:5", "only before a space"},
        {"lambda x: x", "1:11", "a function's body follows '.'"},
        {"(1: int)", "1:3", "only a parameter"},
        {"1 and 2", "1:3", "'&&'"},
    };
    assert_all_refused(*state, &LANGUAGE_LAM, cases, LENGTH(cases));
}

static void a_missing_part_is_named(void **state) {
    static const Refusal cases[] = {
        {"# nothing", "1:1", "expected an expression, found the end"},
        {"let x = 1\nx + 1\n\n", "2:6", "the 'let' at line 1, column 1 has no 'in'"},
        {"let x = 1\nlet y = 2 in\ny", "2:1", "expected 'in' before this 'let'"},
        {"let f x =\n  let y = 1\n  let z = 2 in z in\nf", "3:3",
         "expected 'in' before this 'let'"},
        {"(if 1 then 2)", "1:13", "the 'if' at line 1, column 2 has no 'else'"},
        {"if 1 else 2", "1:6", "expected 'then', found 'else'"},
        {"(1,\n (2, 3)", "2:8", "the '(' at line 1, column 1 has no ')'"},
        {"1)", "1:2", "no '(' is open"},
        {"(1, 2,)", "1:7", "only a tuple of one"},
        {"\\x 1", "1:4", "expected '.'"},
        {"\\. 1", "1:2", "expected a name"},
        {"let fun = 1 in 2", "1:5", "reserved word"},
        {"1 is bool", "1:6", "expected a shape"},
        {"1 is @int", "1:6", "expected a shape"},
        {"1 is (_)", "1:6", "(_,)"},
        {"1 is (x, y)", "1:7", "only a tuple's length"},
        {"let rec x = 1 in x", "1:9", "must define 'x' as a function"},
    };
    assert_all_refused(*state, &LANGUAGE_LAM, cases, LENGTH(cases));
}

static void scope_errors_suggest_a_cure(void **state) {
    static const Refusal cases[] = {
        {"let fact = 1 in\nfcat", "2:1", "did you mean 'fact'?"},
        {"True", "1:1", "did you mean 'true'?"},
        {"let f n = f n in f", "1:11", "needs 'let rec'"},
        {"(\\x. x) x", "1:9", "'x' is not defined"},
        {"\\_. _", "1:5", "'_' cannot be read"},
        {"\\(x, (y, x)). 1", "1:10", "'x' is bound twice"},
        {"let rec f x = 1 and f y = 2 in f", "1:21", "'f' is bound twice"},
    };
    assert_all_refused(*state, &LANGUAGE_LAM, cases, LENGTH(cases));
}

static void only_near_names_are_suggested(void **state) {
    assert_null(parse_error(*state, "\\x length. y", (ReadOptions){0}).help);
    Suggestion suggestion = {.wanted = "lenght"};
    suggestion_offer(&suggestion, "width");
    assert_null(suggestion.best);
    suggestion_offer(&suggestion, "lengths");
    suggestion_offer(&suggestion, "length");
    assert_string_equal(suggestion.best, "length");
}

static void a_free_name_is_one_variable(void **state) {
    const Term *sum = parse(*state, "x + x");
    assert_ptr_equal(sum->primitive.operands[0]->variable, sum->primitive.operands[1]->variable);
}

static void spans_cover_what_was_written(void **state) {
    const Term *sum = parse(*state, "  (f 1) + g (2)  ");
    assert_int_equal(sum->span.start, 2);
    assert_int_equal(sum->span.length, strlen("(f 1) + g (2)"));
    assert_int_equal(sum->primitive.operands[1]->span.length, strlen("g (2)"));
}

static void the_extension_picks_the_language(void **state) {
    (void)state;
    assert_ptr_equal(language_of_path("a.b/fact.RKT"), &LANGUAGE_SCHEME);
    assert_ptr_equal(language_of_path("a.scm.lam"), &LANGUAGE_LAM);
    assert_null(language_of_path("a.scm/notes"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(builds_the_core_forms),
        TEST(operators_bind_as_the_grammar_says),
        TEST(open_forms_reach_to_the_right),
        TEST(minus_is_a_sign_only_where_an_operand_starts),
        TEST(sugar_expands),
        TEST(other_spellings_mean_the_same),
        TEST(comments_are_skipped),
        TEST(near_misses_name_their_cause),
        TEST(a_missing_part_is_named),
        TEST(scope_errors_suggest_a_cure),
        TEST(only_near_names_are_suggested),
        TEST(a_free_name_is_one_variable),
        TEST(spans_cover_what_was_written),
        TEST(the_extension_picks_the_language),
    };
    return run_suite("read", tests, LENGTH(tests));
}
