#include "fuzz/reduce.h"

#include <string.h>

#include "core/map.h"

typedef struct {
    Arena *arena;
    const Dialect *dialect;
    Judge *judge;
    void *data;
    Map tried; // by the hash of the text
    Text best;
    size_t size;
} Reduction;

static bool is_new(Reduction *reduction, const char *program) {
    uint64_t hash = hash_bytes(program, strlen(program));
    bool known = map_get_bytes(&reduction->tried, &hash, sizeof hash);
    map_put_bytes(reduction->arena, &reduction->tried, &hash, sizeof hash, reduction);
    return !known;
}

static void keep(Reduction *reduction, Arena *scratch, const char *program) {
    reduction->size = reduction->dialect->size(scratch, program);
    reduction->best.length = 0;
    text_add(&reduction->best, program);
}

static Trial try_candidate(Reduction *reduction, const char *program) {
    Arena *scratch = arena_new();
    Trial trial = TRIAL_PASSES;
    if (is_new(reduction, program) &&
        read_text(scratch, reduction->dialect->language, program, NULL)) {
        trial = reduction->judge(scratch, program, reduction->data);
    }
    if (trial == TRIAL_FAILS) {
        keep(reduction, scratch, program);
    }
    arena_free(scratch);
    return trial;
}

static Trial try_position(Reduction *reduction, size_t position) {
    Arena *scratch = arena_new();
    Strings candidates =
        reduction->dialect->shrink(scratch, text_string(&reduction->best), position);
    Trial trial = TRIAL_PASSES;
    for (size_t i = 0; i < candidates.count && trial == TRIAL_PASSES; i++) {
        trial = try_candidate(reduction, candidates.items[i]);
    }
    arena_free(scratch);
    return trial;
}

// Visits each position from the root down, and says whether another sweep may help.
static bool sweep(Reduction *reduction) {
    bool shrank = false;
    for (size_t position = 0; position < reduction->size;) {
        Trial trial = try_position(reduction, position);
        if (trial == TRIAL_STOP) {
            return false;
        }
        shrank |= trial == TRIAL_FAILS;
        position += trial == TRIAL_PASSES;
    }
    return shrank;
}

const char *reduce(Arena *arena, const Dialect *dialect, const char *program, Judge *judge,
                   void *data) {
    Reduction reduction = {arena, dialect, judge, data, .best = {.arena = arena}};
    keep(&reduction, arena, program);
    is_new(&reduction, program);
    while (sweep(&reduction)) {
    }
    return text_string(&reduction.best);
}
