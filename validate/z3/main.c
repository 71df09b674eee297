// elam-solver: answers the queries of validate/solver.h with Z3, until its input ends.
//
//     request = effort milliseconds node-count demand-count node* demand*
//     node    = kind operator part part constant
//     demand  = node holds
//     reply   = effort ("unsat" | "unknown" | "sat" value*)
//
// A reply is one line, with the effort that it took and a value for each unknown in order. On any
// trouble the process exits, which its parent takes as "unknown".
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <z3.h>

#include "support/guard.h"
#include "validate/solver.h"

// A context never frees its terms, so it is replaced now and then.
enum { NODES_PER_CONTEXT = 200000 };

typedef struct {
    Z3_ast number;
    Z3_ast truth; // whether the number is other than 0
    FormulaKind kind;
} Node;

typedef struct {
    Z3_context z3;
    Z3_solver solver;
    size_t nodes_made;
    unsigned effort_used;
} Session;

static char *read_word(void) {
    char *word = NULL;
    if (scanf("%ms", &word) != 1) {
        _Exit(EXIT_SUCCESS);
    }
    return word;
}

static size_t read_size(void) {
    char *word = read_word();
    size_t size = strtoull(word, NULL, 10);
    free(word);
    return size;
}

static Z3_ast small(Z3_context z3, int value) {
    return Z3_mk_int(z3, value, Z3_mk_int_sort(z3));
}

static Z3_ast nonzero(Z3_context z3, Z3_ast number) {
    return Z3_mk_not(z3, Z3_mk_eq(z3, number, small(z3, 0)));
}

// Z3's division is Euclidean, which rounds toward zero when the dividend is not negative.
static Z3_ast quotient(Z3_context z3, Z3_ast a, Z3_ast b) {
    Z3_ast mirrored = Z3_mk_unary_minus(z3, Z3_mk_div(z3, Z3_mk_unary_minus(z3, a), b));
    return Z3_mk_ite(z3, Z3_mk_ge(z3, a, small(z3, 0)), Z3_mk_div(z3, a, b), mirrored);
}

// A comparison gives a truth value, and any other operator a number.
static Z3_ast apply(Z3_context z3, Operator op, Z3_ast a, Z3_ast b) {
    switch (op) {
    case OPERATOR_ADD:
        return Z3_mk_add(z3, 2, (Z3_ast[]){a, b});
    case OPERATOR_SUBTRACT:
        return Z3_mk_sub(z3, 2, (Z3_ast[]){a, b});
    case OPERATOR_MULTIPLY:
        return Z3_mk_mul(z3, 2, (Z3_ast[]){a, b});
    case OPERATOR_DIVIDE:
        return Z3_mk_ite(z3, nonzero(z3, b), quotient(z3, a, b), small(z3, 0));
    case OPERATOR_REMAINDER: {
        Z3_ast multiple = apply(z3, OPERATOR_MULTIPLY, b, apply(z3, OPERATOR_DIVIDE, a, b));
        Z3_ast rest = apply(z3, OPERATOR_SUBTRACT, a, multiple);
        return Z3_mk_ite(z3, nonzero(z3, b), rest, small(z3, 0));
    }
    case OPERATOR_EQUAL:
        return Z3_mk_eq(z3, a, b);
    case OPERATOR_NOT_EQUAL:
        return Z3_mk_not(z3, Z3_mk_eq(z3, a, b));
    case OPERATOR_LESS:
        return Z3_mk_lt(z3, a, b);
    case OPERATOR_LESS_EQUAL:
        return Z3_mk_le(z3, a, b);
    case OPERATOR_GREATER:
        return Z3_mk_gt(z3, a, b);
    case OPERATOR_GREATER_EQUAL:
        return Z3_mk_ge(z3, a, b);
    }
    UNREACHABLE();
}

static Node read_node(Z3_context z3, const Node *nodes, size_t index) {
    Node node = {.kind = (FormulaKind)read_size()};
    Operator op = (Operator)read_size();
    Node parts[2];
    for (size_t i = 0; i < LENGTH(parts); i++) {
        parts[i] = nodes[read_size()];
    }
    char *digits = read_word();
    switch (node.kind) {
    case FORMULA_CONSTANT:
        node.number = Z3_mk_numeral(z3, digits, Z3_mk_int_sort(z3));
        break;
    case FORMULA_UNKNOWN:
        node.number = Z3_mk_const(z3, Z3_mk_int_symbol(z3, (int)index), Z3_mk_int_sort(z3));
        break;
    case FORMULA_BINARY:
        node.number = apply(z3, op, parts[0].number, parts[1].number);
        if (operator_compares(op)) {
            node.truth = node.number;
            node.number = Z3_mk_ite(z3, node.truth, small(z3, 1), small(z3, 0));
        }
    }
    free(digits);
    node.truth = node.truth ? node.truth : nonzero(z3, node.number);
    return node;
}

