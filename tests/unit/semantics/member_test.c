#include "semantics/member.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

#define M "(\\x. f (\\v. x x v))"
#define Z "(\\f. " M M ")"
#define H "(\\r n. if n == 0 then 1 else n * r (n - 1))"
#define OMEGA "((\\x. x x) (\\x. x x))"
#define COUNT_UP "(let rec up n = up (n + 1) in up 0)"

typedef struct {
    const char *element, *program;
    MemberAnswer answer;
} Case;

static void check(Arena *arena, const Case *cases, size_t count, MemberOptions options) {
    for (const Case *c = cases; c < cases + count; c++) {
        const Term *term = parse(arena, c->program);
        Membership found = c->element ? member(parse_element(arena, c->element), term, options)
                                      : member_any(term, options);
        if (found.answer != c->answer) {
            fail_msg("%s in %s: %s", c->element ? c->element : "anything", c->program,
                     member_answer_text(found.answer));
        }
    }
}

// The tables of Section 3.3. `slip` is added to the largest factorial.
static const char *f_table(Arena *arena, int n, int slip) {
    int factorial = 1;
    for (int i = 2; i <= n; i++) {
        factorial *= i;
    }
    return format_string(arena, "{%d -> %d}", n, factorial + slip);
}

static const char *h_entries(Arena *arena, int n, int slip) {
    if (n == 0) {
        return format_string(arena, "{} -> %s", f_table(arena, 0, slip));
    }
    return format_string(arena, "%s, %s -> %s", h_entries(arena, n - 1, 0),
                         f_table(arena, n - 1, 0), f_table(arena, n, slip));
}

static const char *m_entries(Arena *arena, int n, int slip) {
    if (n == 0) {
        return "";
    }
    const char *smaller = m_entries(arena, n - 1, 0);
    return format_string(arena, "%s%s{%s} -> %s", smaller, n > 1 ? ", " : "", smaller,
                         f_table(arena, n - 1, slip));
}

static void check_factorial_tables(Arena *arena, int slip, MemberAnswer answer) {
    for (int n = 0; n <= 6; n++) {
        const char *h = h_entries(arena, n, 0), *f = f_table(arena, n, slip);
        const Case cases[] = {
            {format_string(arena, "{%s}", h_entries(arena, n, slip)), H, answer},
            {format_string(arena, "{{%s} -> {%s}}", h, m_entries(arena, n + 1, slip)), "\\f. " M,
             answer},
            {format_string(arena, "{{%s} -> %s}", h, f), Z, answer},
            {f, Z H, answer},
        };
        check(arena, cases, LENGTH(cases), (MemberOptions){0});
    }
}

static void the_papers_tables_are_members(void **state) {
    check_factorial_tables(*state, 0, MEMBER_YES);
}

static void a_wrong_factorial_is_refused(void **state) {
    check_factorial_tables(*state, 1, MEMBER_NO);
}

static void tables_in_between_are_not_bounded(void **state) {
    static const Case cases[] = {
        {"1", "(\\x. x - 100) 101", MEMBER_YES},
        {"{{1 -> 2, 1 -> 3} -> 1}", "\\f. f 1 - f 1", MEMBER_YES},
        {"{{1 -> 2, 1 -> 3} -> 1}", "\\f. let y = f 1 in y - y", MEMBER_NO},
        {"{{{1 -> 2} -> 7} -> 7}", "\\h. h (\\x. x + 1)", MEMBER_YES},
        {"{{{1 -> 2} -> 7} -> 7}", "\\h. h (\\x. x + 2)", MEMBER_NO},
        {"{{0 -> {1 -> 1}} -> {0 -> {}}}", "\\f. f", MEMBER_NO},
        {"{{0 -> {1 -> 1}} -> {0 -> {}}}", "\\f x. f x", MEMBER_YES},
        {"{thunk{1, 2} -> (thunk{2, 3}, 1)}", "\\t. (delay (force t + 1), t is thunk)", MEMBER_YES},
        {"thunk{}", "delay " OMEGA, MEMBER_YES},
        {"{}", "delay 1", MEMBER_NO},
    };
    check(*state, cases, LENGTH(cases), (MemberOptions){0});
}

