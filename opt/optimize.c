// The pipeline of -O2.
#include "opt/optimize.h"

#include "core/scope.h"
#include "opt/paper.h"
#include "opt/passes.h"

typedef enum { PASS_GROUP, PASS_INLINE, PASS_SPECIALIZE, PASS_RAISE, PASS_NEST } Pass;

const char *optimize_pass_name(size_t index) {
    static const char *const names[] = {
        [PASS_GROUP] = "group", [PASS_INLINE] = "inline", [PASS_SPECIALIZE] = "specialize",
        [PASS_RAISE] = "raise", [PASS_NEST] = "nest",
    };
    return index < LENGTH(names) ? names[index] : NULL;
}

// Each is a round of the simplifier that also does what the passes before it do, and is followed by
// `group` and `nest`. One round uncovers work for the next.
static const Pass ROUNDS[] = {
    PASS_INLINE, PASS_SPECIALIZE, PASS_RAISE,  PASS_SPECIALIZE,
    PASS_RAISE,  PASS_SPECIALIZE, PASS_INLINE,
};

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

static void advance(Pipeline *pipeline, Pass pass, const Term *term, const Hints *hints) {
    if (!term_equal(term, pipeline->term)) {
        PUSH(pipeline->arena, &pipeline->stages, (Stage){optimize_pass_name(pass), term, hints});
        pipeline->term = term;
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

static SimplifyOptions options_for(const Pipeline *pipeline, Pass pass, size_t growth) {
    int depth = pipeline->options.depth;
    return (SimplifyOptions){
        .inlines = is_on(pipeline, PASS_INLINE),
        .specializes = pass >= PASS_SPECIALIZE && is_on(pipeline, PASS_SPECIALIZE),
        .raises = pass >= PASS_RAISE,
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
    stats_forget_refusals(&pipeline->stats);
    Stage stage = simplify(arena, input, options_for(pipeline, pass, growth), &pipeline->stats);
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
static bool run_round(Pipeline *pipeline, Pass pass) {
    RoundResult result =
        try_round(pipeline, pass, (pipeline->size_limit - pipeline->term->size) / 2);
    return (result == ROUND_OVER_BUDGET ? try_round(pipeline, pass, 0) : result) == ROUND_CHANGED;
}

static void run_pipeline(Pipeline *pipeline) {
    tidy(pipeline, pipeline->arena, PASS_GROUP);
    bool has_tried_all = false;
    for (size_t i = 0, idle = 0; i < LENGTH(ROUNDS) && !(has_tried_all && idle >= 2); i++) {
        if (is_on(pipeline, ROUNDS[i])) {
            idle = run_round(pipeline, ROUNDS[i]) ? 0 : idle + 1;
        }
        has_tried_all |= ROUNDS[i] == PASS_RAISE;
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

Optimized optimize(Arena *arena, const Term *term, OptimizeOptions options) {
    switch (options.level) {
    case 0:
        return (Optimized){.term = term};
    case 1:
        return paper_optimize(arena, term, options.depth);
    default:
        return optimize_fully(arena, term, options);
    }
}
