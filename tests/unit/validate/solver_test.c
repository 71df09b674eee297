#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/guard.h"
#include "support/random.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"
#include "validate/solver/knowledge.h"
#include "validate/solver/query.h"

enum { UNKNOWNS = 3 };

// The unknowns are a, b and c.
static const Formula *formula_of(Arena *arena, const Term *term) {
    switch (term->kind) {
    case TERM_INTEGER:
        return formula_constant(arena, term->integer);
    case TERM_VARIABLE:
        return formula_unknown(arena, (size_t)(term->variable->name[0] - 'a'));
    case TERM_PRIMITIVE:
        return formula_binary(arena, term_operator(term),
                              formula_of(arena, term->primitive.operands[0]),
                              formula_of(arena, term->primitive.operands[1]));
    case TERM_ATOM:
    case TERM_LAMBDA:
    case TERM_APPLY:
    case TERM_IF:
    case TERM_IS:
    case TERM_TUPLE:
    case TERM_LET:
    case TERM_UNPACK:
    case TERM_LETREC:
    case TERM_DELAY:
    case TERM_FORCE:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        break;
    }
    UNREACHABLE();
}

// The constraints are the items of a tuple.
static SolverAnswer check(Arena *arena, Solver *solver, const char *text, Solution *solution) {
    const Term *tuple = parse(arena, text);
    Constraint *constraints = NEW_ARRAY(arena, Constraint, tuple->tuple.count);
    for (size_t i = 0; i < tuple->tuple.count; i++) {
        constraints[i] = (Constraint){formula_of(arena, tuple->tuple.items[i]), true};
    }
    return solver_check(solver, tuple->tuple.count, constraints, arena, solution);
}

static void assert_value(Arena *arena, Solution solution, size_t unknown, const char *expected) {
    Text text = {.arena = arena};
    integer_print(&text, solution_value(solution, unknown));
    assert_string_equal(text_string(&text), expected);
}

static void easy_queries_need_no_process(void **state) {
    Solver *solver = solver_new((SolverOptions){.program = "/nonexistent"});
    Solution solution;
    assert_int_equal(
        check(*state, solver, "(a * 7 + 3 == 7000024, b - 1 == 18446744073709551615)", &solution),
        SOLVER_SATISFIABLE);
    assert_value(*state, solution, 0, "1000003");
    assert_value(*state, solution, 1, "18446744073709551616");
    assert_value(*state, solution, 2, "0");
    const char *impossible[] = {
        "(a * 2 != a + a,)",
        "((a + b) * (a - b) != a * a - b * b,)",
        "(a >= 0, a != 0, a - 1 != 0, a < 2)",
        "(a * b != 3 * b, a == 3)",
        "(2 * a == 2 * b + 1,)",
        "(a / 0 != a % 0,)",
    };
    for (size_t i = 0; i < LENGTH(impossible); i++) {
        assert_int_equal(check(*state, solver, impossible[i], NULL), SOLVER_UNSATISFIABLE);
    }
    assert_int_equal(check(*state, solver, "(a < b, b < c, c < a)", NULL), SOLVER_UNKNOWN);
    assert_non_null(solver_trouble(solver));
    solver_free(solver);
}

static void z3_divides_as_the_language_does(void **state) {
    Solver *solver = solver_new((SolverOptions){0});
    Solution solution;
    assert_int_equal(check(*state, solver, "(a / 1000 == -77, a % 1000 == -321)", &solution),
                     SOLVER_SATISFIABLE);
    assert_value(*state, solution, 0, "-77321");
    assert_int_equal(check(*state, solver, "(a / -1000 == 77, a % -1000 == -321)", &solution),
                     SOLVER_SATISFIABLE);
    assert_value(*state, solution, 0, "-77321");
    const char *impossible[] = {
        "(a < b, b < c, c < a)",
        "(a < 0, a % 5 > 0)",
        "(b != 0, a / b * b + a % b != a)",
        "((0 - a) / 2 != 0 - a / 2,)",
        "((1 - 2 * (a < 0)) * a < 0,)",
        "(a * a < 0,)",
    };
    for (size_t i = 0; i < LENGTH(impossible); i++) {
        assert_int_equal(check(*state, solver, impossible[i], NULL), SOLVER_UNSATISFIABLE);
    }
    solver_free(solver);
}

static void a_hard_query_is_unknown_and_the_next_is_answered(void **state) {
    SolverOptions limits[] = {{.effort = 2000}, {.effort = UINT32_MAX, .milliseconds = 200}};
    for (size_t i = 0; i < LENGTH(limits); i++) {
        Solver *solver = solver_new(limits[i]);
        const char *fermat = "(a > 0, b > 0, a * a * a + b * b * b == c * c * c)";
        assert_int_equal(check(*state, solver, fermat, NULL), SOLVER_UNKNOWN);
        assert_int_equal(check(*state, solver, "(a < b, b < c, c < a)", NULL),
                         SOLVER_UNSATISFIABLE);
        solver_free(solver);
    }
}

