#include "validate/search/explore.h"

#include "validate/evidence/evidence.h"
#include "validate/search/compare.h"
#include "validate/search/number.h"

enum {
    LARGEST_PROGRAM = 1 << 23,
    STEPS_TO_COMPILE = 1 << 21,
    STEPS_PER_NODE = 16,
    LEAST_CHECKING_FUEL = 20000,
    CHECKING_FUEL_PER_STEP = 8,
    STEPS_TO_FIND_CONTEXT = 1000000,
    STEPS_TO_IMPROVE_CONTEXT = 300000,
    // After more rounds than this, a slow side is expected to run out of fuel.
    SHORT_LOOP = 3,
    MOST_DOUBTS_CHECKED = 24,
};

typedef struct {
    Search *search;
    uint64_t steps, most_steps;
} Compilation;

static MachineValue constant_for(void *engine, Constant constant) {
    ConstantPool *pool = &((Compilation *)engine)->search->constants;
    return constant.atom ? pool_atom(pool, constant.atom) : pool_integer(pool, constant.integer);
}

static bool is_too_long(void *engine) {
    const Compilation *compilation = engine;
    return compilation->steps > compilation->most_steps;
}

static bool compile_programs(Search *search, bool links_closures) {
    const Problem *problem = search->problem;
    Compilation compilation = {
        search, 0,
        links_closures ? UINT64_MAX : STEPS_TO_COMPILE + STEPS_PER_NODE * problem_size(problem)};
    BytecodeCompiler compiler = {.arena = search->arena,
                                 .steps = &compilation.steps,
                                 .engine = &compilation,
                                 .constant = constant_for,
                                 .must_stop = is_too_long,
                                 .keeps_undefined_apart = true,
                                 .links_closures = links_closures};
    for (size_t side = 0; side < 2; side++) {
        SearchValue *thunk = search->programs[side] = value_new(search->arena, VALUE_CLOSURE);
        thunk->closure.code = bytecode_compile(&compiler, problem->programs[side]);
        thunk->closure.captured = value_new(search->arena, VALUE_TUPLE);
    }
    return !is_too_long(&compilation);
}

bool search_open(Search *search, Problem *problem, Arena *arena) {
    *search = (Search){.problem = problem, .arena = arena, .constants.arena = arena};
    search->is_bytes = primitive_named("is_bytes");
    search->is_string = primitive_named("is_string");
    return problem->programs[SIDE_LEFT]->size <= LARGEST_PROGRAM &&
           problem->programs[SIDE_RIGHT]->size <= LARGEST_PROGRAM &&
           (compile_programs(search, false) || compile_programs(search, true));
}

bool exploration_is_clean(const Exploration *exploration) {
    return exploration->complete && !exploration->unconfirmed && !exploration->suspects &&
           !exploration->undefined;
}

bool search_is_over(const Search *search) {
    const Problem *problem = search->problem;
    return problem->result->witness && (search->steps >= search->context_deadline ||
                                        (problem->result->context && problem->blemishes == 0));
}

static void note_suspect(const Run *run, Exploration *exploration, const Element *element) {
    exploration->suspects++;
    if (!exploration->suspect.element && run->numbers.most_branchings <= SHORT_LOOP) {
        exploration->suspect = (Suspect){element, run->finisher};
    }
}

// Turns the run's difference into evidence if it can.
static void examine(Run *run, Exploration *exploration, const Observation *root, Gap gap,
                    uint64_t steps) {
    Search *search = run->search;
    Problem *problem = search->problem;
    bool had_witness = problem->result->witness, had_context = problem->result->context;
    bool confirmed = false;
    // A side that stalled would burn whatever it is given.
    uint64_t fuel = LEAST_CHECKING_FUEL +
                    (run->is_suspect ? problem_size(problem) : CHECKING_FUEL_PER_STEP * steps);
    bool worth_checking = !run->is_suspect || search->suspects++ < MOST_DOUBTS_CHECKED;
    const Element *elements[2] = {NULL, NULL};
    numbers_fix(run);
    for (size_t side = 0; side < 2 && !confirmed; side++) {
        if (gap & (side == SIDE_LEFT ? GAP_FIRST : GAP_SECOND)) {
            elements[side] = describe_difference(run, problem->arena, root, side);
            confirmed =
                elements[side] && worth_checking &&
                evidence_offer(problem, (Candidate){elements[side], NULL, fuel}, &search->steps);
        }
    }
    if (!had_context && problem->result->context) {
        search->context_deadline = search->steps + STEPS_TO_IMPROVE_CONTEXT;
    } else if (!had_witness && confirmed) {
        search->context_deadline = search->steps + STEPS_TO_FIND_CONTEXT;
    } else if (!confirmed && run->is_suspect) {
        note_suspect(run, exploration, elements[run->finisher]);
    } else if (!confirmed) {
        exploration->unconfirmed++;
    }
}

static void compare_programs(Run *run, Exploration *exploration) {
    const Search *search = run->search;
    const Problem *problem = search->problem;
    uint64_t steps_before = search->steps;
    Task tasks[2] = {{.function = search->programs[0]}, {.function = search->programs[1]}};
    Probe probe = {.place = {problem->domain, run->level->depth},
                   .wanted = problem->options.where_left_returns ? GAP_FIRST : GAP_BOTH};
    Observation root = {0};
    Gap gap = compare_tasks(run, tasks, probe, &root);
    // What the run has found is worth more than the level's budget.
    run->search->budget +=
        LEAST_CHECKING_FUEL + CHECKING_FUEL_PER_STEP * (search->steps - steps_before);
    if (gap != GAP_NONE) {
        reconcile(run);
        examine(run, exploration, &root, gap & probe.wanted, search->steps - steps_before);
    } else if (run->undecided && !run->level->symbolic &&
               exploration->stall_count < LENGTH(exploration->stalls)) {
        numbers_fix(run);
        exploration->stalls[exploration->stall_count++] =
            describe_difference(run, problem->arena, &root, SIDE_LEFT);
    }
}

// On its own, so that no variable of the caller lives across setjmp.
static void perform_run(Run *run, Exploration *exploration) {
    if (setjmp(run->exit) == 0) {
        run_check_budget(run);
        compare_programs(run, exploration);
    }
}

static void tally(Exploration *exploration, const Run *run) {
    exploration->limits_met |= run->limits_met;
    exploration->cases += run->ending == RUN_FINISHED || run->undecided;
    exploration->undecided += run->undecided;
    exploration->final_result |= run->final_result;
    exploration->cut_short |= run->cut_short;
    if (run->ending == RUN_UNDEFINED) {
        exploration->undefined = run->trouble;
    } else if (run->ending == RUN_SPENT) {
        exploration->halt = run->trouble;
    }
}

Exploration explore(Search *search, const SearchLevel *level, uint64_t steps) {
    Exploration exploration = {0};
    Queue queue = {.arena = arena_new()};
    uint64_t budget = search->steps + steps;
    for (const Choice *start = NULL; !search_is_over(search) && !exploration.complete;) {
        Run run;
        search->budget = search->problem->result->context ? search->context_deadline : budget;
        run_start(&run, search, level, &queue, start);
        perform_run(&run, &exploration);
        tally(&exploration, &run);
        arena_free(run.arena);
        if (run.ending == RUN_SPENT || (level->stops_at_suspect && exploration.suspects)) {
            break;
        }
        start = queue_take(&queue);
        exploration.complete = !start;
    }
    // Further levels would find longer contexts, not shorter ones.
    search->context_deadline = search->problem->result->context ? 0 : search->context_deadline;
    arena_free(queue.arena);
    return exploration;
}
