// The System F checker, and erasure.
#include <string.h>

#include "core/scope.h"
#include "semantics/eval.h"
#include "support/random.h"
#include "support/vector.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

static void programs_have_their_types(void **state) {
    static const char *const cases[][2] = {
        {"\\x: int. x + 1", "int -> int"},
        {"/\\a b. \\(f: a -> b) (x: a). f x", "forall a b. (a -> b) -> a -> b"},
        {"(/\\a. \\x: a. x) [forall b. b]", "(forall b. b) -> forall b. b"},
        {"(/\\a b. \\(x: a) (y: b). (y, x)) [int] [()]", "int -> () -> ((), int)"},
        {"(/\\a. \\x: a. x) [forall b. b -> b] (/\\c. \\y: c. y) [int]", "int -> int"},
        {"\\f: forall a. a. f [forall b. b -> b] [int]", "(forall a. a) -> int -> int"},
        {"/\\a. \\x: a. /\\b. x", "forall a. a -> forall b. a"},
        {"/\\a. \\x: a. /\\a. x", "forall a. a -> forall a1. a"},
        {"/\\b. (/\\a b. \\(x: a) (y: b). x) [b]", "forall b b1. b -> b1 -> b"},
        {"fix f: int -> int. \\n: int. if n then n * f (n - 1) else 1", "int -> int"},
        {"fix f: int -> int. f", "int -> int"},
        {"let rec e (n: int): int = n == 0 || o (n - 1) and o (n: int): int = n && e (n - 1) in e",
         "int -> int"},
        {"let rec f: int -> () = \\n: int. f n in f", "int -> ()"},
        {"let swap (p: (int, ())) = (snd p, fst p) in swap", "(int, ()) -> ((), int)"},
        {"\\((a: int), (b: int)) (). (not a && true,)", "(int, int) -> () -> (int,)"},
        {"\\(a: int, _: (int,)). -a", "(int, (int,)) -> int"},
        {"let (a, b): (int, int) = (1, 2) in let _ = () in a", "int"},
        {"let fst (x: int) = x in fst", "int -> int"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const Type *type = parse_program(*state, cases[i][0], (ReadOptions){0}).type;
        assert_string_equal(type_string(*state, type), cases[i][1]);
        assert_true(type_equal(type, parse_type(*state, cases[i][1])));
    }
}

static void a_program_without_type_syntax_is_not_checked(void **state) {
    assert_null(parse_program(*state, "(\\x. x x) 'a", (ReadOptions){0}).type);
}

static void types_are_erased(void **state) {
    assert_true(
        term_equal(parse(*state, "let id: forall a. a -> a = /\\a. \\x: a. x in id [int] 1"),
                   parse(*state, "let id = delay (\\x. x) in force id 1")));
}

static void a_mismatch_shows_both_types(void **state) {
    static const Refusal cases[] = {
        {"/\\elem. \\x: elem. x + 1", "1:19", "expected int, found elem"},
        {"/\\a b. \\(f: a -> b) (y: b). f y", "1:31", "expected a, found b"},
        {"/\\a. \\x: a. /\\a. (\\y: a. y) x", "1:29", "expected a, found a1"},
        {"\\x: int. x 1", "1:10", "expected a function, found int"},
        {"(/\\a. \\x: a. x) 1", "1:2", "give it a type first"},
        {"(/\\a. 1) [int] [int]", "1:1", "expected a 'forall' type, found int"},
        {"\\x: (). if x then 1 else 2", "1:12", "expected int, found ()"},
        {"\\x: int. if x then 1 else ()", "1:27", "both branches"},
        {"\\x: (). x == x", "1:9", "expected int, found ()"},
        {"\\x: (). 1 && x", "1:14", "expected int, found ()"},
        {"\\x: (int, int, int). fst x", "1:26", "expected a pair, found (int, int, int)"},
        {"\\x: (int,). let (a, b) = x in a", "1:17", "expected a tuple of 2, found (int,)"},
        {"\\((a, b): int). a", "1:3", "expected a tuple of 2, found int"},
        {"let (x: ()) = 1 in x", "1:6", "expected (), found int"},
        {"let f (x: int): () =\nlet y = x in\ny in f", "3:1", "expected (), found int"},
        {"let rec f (x: int): () = x in f", "1:26", "expected (), found int"},
        {"fix f: int -> int. 1", "1:20", "expected int -> int, found int"},
        {"fix x: int. x", "1:5", "'fix' needs a function type"},
    };
    assert_all_refused(*state, &LANGUAGE_LAM, cases, LENGTH(cases));
}

static void what_could_go_wrong_is_refused(void **state) {
    static const Refusal cases[] = {
        {"\\x: int. \\y. x", "1:11", "the parameter 'y' needs a type"},
        {"/\\a. \\_. 1", "1:7", "the '/\\' at line 1, column 1 makes this a System F program"},
        {"let rec f (x: int) = x in f", "1:9", "the result of 'f' needs a type"},
        {"fix f. \\x: int. x", "1:5", "'f' needs a type"},
        {"\\x: int. 'a", "1:10", "cannot use atoms"},
        {"\\x: int. x is int", "1:10", "cannot use 'is'"},
        {"\\x: int. delay x", "1:10", "cannot use 'delay'"},
        {"force (/\\a. 1)", "1:1", "cannot use 'force'"},
        {"\\x: int. wrong", "1:10", "cannot use 'wrong'"},
        {"\\x: int. fst", "1:10", "must be applied to a pair"},
        {"\\x: Int. x", "1:5", "did you mean 'int'?"},
        {"(/\\a. 1, \\x: a. x)", "1:14", "the type 'a' is not defined"},
        {"/\\int. 1", "1:3", "cannot be a type variable"},
        {"\\x y: int. x", "1:5", "several parameters"},
        {"let rec f: forall a. a = /\\a. f [a] in f", "1:9", "put the '/\\' outside"},
    };
    assert_all_refused(*state, &LANGUAGE_LAM, cases, LENGTH(cases));
}

static void a_free_variable_has_no_type(void **state) {
    Diagnostic error = parse_error(*state, "\\x: int. y", (ReadOptions){.allow_free = true});
    assert_string_equal(error.message, "'y' has no type");
}

static void a_lone_type_is_read_whole(void **state) {
    Diagnostic error;
    assert_null(read_type(*state, test_source(*state, "int int"), &error));
    assert_string_equal(error.message, "expected the end of the type, found 'int'");
    assert_true(
        type_equal(parse_type(*state, "∀a b. a → b"), parse_type(*state, "forall b a. b -> a")));
    assert_false(
        type_equal(parse_type(*state, "∀a b. a → b"), parse_type(*state, "forall a b. b -> a")));
}

// Written out, each of these types has 2^100 leaves.
static void shared_types_are_not_unfolded(void **state) {
    NestedText grow = {"let grow = /\\a. \\x: a. ", "let x = (x, x) in ", "x in ", "",
                       "1 + if 1 then grow [int] 1 else grow [int] 2"};
    Diagnostic error = parse_error(*state, nested(*state, grow, 100), (ReadOptions){0});
    assert_non_null(strstr(error.message, "expected int, found (((("));
    assert_in_range(strlen(error.message), 100, 400);
}

typedef VECTOR(const char *) Words;

static Words split(Arena *arena, const char *text) {
    Words words = {0};
    for (size_t length = 0; *text; text += length + (text[length] == ' ')) {
        length = strcspn(text, " ");
        PUSH(arena, &words, arena_string(arena, text, length));
    }
    return words;
}

// Replaces a word or two by others of the same program, or by nothing.
static const char *damage(Arena *arena, Random *random, const char *program) {
    Words words = split(arena, program);
    for (size_t edits = 1 + random_below(random, 2); edits > 0; edits--) {
        const char *other = words.items[random_below(random, words.count)];
        words.items[random_below(random, words.count)] = random_percent(random, 10) ? "" : other;
    }
    Text text = {.arena = arena};
    for (size_t i = 0; i < words.count; i++) {
        text_format(&text, "%s ", words.items[i]);
    }
    return text_string(&text);
}

static void what_is_accepted_goes_wrong_only_by_a_zero_divisor(void **state) {
    (void)state;
    static const char *const programs[] = {
        "let pair = /\\ a b . \\ ( x : a ) ( y : b ) . ( x , y ) in let ( n , f ) = pair [ int ] [ "
        "int -> int ] 2 not in f ( 6 / n )",
        "let two = /\\ a . \\ ( f : a -> a ) ( x : a ) . f ( f x ) in two [ int ] ( two [ int -> "
        "int ] ( two [ int ] ) not ) 0",
        "let k = /\\ a . \\ x : a . /\\ b . \\ y : b . x in fst ( k [ ( int , () ) ] ( 1 , () ) [ "
        "int ] 2 ) + 1",
        "let rec f ( n : int ) : ( int , int ) = if n then g ( n - 1 ) else ( 1 , 2 ) and g ( x : "
        "int ) : ( int , int ) = f x in snd ( f 2 )",
        "( fix f : int -> () -> int . \\ ( n : int ) ( y : () ) . n && f ( n - 1 ) y ) 2 ()",
        "let app = /\\ b . \\ f : forall a . a -> b . ( f [ int ] 1 , f [ () ] () ) in app [ int ] "
        "/\\ a . \\ x : a . 2",
    };
    Random random = {1};
    size_t accepted = 0;
    for (size_t round = 0; round < 20000; round++) {
        Arena *arena = arena_new();
        const char *text = damage(arena, &random, programs[round % LENGTH(programs)]);
        Program program;
        Diagnostic error;
        if (read_program(arena, test_source(arena, text), (ReadOptions){0}, &program, &error)) {
            accepted++;
            Evaluation run = evaluate(arena, program.term, (EvalOptions){.fuel = 2000});
            if (run.status == EVAL_WRONG && !strstr(run.error.message, "by zero")) {
                fail_msg("%s: %s", text, run.error.message);
            }
        }
        arena_free(arena);
    }
    assert_true(accepted > 500);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(programs_have_their_types),
        TEST(a_program_without_type_syntax_is_not_checked),
        TEST(types_are_erased),
        TEST(a_mismatch_shows_both_types),
        TEST(what_could_go_wrong_is_refused),
        TEST(a_free_variable_has_no_type),
        TEST(a_lone_type_is_read_whole),
        TEST(shared_types_are_not_unfolded),
        TEST(what_is_accepted_goes_wrong_only_by_a_zero_divisor),
    };
    return run_suite("typecheck", tests, LENGTH(tests));
}