static void a_broken_solver_gives_unknown(void **state) {
    const char *scripts[] = {"exec sleep 1000", "kill -9 $$", "echo 9 sat 1 2 3; cat", "echo yes"};
    for (size_t i = 0; i < LENGTH(scripts); i++) {
        char path[] = ELAM_BUILD_DIR "/solver-XXXXXX";
        int file = mkstemp(path);
        assert_true(file >= 0 && dprintf(file, "#!/bin/sh\n%s\n", scripts[i]) > 0 &&
                    fchmod(file, S_IRWXU) == 0 && close(file) == 0);
        // Only the first may end by its time. The others must be heard, and not believed.
        Solver *solver =
            solver_new((SolverOptions){.milliseconds = i == 0 ? 10 : 1000000, .program = path});
        assert_int_equal(check(*state, solver, "(a < b, b < c, c < a)", NULL), SOLVER_UNKNOWN);
        solver_free(solver);
        unlink(path);
    }
}

static void ask_twice(void *answers) {
    Arena *arena = arena_new();
    Solver *solver = solver_new((SolverOptions){0});
    ((SolverAnswer *)answers)[0] = check(arena, solver, "(a < b, b < c, c < a)", NULL);
    ((SolverAnswer *)answers)[1] =
        check(arena, solver, "(a / 1000 == -77, a % 1000 == -321)", NULL);
    solver_free(solver);
    arena_free(arena);
}

static void *ask_under_guard(void *answers) {
    guard_run(ask_twice, answers);
    return NULL;
}

static void each_thread_has_its_own_process(void **state) {
    (void)state;
    pthread_t threads[3];
    SolverAnswer answers[LENGTH(threads)][2] = {0};
    for (size_t i = 0; i < LENGTH(threads); i++) {
        assert_int_equal(pthread_create(&threads[i], NULL, ask_under_guard, answers[i]), 0);
    }
    for (size_t i = 0; i < LENGTH(threads); i++) {
        pthread_join(threads[i], NULL);
        assert_int_equal(answers[i][0], SOLVER_UNSATISFIABLE);
        assert_int_equal(answers[i][1], SOLVER_SATISFIABLE);
    }
    assert_int_equal(waitpid(-1, NULL, WNOHANG), -1); // no child is left
}

typedef struct {
    const Formula *formula;
    const Polynomial *polynomial;
} Expression;

static Expression random_expression(Algebra *algebra, Random *random, int depth) {
    Arena *arena = algebra->arena;
    if (depth > 0 && random_below(random, 5)) {
        Expression left = random_expression(algebra, random, depth - 1);
        Expression right = random_expression(algebra, random, depth - 1);
        Operator op = (Operator)random_below(random, random_below(random, 2) ? OPERATOR_COUNT : 3);
        return (Expression){formula_binary(arena, op, left.formula, right.formula),
                            polynomial_apply(algebra, op, left.polynomial, right.polynomial)};
    }
    if (random_below(random, 2)) {
        size_t number = random_below(random, UNKNOWNS);
        return (Expression){formula_unknown(arena, number), polynomial_unknown(algebra, number)};
    }
    Integer value = integer_small((int32_t)random_below(random, 13) - 6);
    return (Expression){formula_constant(arena, value), polynomial_constant(algebra, value)};
}

static Integer value_at(Arena *arena, const Formula *formula, const Integer *point) {
    Query query = query_new(arena, 1, &(Constraint){formula, true});
    for (size_t i = 0; i < query.unknowns.count; i++) {
        Node *unknown = &query.nodes.items[query.unknowns.items[i]];
        unknown->value = point[unknown->formula->unknown];
    }
    query_solved(&query);
    return query.nodes.items[query.demands.items[0].node].value;
}

// Whatever is assumed is true at one point, so whatever is concluded must be true there.
static void algebra_agrees_with_evaluation(void **state) {
    Algebra algebra = {.arena = *state};
    Random random = {1};
    for (int round = 0; round < 1500; round++) {
        Knowledge knowledge = {.algebra = &algebra, .journal = &(Journal){.arena = *state}};
        Integer point[UNKNOWNS];
        for (size_t i = 0; i < UNKNOWNS; i++) {
            point[i] = integer_small((int32_t)random_below(&random, 9) - 4);
        }
        for (int i = 0; i < 12; i++) {
            Expression expression = random_expression(&algebra, &random, 1 + i % 4);
            Integer value = value_at(*state, expression.formula, point);
            const Polynomial *simple = knowledge_simplify(&knowledge, expression.polynomial);
            assert_true(integer_equal(value_at(*state, polynomial_formula(&algebra, simple), point),
                                      value));
            assert_true(knowledge_assume(&knowledge, expression.polynomial, integer_sign(value)));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(easy_queries_need_no_process),
        TEST(z3_divides_as_the_language_does),
        TEST(a_hard_query_is_unknown_and_the_next_is_answered),
        TEST(a_broken_solver_gives_unknown),
        TEST(each_thread_has_its_own_process),
        TEST(algebra_agrees_with_evaluation),
    };
    return run_suite("solver", tests, LENGTH(tests));
}
