// Decides which engines run, and in what order: the cheap ones first.
#include "validate/validate.h"

#include "core/scope.h"
#include "frontend/read.h"
#include "support/clock.h"
#include "support/guard.h"
#include "validate/closing.h"
#include "validate/lazy/lazy.h"
#include "validate/merging/merging.h"
#include "validate/problem.h"
#include "validate/replay/replay.h"
#include "validate/search/engines.h"
#include "validate/testing/testing.h"

enum { AUTO_SOLVER_MILLISECONDS = 150 };

const char *verdict_text(Verdict verdict) {
    static const char *const texts[] = {[VERDICT_UNKNOWN] = "unknown",
                                        [VERDICT_PROVED] = "proved",
                                        [VERDICT_EQUAL] = "equal",
                                        [VERDICT_DIFFERENT] = "different"};
    return texts[verdict];
}

const char *engine_text(Engine engine) {
    static const char *const texts[] = {[ENGINE_AUTO] = "auto",
                                        [ENGINE_BOUNDED] = "bounded",
                                        [ENGINE_SYMBOLIC] = "symbolic",
                                        [ENGINE_PROOF] = "proof",
                                        [ENGINE_TESTING] = "testing"};
    return texts[engine];
}

const char *side_text(Side side) {
    return side == SIDE_LEFT ? "left" : "right";
}

typedef struct {
    Problem problem;
    const Term *left, *right; // as given
} Validation;

static bool must_halt(void *problem) {
    return problem_halt_reason(problem) != NULL;
}

// Each prover is quick where it succeeds and slow to give up, so callers try a brief effort first.
static Proof prove_pair(Problem *problem, const Term *const programs[2], const Domain *domain,
                        Effort effort) {
    const Term *left = programs[SIDE_LEFT], *right = programs[SIDE_RIGHT];
    ProofOptions options = {.wrong = problem->options.wrong,
                            .all_tables = problem->options.all_tables,
                            .where_left_returns = problem->options.where_left_returns,
                            .is_brief = effort == EFFORT_BRIEF,
                            .domain = domain,
                            .steps = problem_budget(problem, merging_default_steps(left, right)),
                            .should_stop = must_halt,
                            .data = problem};
    Proof proof = prove_by_merging(problem->solver, left, right, options);
    options.steps = problem_budget(problem, proof_default_steps(left, right));
    return proof.proved ? proof : prove(problem->solver, left, right, options);
}

static bool prove_stage(Problem *problem, const Term *before, const Stage *stage) {
    if (replay_proves(before, stage->term, stage->hints, problem->options.all_tables)) {
        return true;
    }
    Closing closing = close_programs(problem->arena, before, stage->term, &LANGUAGE_LAM);
    return prove_pair(problem, closing.programs, domain_any(), EFFORT_BRIEF).proved ||
           prove_pair(problem, closing.programs, domain_any(), EFFORT_FULL).proved;
}

// Names the first pass that it cannot prove.
static bool prove_stages(Validation *validation) {
    Problem *problem = &validation->problem;
    Stages stages = problem->options.stages;
    const Term *term = validation->left;
    for (size_t i = 0; i < stages.count; term = stages.items[i++].term) {
        if (!prove_stage(problem, term, &stages.items[i])) {
            problem->result->pass = stages.items[i].pass;
            return false;
        }
    }
    return stages.count > 0 && (term == validation->right || term_equal(term, validation->right));
}

static void record_proof(Comparison *result, bool proved) {
    result->verdict = proved ? VERDICT_PROVED : VERDICT_UNKNOWN;
    result->engine = ENGINE_PROOF;
}

// If so, a proof without the type holds at the type too. But a type may also let in more than the
// language does, as `int -> int` does for a script, which otherwise gets only Data.
static bool type_only_narrows(const Problem *problem) {
    return problem->options.type &&
           domain_lies_in(problem->domain, problem->options.language->inputs);
}

static void run_proof_engine(Problem *problem, Effort effort) {
    Proof proof = prove_pair(problem, problem->programs, problem->domain, effort);
    if (!proof.proved && type_only_narrows(problem)) {
        proof.proved =
            prove_pair(problem, problem->programs, problem->options.language->inputs, effort)
                .proved;
    }
    record_proof(problem->result, proof.proved);
    if (!proof.proved && problem->options.engine == ENGINE_PROOF && effort == EFFORT_FULL) {
        const char *halt = problem_halt_reason(problem);
        problem->result->reason =
            halt ? halt : format_string(problem->arena, "%s; try --engine auto", proof.reason);
    }
}

static bool is_settled(const Comparison *result) {
    return result->verdict == VERDICT_PROVED || result->context;
}

// A witness without a context may yet get one, so only the dear steps are left out for it.
static void run_auto(Search *search) {
    Problem *problem = search->problem;
    const Comparison *result = problem->result;
    search_symbolic(search, EFFORT_BRIEF);
    if (!is_settled(result)) {
        test_programs(problem, EFFORT_BRIEF);
    }
    if (result->verdict == VERDICT_UNKNOWN) {
        run_proof_engine(problem, EFFORT_BRIEF);
    }
    if (!is_settled(result)) {
        search_symbolic(search, EFFORT_FULL);
    }
    if (result->verdict == VERDICT_UNKNOWN) {
        run_proof_engine(problem, EFFORT_FULL);
    }
    if (result->verdict == VERDICT_UNKNOWN) {
        test_programs(problem, EFFORT_FULL);
    }
    if (result->verdict == VERDICT_UNKNOWN) {
        search_bounded(search);
    }
}

