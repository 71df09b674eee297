#include "fuzz/reduce/reduce.h"

#include <stdlib.h>
#include <string.h>

#include "support/map.h"

enum { SMALL_ENOUGH = 15, LARGEST_WALKED = 60, VARIANTS = 100 };

typedef struct {
    Arena *arena;
    Reducer reducer;
    Map judged; // by the hash of the text
    Text best;
    size_t size;
    size_t position; // the next to draw candidates from
} Reduction;

typedef enum { STEP_SHRANK, STEP_STUCK, STEP_STOPPED } Step;

static bool has(const Map *set, const char *program) {
    uint64_t hash = hash_bytes(program, strlen(program));
    return map_get_bytes(set, &hash, sizeof hash);
}

static void add(Arena *arena, Map *set, const char *program) {
    uint64_t hash = hash_bytes(program, strlen(program));
    map_put_bytes(arena, set, &hash, sizeof hash, set);
}

static void keep(Reduction *reduction, Arena *scratch, const char *program) {
    reduction->size = reduction->reducer.dialect->size(scratch, program);
    reduction->best.length = 0;
    text_add(&reduction->best, program);
}

static int compare_lengths(const void *a, const void *b) {
    const char *first = *(const char *const *)a, *second = *(const char *const *)b;
    size_t first_length = strlen(first), second_length = strlen(second);
    return first_length == second_length  ? strcmp(first, second)
           : first_length < second_length ? -1
                                          : 1;
}

// New candidates from the next positions, until there are enough. The shortest come first.
static Strings gather(Reduction *reduction, Arena *scratch, size_t enough) {
    const Dialect *dialect = reduction->reducer.dialect;
    Strings queue = {0};
    Map queued = {0};
    for (; queue.count < enough && reduction->position < reduction->size; reduction->position++) {
        Strings found =
            dialect->shrink(scratch, text_string(&reduction->best), reduction->position);
        for (size_t i = 0; i < found.count; i++) {
            const char *program = found.items[i];
            if (!has(&reduction->judged, program) && !has(&queued, program) &&
                read_text(scratch, dialect->language, program, NULL)) {
                add(scratch, &queued, program);
                PUSH(scratch, &queue, program);
            }
        }
    }
    if (queue.count > 1) {
        qsort(queue.items, queue.count, sizeof *queue.items, compare_lengths);
    }
    return queue;
}

static size_t batch_size_of(const Reduction *reduction) {
    return 1 + reduction->reducer.batch_nodes / reduction->size;
}

// Keeps the first of the queue that still fails.
static Step try_queue(Reduction *reduction, Arena *scratch, Strings queue) {
    size_t batch_size = batch_size_of(reduction);
    for (size_t start = 0; start < queue.count;) {
        size_t rest = queue.count - start;
        Strings batch = strings_part(queue, start, rest < 2 * batch_size ? rest : batch_size);
        size_t first = reduction->reducer.judge(scratch, batch, reduction->reducer.data);
        if (first == JUDGE_STOP) {
            return STEP_STOPPED;
        }
        for (size_t i = 0; i < batch.count && i <= first; i++) {
            add(reduction->arena, &reduction->judged, batch.items[i]);
        }
        if (first < batch.count) {
            keep(reduction, scratch, batch.items[first]);
            return STEP_SHRANK;
        }
        start += batch.count;
    }
    return STEP_STUCK;
}

static Step step(Reduction *reduction, Arena *scratch) {
    size_t position = reduction->position;
    Step result =
        try_queue(reduction, scratch, gather(reduction, scratch, batch_size_of(reduction)));
    reduction->position = result == STEP_SHRANK ? position : reduction->position;
    return result;
}

// Visits each position from the root down.
static Step sweep(Reduction *reduction) {
    Step overall = STEP_STUCK;
    for (reduction->position = 0;
         reduction->position < reduction->size && overall != STEP_STOPPED;) {
        Arena *scratch = arena_new();
        Step last = step(reduction, scratch);
        if (last != STEP_STUCK) {
            overall = last;
        }
        arena_free(scratch);
    }
    return overall;
}

static Step descend(Reduction *reduction) {
    Step last = STEP_SHRANK;
    while (last == STEP_SHRANK) {
        last = sweep(reduction);
    }
    return last;
}

// Where no step leads down, one may from a neighbour. So this moves to a random variant that is no
// larger and still fails, and descends again.
static Step wander(Reduction *reduction, Random *random) {
    const Dialect *dialect = reduction->reducer.dialect;
    Arena *scratch = arena_new();
    Strings queue = {0};
    for (int i = 0; i < VARIANTS; i++) {
        const char *variant = text_string(&reduction->best);
        do {
            variant = dialect->vary(scratch, random, variant);
        } while (random_percent(random, 40));
        if (!has(&reduction->judged, variant) &&
            dialect->size(scratch, variant) <= reduction->size) {
            PUSH(scratch, &queue, variant);
        }
    }
    Step last = try_queue(reduction, scratch, queue);
    arena_free(scratch);
    if (reduction->reducer.judge_varies) {
        reduction->judged = (Map){0};
        add(reduction->arena, &reduction->judged, text_string(&reduction->best));
    }
    return last == STEP_STOPPED ? last : descend(reduction);
}

static bool is_worth_a_walk(const Reduction *reduction) {
    return reduction->reducer.dialect->vary && reduction->size > SMALL_ENOUGH &&
           reduction->size <= LARGEST_WALKED;
}

const char *reduce(Arena *arena, Reducer reducer, const char *program) {
    Reduction reduction = {arena, reducer, .best = {.arena = arena}};
    keep(&reduction, arena, program);
    add(arena, &reduction.judged, program);
    Step last = descend(&reduction);
    Random random = {0};
    for (size_t i = 0; i < reducer.walks && last != STEP_STOPPED && is_worth_a_walk(&reduction);
         i++) {
        last = wander(&reduction, &random);
    }
    return text_string(&reduction.best);
}
