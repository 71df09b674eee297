// The pipeline of -O2.
#include "opt/optimize.h"

#include "core/scope.h"
#include "opt/passes.h"
#include "support/guard.h"

// ORDERED: a round of the simplifier does what the passes before its own do.
typedef enum {
    PASS_GROUP,
    PASS_INLINE,
    PASS_SPECIALIZE,
    PASS_RAISE,
    PASS_JOIN,
    PASS_NEST,
    PASS_STRICT
} Pass;

const char *optimize_pass_name(size_t index) {
    static const char *const names[] = {
        [PASS_GROUP] = "group",   [PASS_INLINE] = "inline", [PASS_SPECIALIZE] = "specialize",
        [PASS_RAISE] = "raise",   [PASS_JOIN] = "join",     [PASS_NEST] = "nest",
        [PASS_STRICT] = "strict",
    };
    return index < LENGTH(names) ? names[index] : NULL;
}

// Each is a round of the simplifier that also does what the passes before it do, and is followed by
// `group` and `nest`. One round uncovers work for the next.
static const Pass ROUNDS[] = {
    PASS_INLINE, PASS_SPECIALIZE, PASS_RAISE,      PASS_JOIN,   PASS_SPECIALIZE,
    PASS_RAISE,  PASS_JOIN,       PASS_SPECIALIZE, PASS_STRICT,
};

// A program of more nodes gets only the last rounds. Lazy code needs the others to find its loops.
enum { LARGE_PROGRAM = 20000, LARGE_LAZY_PROGRAM = 150000, FEW_ROUNDS = 4 };

// A `delay!` of more nodes that the program starts by defining is data, and is left as it is.
enum { LARGE_DATA = 50000 };

enum { DEFAULT_DEPTH = 20, BASE_SIZE = 4000, SIZE_PER_NODE = 3, MOST_GROWTH = 40000 };

typedef struct {
    Arena *arena;
    OptimizeOptions options;
    size_t size_limit;
    const Term *term;
    VECTOR(Stage) stages;
    Stats stats;
} Pipeline;

static bool is_on(const Pipeline *pipeline, Pass pass) {
    return !(pipeline->options.disabled & 1U << pass);
}

static void add_stage(Pipeline *pipeline, Pass pass, const Term *term, const Hints *hints) {
    PUSH(pipeline->arena, &pipeline->stages, (Stage){optimize_pass_name(pass), term, hints});
    pipeline->term = term;
}

static void advance(Pipeline *pipeline, Pass pass, const Term *term, const Hints *hints) {
    if (!term_equal(term, pipeline->term)) {
        add_stage(pipeline, pass, term, hints);
    }
}

static void tidy(Pipeline *pipeline, Arena *arena, Pass pass) {
    if (is_on(pipeline, pass)) {
        const Term *term = pipeline->term;
        advance(pipeline, pass,
                pass == PASS_GROUP ? group_functions(arena, term) : nest_temporaries(arena, term),
                NULL);
    }
}

// Such hints name nodes of the pass's input. The first pass runs on a renamed copy of the program,
// so the checker must be led to that copy first.
static void add_hinted_stage(Pipeline *pipeline, Pass pass, Stage stage) {
    if (pipeline->stages.count == 0 && stage.hints) {
        add_stage(pipeline, pass, pipeline->term, NULL);
    }
    add_stage(pipeline, pass, stage.term, stage.hints);
}

static bool make_join_points(Pipeline *pipeline, Arena *arena) {
    Stages stages = join_branches(arena, pipeline->term);
    for (size_t i = 0; i < stages.count; i++) {
        add_hinted_stage(pipeline, PASS_JOIN, stages.items[i]);
    }
    return stages.count > 0;
}

static bool make_strict(Pipeline *pipeline, Arena *arena) {
    Stage stage = evaluate_needed_thunks(arena, pipeline->term);
    if (stage.term) {
        add_hinted_stage(pipeline, PASS_STRICT, stage);
    }
    return stage.term;
}

static SimplifyOptions options_for(const Pipeline *pipeline, Pass pass, size_t growth) {
    int depth = pipeline->options.depth;
    return (SimplifyOptions){
        .inlines = is_on(pipeline, PASS_INLINE),
        .specializes = pass >= PASS_SPECIALIZE && is_on(pipeline, PASS_SPECIALIZE),
        .raises = pass >= PASS_RAISE && is_on(pipeline, PASS_RAISE),
        .depth = depth == DEPTH_AUTOMATIC ? DEFAULT_DEPTH : (size_t)depth,
        .growth = growth,
    };
}

typedef enum { ROUND_CHANGED, ROUND_IDLE, ROUND_OVER_BUDGET } RoundResult;