static void wrong_is_an_element_on_request(void **state) {
    static const Case with[] = {
        {"wrong", "1 2", MEMBER_YES},
        {"wrong", OMEGA " wrong", MEMBER_NO},
        {"wrong", "(wrong, " OMEGA ")", MEMBER_YES},
        {"wrong", "\\x. wrong", MEMBER_NO},
        {"wrong", COUNT_UP, MEMBER_NO},
        {"{0 -> wrong, 1 -> 1}", "\\x. 1 / x", MEMBER_YES},
        {"{{} -> wrong}", "\\f. f 0", MEMBER_NO},
        {"{{0 -> wrong} -> wrong}", "\\f. let _ = f 0 in 1", MEMBER_YES},
        {"{{0 -> wrong} -> 1}", "\\f. let _ = f 0 in 1", MEMBER_NO},
        {"thunk{wrong}", "delay (force 1)", MEMBER_YES},
    };
    static const Case without[] = {
        {"wrong", "wrong", MEMBER_NO},
        {NULL, "1 2", MEMBER_NO},
        {"{{0 -> wrong} -> 1}", "\\f. let _ = f 0 in 1", MEMBER_NO},
    };
    check(*state, with, LENGTH(with), (MemberOptions){.wrong = true});
    check(*state, without, LENGTH(without), (MemberOptions){0});
}

static void endless_programs_are_empty(void **state) {
    static const Case cases[] = {
        {NULL, OMEGA, MEMBER_NO},
        {NULL, "(\\x. x x x) (\\x. x x x)", MEMBER_NO},
        {NULL, COUNT_UP, MEMBER_NO},
        {NULL, Z H " (-1)", MEMBER_NO},
        {NULL, "let rec down k = if k == 0 then 0 else down (k - 2) in down 1001", MEMBER_NO},
        {NULL, "let rec f l = if l is () then 0 else f (1, l) in f (0, ())", MEMBER_NO},
        {NULL, "let rec f n = if n < 2 then n else f (n * n) in f 2", MEMBER_NO},
        {NULL, "let rec f n k = if n == 0 then k 1 else f (n - 1) \\v. k (n * v) in f (-1) fst",
         MEMBER_NO},
        {"{1000003 -> 0}", "\\x. if x == 1000003 then " COUNT_UP " else 0", MEMBER_NO},
    };
    check(*state, cases, LENGTH(cases), (MemberOptions){.fuel = 400000});
}

static void an_endless_branch_hides_no_other(void **state) {
    static const Case cases[] = {
        {"{{{0 -> 1} -> 5, {1 -> 1} -> 5} -> 5}", "\\h. h \\x. if x then 1 else " COUNT_UP,
         MEMBER_YES},
        {"{{0 -> 0, 0 -> 1} -> 40}", "\\c. let rec f n = if c 0 then n else f (n + 1) in f 0",
         MEMBER_YES},
        {"{{0 -> 0, 0 -> 1} -> -1}", "\\c. let rec f u = if c 0 then 0 else 1 + f u in f 0",
         MEMBER_NO},
    };
    check(*state, cases, LENGTH(cases), (MemberOptions){.fuel = 400000});
}

// Each outlasts the rounds that widen, and then the fuel.
static void running_out_of_fuel_is_never_no(void **state) {
    static const Case cases[] = {
        {"0", "let rec f n = if n == 0 then 0 else f (n - 1) in f 1000000", MEMBER_UNKNOWN},
        {"1", "let rec f n = if n * n > 99999999999 then 1 else f (n + 1) in f 0", MEMBER_UNKNOWN},
        {"1", "let rec f n = if n / -7 % 99999 == -99998 then 1 else f (n + 1) in f 7",
         MEMBER_UNKNOWN},
        {"'a", "let rec f n k = if n == 0 then k 0 else f (n - 1) \\v. k v in f 99999 \\v. 'a",
         MEMBER_UNKNOWN},
    };
    check(*state, cases, LENGTH(cases), (MemberOptions){.fuel = 50000});
}

static void an_undefined_term_gives_unknown(void **state) {
    Membership found = member_any(term_undefined(*state, NO_SPAN, "eq?"), (MemberOptions){0});
    assert_int_equal(found.answer, MEMBER_UNKNOWN);
    assert_string_equal(found.reason, "eq?");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_papers_tables_are_members),     TEST(a_wrong_factorial_is_refused),
        TEST(tables_in_between_are_not_bounded), TEST(wrong_is_an_element_on_request),
        TEST(endless_programs_are_empty),        TEST(an_endless_branch_hides_no_other),
        TEST(running_out_of_fuel_is_never_no),   TEST(an_undefined_term_gives_unknown),
    };
    return run_suite("member", tests, LENGTH(tests));
}
