// Answers a query by the cheapest means that can: a guess, then algebra, then Z3.
#include "validate/solver.h"

#include <stdlib.h>
#include <string.h>

#include "support/guard.h"
#include "validate/solver/knowledge.h"
#include "validate/solver/process.h"
#include "validate/solver/query.h"

// The child limits its own CPU time. This limit on wall time is for a child that does not run.
enum { WALL_TIME_FACTOR = 20 };

struct Solver {
    SolverOptions options;
    SolverProcess process;
    SolverUse use;
    const char *trouble;
    Cleanup cleanup;
};

static void release_solver(void *resource) {
    Solver *solver = resource;
    process_stop(&solver->process);
    free(solver);
}

Solver *solver_new(SolverOptions options) {
    Solver *solver = guard_allocate(sizeof *solver);
    solver->options = options;
    solver->options.effort = options.effort ? options.effort : SOLVER_EFFORT;
    solver->options.milliseconds =
        options.milliseconds ? options.milliseconds : SOLVER_MILLISECONDS;
    guard_protect(&solver->cleanup, release_solver, solver);
    return solver;
}

void solver_free(Solver *solver) {
    if (solver) {
        guard_withdraw(&solver->cleanup);
        release_solver(solver);
    }
}

SolverUse solver_use(const Solver *solver) {
    return solver->use;
}

const char *solver_trouble(const Solver *solver) {
    return solver->trouble;
}

static const Polynomial *node_polynomial(Algebra *algebra, const Node *node,
                                         const Polynomial *const *earlier) {
    const Polynomial *first = earlier[node->parts[0]], *second = earlier[node->parts[1]];
    switch (node->formula->kind) {
    case FORMULA_CONSTANT:
        return polynomial_constant(algebra, node->formula->constant);
    case FORMULA_UNKNOWN:
        return polynomial_unknown(algebra, node->formula->unknown);
    case FORMULA_BINARY:
        return polynomial_apply(algebra, node->formula->op, first, second);
    }
    UNREACHABLE();
}

static bool clash(Algebra *algebra, const Query *query, const Polynomial *const *polynomials,
                  bool backwards) {
    Knowledge knowledge = {.algebra = algebra, .journal = &(Journal){.arena = query->arena}};
    for (size_t i = 0; i < query->demands.count; i++) {
        Demand demand = query->demands.items[backwards ? query->demands.count - 1 - i : i];
        if (!knowledge_assume(&knowledge, polynomials[demand.node], demand.holds)) {
            return true;
        }
    }
    return false;
}

static bool refuted_by_algebra(const Query *query) {
    Algebra algebra = {.arena = query->arena};
    const Polynomial **polynomials =
        NEW_ARRAY(query->arena, const Polynomial *, query->nodes.count);
    for (size_t i = 0; i < query->nodes.count; i++) {
        polynomials[i] = node_polynomial(&algebra, &query->nodes.items[i], polynomials);
    }
    // An equation simplifies only the demands that are assumed after it.
    return clash(&algebra, query, polynomials, false) || clash(&algebra, query, polynomials, true);
}

// The format is described in validate/z3/main.c.
static Text write_request(const Solver *solver, const Query *query) {
    Text text = {.arena = query->arena};
    text_format(&text, "%u %u %zu %zu\n", solver->options.effort, solver->options.milliseconds,
                query->nodes.count, query->demands.count);
    for (size_t i = 0; i < query->nodes.count; i++) {
        const Node *node = &query->nodes.items[i];
        text_format(&text, "%d %d %zu %zu ", node->formula->kind, node->formula->op, node->parts[0],
                    node->parts[1]);
        bool constant = node->formula->kind == FORMULA_CONSTANT;
        integer_print(&text, constant ? node->formula->constant : integer_small(0));
        text_add_char(&text, '\n');
    }
    for (size_t i = 0; i < query->demands.count; i++) {
        text_format(&text, "%zu %d\n", query->demands.items[i].node, query->demands.items[i].holds);
    }
    return text;
}

static bool read_solution(Query *query, const char *values) {
    for (size_t i = 0; i < query->unknowns.count; i++) {
        values += *values == ' ';
        size_t length = strcspn(values, " \n");
        Node *unknown = &query->nodes.items[query->unknowns.items[i]];
        if (!integer_parse(query->arena, values, length, &unknown->value)) {
            return false;
        }
        values += length;
    }
    return query_solved(query);
}

static SolverAnswer give_up(Solver *solver, const char *trouble) {
    solver->trouble = trouble;
    return SOLVER_UNKNOWN;
}

static SolverAnswer ask_z3(Solver *solver, Query *query) {
    SolverProcess *process = &solver->process;
    solver->use.hard_queries++;
    if (!process->id && !process_start(process, query->arena, solver->options.program)) {
        return give_up(solver, "the solver, lib/elam/elam-solver, could not be started");
    }
    Text request = write_request(solver, query), reply = {.arena = query->arena};
    int64_t wall_time = (int64_t)solver->options.milliseconds * WALL_TIME_FACTOR;
    if (!process_ask(process, &request, wall_time, &reply)) {
        process_stop(process);
        return give_up(solver, "the solver did not answer in time");
    }
    char *line = NULL;
    solver->use.effort += strtoul(text_string(&reply), &line, 10);
    if (strcmp(line, " unsat\n") == 0) {
        return SOLVER_UNSATISFIABLE;
    }
    if (has_prefix(line, " sat") && read_solution(query, line + 4)) {
        return SOLVER_SATISFIABLE;
    }
    return give_up(solver, "the solver gave up");
}

static SolverAnswer check(Solver *solver, bool is_quick, size_t count,
                          const Constraint *constraints, Arena *arena, Solution *solution) {
    Arena *scratch = arena_new();
    Query query = query_new(scratch, count, constraints);
    solver->use.nodes += query.nodes.count;
    SolverAnswer answer = guess_solution(&query)       ? SOLVER_SATISFIABLE
                          : refuted_by_algebra(&query) ? SOLVER_UNSATISFIABLE
                          : is_quick ? give_up(solver, "the query needs the solver")
                                     : ask_z3(solver, &query);
    if (answer == SOLVER_SATISFIABLE && solution) {
        *solution = query_solution(&query, arena);
    }
    arena_free(scratch);
    return answer;
}

SolverAnswer solver_check(Solver *solver, size_t count, const Constraint *constraints, Arena *arena,
                          Solution *solution) {
    return check(solver, solver->options.is_quick, count, constraints, arena, solution);
}

SolverAnswer solver_check_quickly(Solver *solver, size_t count, const Constraint *constraints,
                                  Arena *arena, Solution *solution) {
    return check(solver, true, count, constraints, arena, solution);
}