static void print_solution(const Session *session, const Node *nodes, size_t count) {
    Z3_model model = Z3_solver_get_model(session->z3, session->solver);
    Z3_model_inc_ref(session->z3, model);
    for (size_t i = 0; i < count; i++) {
        Z3_ast value = NULL;
        if (nodes[i].kind == FORMULA_UNKNOWN &&
            Z3_model_eval(session->z3, model, nodes[i].number, true, &value)) {
            printf(" %s", Z3_get_numeral_string(session->z3, value));
        }
    }
    Z3_model_dec_ref(session->z3, model);
}

static void start_session(Session *session, unsigned effort) {
    if (session->z3) {
        Z3_solver_dec_ref(session->z3, session->solver);
        Z3_del_context(session->z3);
    }
    Z3_config config = Z3_mk_config();
    Z3_context z3 = Z3_mk_context(config);
    Z3_del_config(config);
    *session = (Session){.z3 = z3, .solver = Z3_mk_simple_solver(z3)};
    Z3_solver_inc_ref(z3, session->solver);
    Z3_params params = Z3_mk_params(z3);
    Z3_params_inc_ref(z3, params);
    Z3_params_set_uint(z3, params, Z3_mk_string_symbol(z3, "rlimit"), effort);
    Z3_params_set_bool(z3, params, Z3_mk_string_symbol(z3, "ctrl_c"), false);
    Z3_solver_set_params(z3, session->solver, params);
    Z3_params_dec_ref(z3, params);
}

// Z3's own time-out can deadlock. This one ends the process.
static void limit_cpu_time(size_t milliseconds) {
    struct timeval time = {(time_t)(milliseconds / 1000),
                           (suseconds_t)(milliseconds % 1000 * 1000)};
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value = time}, NULL);
}

static unsigned total_effort(const Session *session) {
    Z3_context z3 = session->z3;
    Z3_stats stats = Z3_solver_get_statistics(z3, session->solver);
    Z3_stats_inc_ref(z3, stats);
    unsigned effort = session->effort_used;
    for (unsigned i = 0; i < Z3_stats_size(z3, stats); i++) {
        if (strcmp(Z3_stats_get_key(z3, stats, i), "rlimit count") == 0 &&
            Z3_stats_is_uint(z3, stats, i)) {
            effort = Z3_stats_get_uint_value(z3, stats, i);
        }
    }
    Z3_stats_dec_ref(z3, stats);
    return effort;
}

static void answer(Session *session, const Node *nodes, size_t node_count, size_t demand_count) {
    Z3_context z3 = session->z3;
    Z3_solver_push(z3, session->solver);
    for (size_t i = 0; i < demand_count; i++) {
        Z3_ast truth = nodes[read_size()].truth;
        Z3_solver_assert(z3, session->solver, read_size() ? truth : Z3_mk_not(z3, truth));
    }
    Z3_lbool result = Z3_solver_check(z3, session->solver);
    unsigned effort = total_effort(session);
    printf("%u ", effort - session->effort_used);
    session->effort_used = effort;
    fputs(result == Z3_L_TRUE ? "sat" : result == Z3_L_FALSE ? "unsat" : "unknown", stdout);
    if (result == Z3_L_TRUE) {
        print_solution(session, nodes, node_count);
    }
    Z3_solver_pop(z3, session->solver, 1);
    // Z3 may be left in any state when it runs out of effort.
    session->nodes_made += result == Z3_L_UNDEF ? NODES_PER_CONTEXT : node_count;
    putchar('\n');
    fflush(stdout);
}

static void serve(Session *session) {
    unsigned effort = (unsigned)read_size();
    size_t milliseconds = read_size();
    size_t node_count = read_size(), demand_count = read_size();
    if (!session->z3 || session->nodes_made >= NODES_PER_CONTEXT) {
        limit_cpu_time(0);
        start_session(session, effort);
    }
    limit_cpu_time(milliseconds);
    // NOLINTNEXTLINE(clang-analyzer-optin.taint.TaintedAlloc): the parent gives the count.
    Node *nodes = calloc(node_count + 1, sizeof *nodes);
    if (!nodes) {
        _Exit(EXIT_FAILURE);
    }
    for (size_t i = 0; i < node_count; i++) {
        nodes[i] = read_node(session->z3, nodes, i);
    }
    answer(session, nodes, node_count, demand_count);
    free(nodes);
}

int main(void) {
    // The parent may have blocked or ignored the timer's signal.
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    signal(SIGPROF, SIG_DFL);
    Z3_global_param_set("memory_max_size", "1024");
    for (Session session = {0};;) {
        serve(&session);
    }
}