// Only a round that changes the program, and fits, leaves stages and memory behind.
static RoundResult try_round(Pipeline *pipeline, Pass pass, size_t growth) {
    Arena *arena = arena_new();
    const Term *input = pipeline->term;
    size_t stages = pipeline->stages.count;
    if ((pass == PASS_JOIN && !make_join_points(pipeline, arena)) ||
        (pass == PASS_STRICT && !make_strict(pipeline, arena))) {
        arena_free(arena);
        return ROUND_IDLE;
    }
    stats_forget_refusals(&pipeline->stats);
    Stage stage =
        simplify(arena, pipeline->term, options_for(pipeline, pass, growth), &pipeline->stats);
    if (stage.term) {
        advance(pipeline, pass, stage.term, stage.hints);
        tidy(pipeline, arena, PASS_GROUP);
        tidy(pipeline, arena, PASS_NEST);
    }
    bool fits = stage.term && pipeline->term->size <= pipeline->size_limit;
    if (fits && !term_equal(pipeline->term, input)) {
        arena_adopt(pipeline->arena, arena);
        return ROUND_CHANGED;
    }
    pipeline->term = input;
    pipeline->stages.count = stages;
    arena_free(arena);
    return fits ? ROUND_IDLE : ROUND_OVER_BUDGET;
}

// The simplifier only estimates its growth, so it is given half of the room. If it overshoots even
// so, it runs again without copying anything.
static RoundResult run_round(Pipeline *pipeline, Pass pass) {
    size_t room = pipeline->size_limit - pipeline->term->size;
    RoundResult result = try_round(pipeline, pass, room / 2);
    return result == ROUND_OVER_BUDGET ? try_round(pipeline, pass, 0) : result;
}

static bool is_lazy(const Term *term) {
    guard_check_stack();
    bool found = term_is_memoized(term);
    for (size_t i = 0; !found && i < term_child_count(term); i++) {
        found = is_lazy(term_child(term, i));
    }
    return found;
}

// A pass that found nothing is not run again until another has changed the program.
static void run_pipeline(Pipeline *pipeline) {
    tidy(pipeline, pipeline->arena, PASS_GROUP);
    unsigned finished = 0;
    size_t large = is_lazy(pipeline->term) ? LARGE_LAZY_PROGRAM : LARGE_PROGRAM;
    size_t first = pipeline->term->size > large ? LENGTH(ROUNDS) - FEW_ROUNDS : 0;
    for (size_t i = first; i < LENGTH(ROUNDS); i++) {
        Pass pass = ROUNDS[i];
        if (is_on(pipeline, pass) && !(finished & 1U << pass)) {
            finished = run_round(pipeline, pass) == ROUND_CHANGED ? 0 : finished | 1U << pass;
        }
    }
}

static size_t size_limit_for(size_t size) {
    size_t limit = BASE_SIZE + SIZE_PER_NODE * size;
    return limit < size + MOST_GROWTH ? limit : size + MOST_GROWTH;
}

static Optimized optimize_fully(Arena *arena, const Term *term, OptimizeOptions options) {
    size_t size = term->size;
    Pipeline pipeline = {
        .arena = arena,
        .options = options,
        .size_limit = size_limit_for(size),
        .term = term_rename(arena, term),
        .stats.arena = arena,
    };
    run_pipeline(&pipeline);
    Text stats = {.arena = arena};
    text_format(&stats, "size: %zu -> %u nodes\n", size, pipeline.term->size);
    stats_print(&stats, &pipeline.stats);
    return (Optimized){.term = pipeline.stages.count ? pipeline.term : term,
                       .stages = {pipeline.stages.count, pipeline.stages.items},
                       .stats = text_string(&stats)};
}

static Optimized optimize_after_data(Arena *arena, const Term *term, OptimizeOptions options) {
    guard_check_stack();
    if (term->kind != TERM_LET || !term_is_memoized(term->let.value) ||
        term->let.value->size <= LARGE_DATA) {
        return optimize_fully(arena, term, options);
    }
    Optimized rest = optimize_after_data(arena, term->let.body, options);
    Stage *stages = arena_copy(arena, rest.stages.items, rest.stages.count, sizeof *stages);
    rest.stages.items = stages;
    rest.term = term;
    for (size_t i = 0; i < rest.stages.count; i++) {
        rest.term = stages[i].term = term_with_child(arena, term, 1, stages[i].term);
    }
    return rest;
}

Optimized optimize(Arena *arena, const Term *term, OptimizeOptions options) {
    assert(options.level >= 0 && options.level <= 2);
    if (options.level == 0) {
        return (Optimized){.term = term};
    }
    return options.level == 1 ? paper_optimize(arena, term, options.depth)
                              : optimize_after_data(arena, term, options);
}