static void run_symbolic_engine(Search *search) {
    const Comparison *result = search->problem->result;
    search_symbolic(search, EFFORT_BRIEF);
    if (!is_settled(result)) {
        search_symbolic(search, EFFORT_FULL);
    }
    if (result->verdict != VERDICT_UNKNOWN) {
        return;
    }
    if (search->solver_trouble && !search->obstacle) {
        search->obstacle = format_string(search->problem->arena, "%s; try --engine bounded",
                                         search->solver_trouble);
    }
    search_bounded(search);
}

static void run_testing_engine(Search *search) {
    Problem *problem = search->problem;
    Comparison *result = problem->result;
    test_programs(problem, EFFORT_FULL);
    if (result->verdict == VERDICT_UNKNOWN) {
        const char *halt = problem_halt_reason(problem);
        result->reason = halt            ? halt
                         : result->input ? ONLY_ONE_FINISHED
                                         : "testing found no difference; try --engine auto";
    }
}

// Returns false if the programs are too large.
static bool run_search(Problem *problem, void (*engine)(Search *search)) {
    Arena *scratch = arena_new();
    Search search;
    bool is_open = search_open(&search, problem, scratch);
    if (is_open) {
        engine(&search);
    }
    arena_free(scratch);
    return is_open;
}

static void run_engines(void *data) {
    Validation *validation = data;
    Problem *problem = &validation->problem;
    Engine engine = problem->options.engine;
    bool proves = engine == ENGINE_AUTO || engine == ENGINE_PROOF;
    if (proves && prove_stages(validation)) {
        record_proof(problem->result, true);
        return;
    }
    if (engine == ENGINE_PROOF) {
        run_proof_engine(problem, EFFORT_BRIEF);
        if (problem->result->verdict != VERDICT_PROVED) {
            run_proof_engine(problem, EFFORT_FULL);
        }
        return;
    }
    static void (*const searches[])(Search *) = {[ENGINE_AUTO] = run_auto,
                                                 [ENGINE_BOUNDED] = search_bounded,
                                                 [ENGINE_SYMBOLIC] = run_symbolic_engine,
                                                 [ENGINE_TESTING] = run_testing_engine};
    if (!run_search(problem, searches[engine])) {
        problem->result->reason = "the programs are too large to search; try --engine proof";
    }
}

// A search that covers all inputs proves the pair at any type that only takes some away.
static void search_without_type(const Problem *typed) {
    Comparison result = {.language = typed->options.language};
    Problem problem = *typed;
    problem.options.type = NULL;
    problem.domain = problem.options.language->inputs;
    problem.result = &result;
    run_search(&problem, run_symbolic_engine);
    if (result.verdict == VERDICT_PROVED) {
        typed->result->verdict = VERDICT_PROVED;
        typed->result->engine = result.engine;
        typed->result->reason = NULL;
    }
}

static void validate_task(void *data) {
    Validation *validation = data;
    Problem *problem = &validation->problem;
    const ValidateOptions *options = &problem->options;
    Closing closing =
        close_programs(problem->arena, validation->left, validation->right, options->language);
    problem->result->free_count = closing.count;
    problem->result->free_names = closing.names;
    problem->programs[SIDE_LEFT] = closing.programs[SIDE_LEFT];
    problem->programs[SIDE_RIGHT] = closing.programs[SIDE_RIGHT];
    if (options->language->is_validator) {
        supply_all_arguments(problem);
    }
    problem->domain = options->type
                          ? domain_of_type_in(problem->arena, options->type, options->language)
                          : options->language->inputs;
    // Auto has other engines to turn to when a question is too hard.
    uint32_t milliseconds = options->engine == ENGINE_AUTO ? AUTO_SOLVER_MILLISECONDS : 0;
    problem->solver =
        solver_new((SolverOptions){.milliseconds = milliseconds, .is_quick = options->without_z3});
    if (options->language->is_lazy) {
        lazy_compare(problem, run_engines, validation);
    } else {
        run_engines(validation);
        Verdict verdict = problem->result->verdict;
        if (type_only_narrows(problem) &&
            (verdict == VERDICT_EQUAL || verdict == VERDICT_UNKNOWN) &&
            (options->engine == ENGINE_AUTO || options->engine == ENGINE_SYMBOLIC)) {
            search_without_type(problem);
        }
    }
    solver_free(problem->solver);
}

Comparison validate(Arena *arena, const Term *left, const Term *right, ValidateOptions options) {
    options.language = options.language ? options.language : &LANGUAGE_LAM;
    Comparison result = {.engine = options.engine,
                         .language = options.language,
                         .type = options.type,
                         .where_left_returns = options.where_left_returns,
                         .bounds = search_default_bounds(&options)};
    Validation validation = {{.arena = arena, .options = options, .result = &result}, left, right};
    validation.problem.deadline = options.timeout > 0 ? clock_seconds() + options.timeout : 0;
    GuardStatus status = guard_run(validate_task, &validation);
    if (status != GUARD_FINISHED && result.verdict == VERDICT_UNKNOWN) {
        result.reason = status == GUARD_OUT_OF_STACK
                            ? "the comparison ran out of stack; lower --fuel"
                            : "the comparison ran out of memory; lower --fuel";
    }
    if (result.verdict != VERDICT_UNKNOWN && result.verdict != VERDICT_DIFFERENT) {
        result.input = NULL;
    }
    if (has_too_many_arguments(&validation.problem)) {
        options.arity = (Limit){true, result.arity - 1};
        return validate(arena, left, right, options);
    }
    return result;
}
